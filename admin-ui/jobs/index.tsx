import './jobs.scss';
