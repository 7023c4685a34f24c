import './ui/theme.css';
import './ui/controls.css';
import { render } from 'preact';
import { App } from './app.js';

const root = document.getElementById('workbench');
if (root) render(<App />, root);
