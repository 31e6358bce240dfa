import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, matchesGlob } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, describe, expect, it } from 'vitest';
import { IS_LONG, REPOSITORY, testEnvironment, USER_PATH } from '../harness/index.js';

const SLOW = { timeout: 600_000 };
const PASSED = 'Every check passed.';
const folder = fs.mkdtempSync(join(tmpdir(), 'itpay-install-'));
afterAll(() => fs.rmSync(folder, { recursive: true, force: true }), SLOW.timeout);

const env = Object.fromEntries(
  Object.entries(testEnvironment({ PATH: USER_PATH, SCARF_ANALYTICS: 'false' })).filter(
    ([name]) => !/^(npm_|INIT_CWD|NX_|NODE_ENV)/.test(name),
  ),
);

async function run(cwd: string, command: string, ...args: string[]) {
  return (await promisify(execFile)(command, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout;
}

/** Copies the work tree as it is now, committed or not. */
async function copySource(name: string, isWanted: (file: string) => boolean = () => true) {
  const copy = join(folder, name);
  const listed = await run(REPOSITORY, 'git', 'ls-files', '-z', '-co', '--exclude-standard');
  for (const file of listed.split('\0').filter((one) => one && isWanted(one))) {
    if (fs.existsSync(join(REPOSITORY, file))) fs.cpSync(join(REPOSITORY, file), join(copy, file));
  }
  return copy;
}

async function demoAfterInstalling(name: string, packageSpec: string) {
  const project = join(folder, name);
  fs.mkdirSync(project);
  fs.writeFileSync(join(project, 'package.json'), '{"private":true}');
  fs.writeFileSync(join(project, 'book.txt'), 'Chapter one.');
  await run(project, 'npm', 'install', '--prefer-offline', '--no-audit', packageSpec);
  return run(project, join(project, 'node_modules/.bin/itpay'), 'demo', 'book.txt');
}

it('runs the demo from a tarball, packed from what .dockerignore lets through', SLOW, async () => {
  const allowed = fs.readFileSync(join(REPOSITORY, '.dockerignore'), 'utf8').match(/(?<=^!).+/gm)!;
  const source = await copySource('image-context', (file) =>
    allowed.some((pattern) => matchesGlob(file.split('/')[0]!, pattern)),
  );
  fs.symlinkSync(join(REPOSITORY, 'node_modules'), join(source, 'node_modules'));
  const tarball = (await run(source, 'npm', 'pack', '--silent')).trim().split('\n').at(-1)!;
  expect(await demoAfterInstalling('from-tarball', join(source, tarball))).toContain(PASSED);
});

describe.runIf(IS_LONG)('from the source, with nothing installed', SLOW, () => {
  it('runs the demo when installed from a git URL', async () => {
    const source = await copySource('repository');
    await run(source, 'git', 'init');
    await run(source, 'git', 'add', '--all');
    const settings = ['user.name=test', 'user.email=test@localhost', 'commit.gpgsign=false'];
    const flags = settings.flatMap((setting) => ['-c', setting]);
    await run(source, 'git', ...flags, 'commit', '--no-verify', '--message=Snapshot');
    const url = `git+${pathToFileURL(source).href}`;
    expect(await demoAfterInstalling('from-git', url)).toContain(PASSED);
  });

  it('runs the demo in a fresh clone', async () => {
    const subfolder = join(await copySource('clone'), 'proto');
    expect(await run(subfolder, 'npm', 'run', 'demo', '--', '../README.md')).toContain(PASSED);
  });
});
