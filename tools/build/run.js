// Runs a development command with the bundled Node first on the PATH, and with Nx offline.
import { spawn } from 'node:child_process';
import { delimiter, dirname } from 'node:path';
import { findBundledNode } from '../../bin/bundled-node.js';

const [command, ...args] = process.argv.slice(2);
const child = spawn(command, args, {
  stdio: 'inherit',
  env: {
    ...process.env,
    PATH: dirname(findBundledNode() ?? process.execPath) + delimiter + process.env.PATH,
    NX_DAEMON: 'false',
    NX_NO_CLOUD: 'true',
    NX_ISOLATE_PLUGINS: 'false',
  },
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
child.on('exit', (code) => process.exit(code ?? 1));
