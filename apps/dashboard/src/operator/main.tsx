import { start } from '../shell/start.js';
import { App } from './shell/app.js';
import './console.css';

start('/operator', <App />);
