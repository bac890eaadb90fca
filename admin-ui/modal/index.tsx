import { mount } from '../compat/mount';
import './modal.scss';

const root = document.getElementById('davix-h2i-root');
if (root) mount(<div className="davix-h2i-modal" />, root);
