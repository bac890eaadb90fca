import './settings.scss';
