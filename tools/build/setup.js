// Lets `npm start` and `npm test` work on a fresh clone. Runs on the host's Node, 20 or later.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { hostIsNewEnough } from '../../bin/bundled-node.js';

function run(command) {
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function modifiedAt(path) {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

if (modifiedAt('node_modules/.package-lock.json') < modifiedAt('package-lock.json')) {
  const flags =
    '--include=dev --include=optional --ignore-scripts --no-audit --no-fund --loglevel=error';
  run(`npm ci ${flags}`);
  // npm skips the native parts of tools whose `engines` the host does not meet.
  if (!hostIsNewEnough) run(`node tools/build/run.js npm install --no-save ${flags}`);
}
run('npm run --silent build');
