import { randomBytes } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { runItpay, sha256 } from '../harness/index.js';

const folder = mkdtempSync(join(tmpdir(), 'itpay-demo-test-'));
afterAll(() => rmSync(folder, { recursive: true }));

it.each([
  ['报告 "2026" 100%.pdf', randomBytes(3_000_000)],
  ['empty', Buffer.alloc(0)],
])('sells %s and leaves nothing behind', async (name, bytes) => {
  const scratch = join(folder, `scratch-${bytes.length}`);
  mkdirSync(scratch);
  writeFileSync(join(folder, name), bytes);
  const env = { TMPDIR: scratch, ITPAY_DATA_DIR: join(scratch, 'real-data') };
  const { status, stdout, stderr } = await runItpay(['demo', join(folder, name)], env);
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toContain(sha256(bytes));
  expect(stdout.match(/410 \w+/g)).toEqual([
    '410 delivery_already_consumed',
    '410 delivery_already_consumed',
    '410 delivery_revoked',
  ]);
  expect(readdirSync(scratch)).toEqual([]);
});

it.each([
  ['no such file', join(folder, 'missing.pdf')],
  ['not a regular file', folder],
])('says when there is %s', async (cause, path) => {
  expect(await runItpay(['demo', path])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(cause),
  });
});
