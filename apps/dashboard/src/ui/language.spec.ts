import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';

const COMPILER = join(import.meta.dirname, '../../../../node_modules/.bin/tsgo');
const read = (name: string) => readFileSync(join(import.meta.dirname, name), 'utf8');

/** Compiles a wording beside the real `translated`. */
function compile(wording: string) {
  const cwd = mkdtempSync(join(tmpdir(), 'itpay-wording-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  writeFileSync(join(cwd, 'language.ts'), read('language.ts'));
  writeFileSync(join(cwd, 'wording.ts'), wording);
  const options = ['--noEmit', '--strict', '--skipLibCheck', '--lib', 'es2024,dom'];
  return spawnSync(COMPILER, [...options, 'wording.ts'], { cwd, encoding: 'utf8' });
}

it('compiles a whole wording', () => {
  expect(compile(read('wording.ts'))).toMatchObject({ status: 0, stdout: '' });
});

it.each([
  ['a string', /tryAgain: '重试',/, "'tryAgain' is missing"],
  ['a sentence with a value in it', /attempt: \(number\) =>.*/, "'attempt' is missing"],
  ['a line of a table', /kind: '类型',/, "'kind' is missing"],
])('refuses a wording whose Chinese lacks %s', (_, line, complaint) => {
  const { status, stdout } = compile(read('wording.ts').replace(line, ''));
  expect(stdout).toContain(complaint);
  expect(status).not.toBe(0);
});
