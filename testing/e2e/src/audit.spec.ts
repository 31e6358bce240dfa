import { mkdtempDisposableSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compactVerify, createLocalJWKSet } from 'jose';
import { expect, it } from 'vitest';
import { download, runItpay, useGateway } from './harness/index.js';
import { scenario } from './harness/scenario.js';

const gateway = useGateway({ ITPAY_CHECKPOINT_SECONDS: '1' });
const CHECKPOINT = '/.well-known/itpay-checkpoint.json';

async function audit(...args: string[]) {
  const settings = await gateway.installation.settings();
  const { status, stdout, stderr } = await runItpay(['audit', ...args], settings);
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

const sold = scenario(async () => {
  const merchant = await gateway.merchant();
  const { id, access, payment_intent_id } = await merchant.readyDelivery();
  await download(access.url);
  await merchant.ok('POST', '/v1/refunds', { payment_intent_id });
  await merchant.waitForStatus(id, 'revoked');
  return { merchant, id };
});

it('signs checkpoints by itself, which anyone can fetch and verify', async () => {
  const { id } = await sold();
  const events = await gateway.installation.events();
  const written = events.filter(({ type }) => type !== 'CheckpointSigned').length;
  await expect
    .poll(async () => (await gateway.anonymous.call('GET', CHECKPOINT)).body.events ?? 0)
    .toBeGreaterThanOrEqual(written);

  const { jws, ...shown } = await gateway.anonymous.ok('GET', CHECKPOINT);
  const keys = createLocalJWKSet(await gateway.anonymous.ok('GET', '/.well-known/jwks.json'));
  const payload = Buffer.from((await compactVerify(jws, keys)).payload).toString();
  expect(JSON.parse(payload)).toMatchObject(shown);
  expect(payload).not.toContain(id);
});

it('verifies the running store, and its export with no settings at all', async () => {
  await sold();
  using folder = mkdtempDisposableSync(join(tmpdir(), 'itpay-audit-'));
  const [keys, held, exported] = ['keys', 'held', 'log.jsonl.gz'].map((name) =>
    join(folder.path, name),
  ) as [string, string, string];
  writeFileSync(keys, JSON.stringify(await gateway.anonymous.ok('GET', '/.well-known/jwks.json')));
  writeFileSync(held, JSON.stringify(await gateway.admin.ok('POST', '/v1/admin/checkpoints')));

  const live = JSON.parse(await audit('verify', '--json', '--checkpoint', held));
  const receipts = (await gateway.installation.events()).filter(
    ({ type }) => type === 'DeliveryDelivered',
  ).length;
  expect(live).toMatchObject({ ok: true, receipts, receipt_hmacs: receipts, keys: 'master_key' });
  expect(live.read_model_documents).toBeGreaterThan(3);

  await audit('export', exported);
  const offline = await runItpay([
    'audit',
    'verify',
    exported,
    '--keys',
    keys,
    '--checkpoint',
    held,
  ]);
  expect(offline).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(
      new RegExp(` ${receipts} signatures? and 0 HMACs[^]*OK: no damage found`),
    ),
  });
});

it('replays a delivery, with the state after each event', async () => {
  const { id } = await sold();
  const lines = (await audit('replay', id, '--json')).trim().split('\n');
  const statuses = new Set(lines.map((line) => JSON.parse(line).state.status));
  statuses.delete('preparing');
  expect([...statuses]).toEqual(['pending', 'ready', 'delivered', 'revoked']);
});
