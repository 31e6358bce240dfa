import { start } from './shell/start.js';
import { App } from './shell/app.js';

start('/dashboard', <App />);
