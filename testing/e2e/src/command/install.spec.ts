import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { REPOSITORY, testEnvironment } from '../harness/index.js';

const INSTALL_WITHIN_MS = 600_000;
const folder = mkdtempSync(join(tmpdir(), 'itpay-install-'));
const source = join(folder, 'source');

// As a user's shell has it: with the host's own Node, not the one that this package brings.
const env = Object.fromEntries(
  Object.entries(testEnvironment({ SCARF_ANALYTICS: 'false' })).filter(
    ([name]) => !/^(npm_|INIT_CWD|NX_)/.test(name),
  ),
);
env.PATH = env
  .PATH!.split(delimiter)
  .filter((entry) => !entry.includes('node_modules'))
  .join(delimiter);

async function run(cwd: string, command: string, ...args: string[]) {
  return (await promisify(execFile)(command, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout;
}

async function demoAfterInstalling(name: string, packageSpec: string) {
  const project = join(folder, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{"private":true}');
  writeFileSync(join(project, 'book.txt'), 'Chapter one.');
  await run(project, 'npm', 'install', '--prefer-offline', '--no-audit', packageSpec);
  return run(project, join(project, 'node_modules/.bin/itpay'), 'demo', 'book.txt');
}

// A repository of the work tree as it is now, committed or not.
beforeAll(async () => {
  const listed = await run(
    REPOSITORY,
    'git',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  );
  for (const file of listed
    .split('\0')
    .filter((name) => name && existsSync(join(REPOSITORY, name)))) {
    cpSync(join(REPOSITORY, file), join(source, file));
  }
  await run(source, 'git', 'init');
  await run(source, 'git', 'add', '--all');
  const author = [
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@localhost',
    '-c',
    'commit.gpgsign=false',
  ];
  await run(source, 'git', ...author, 'commit', '--no-verify', '--message=Snapshot');
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

it('runs the demo when installed from a git URL', { timeout: INSTALL_WITHIN_MS }, async () => {
  const output = await demoAfterInstalling('from-git', `git+${pathToFileURL(source).href}`);
  expect(output).toContain('Every check passed.');
});

it(
  'runs the demo in a fresh clone, and from its tarball',
  { timeout: INSTALL_WITHIN_MS },
  async () => {
    expect(await run(join(source, 'proto'), 'npm', 'run', 'demo', '--', '../README.md')).toContain(
      'Every check passed.',
    );
    const tarball = (await run(source, 'npm', 'pack', '--silent')).trim().split('\n').at(-1)!;
    expect(await demoAfterInstalling('from-tarball', join(source, tarball))).toContain(
      'Every check passed.',
    );
  },
);
