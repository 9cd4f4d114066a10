import { render } from 'preact';
import { App } from './app.js';
import { keepFocus } from './parts/keep-focus.js';

const root = document.body.appendChild(document.createElement('div'));
keepFocus(root);
render(<App />, root);
