import { appendFileSync, mkdtempDisposableSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { EmbeddedInstallation } from '../harness/embedded-installation.js';
import { Api, bearer, runItpay, TestGateway, useGateway } from '../harness/index.js';
import { LINES, numberedKeys, TestPool } from '../harness/key-pools.js';

const original = new EmbeddedInstallation();
const gateway = useGateway({}, original);
const at = ({ dataDir }: EmbeddedInstallation) => ({ ITPAY_DATA_DIR: dataDir });
const segmentsOf = async ({ id }: TestPool) =>
  (await original.blobs()).map(({ key }) => key).filter((key) => key.includes(id));

it('keeps a pool through a new master key, a backup and a restore', async () => {
  using scratch = mkdtempDisposableSync(join(tmpdir(), 'itpay-backup-'));
  const merchant = await gateway.merchant();
  const pool = await (await TestPool.create(merchant, numberedKeys(10))).offer();
  const { payment_intent_id } = await pool.sell();
  await gateway.stop();
  expect(await runItpay(['rotate-master-key'], at(original))).toMatchObject({ status: 0 });
  await gateway.start();
  expect(await pool.add(numberedKeys(11))).toMatchObject({ added: 1, duplicates: 10 });

  const folder = join(scratch.path, 'backup');
  const copy = new EmbeddedInstallation();
  const restored = new TestGateway(copy);
  onTestFinished(() => restored.remove());
  expect(await runItpay(['backup', folder], at(original))).toMatchObject({ status: 0 });
  expect(await runItpay(['restore', folder], at(copy))).toMatchObject({ status: 0 });
  await restored.start();
  const api = new Api(restored, merchant.token);
  expect(await api.ok('POST', `${pool.path}/keys/find`, { key: 'KEY-0' })).toMatchObject({
    payment_intent_id,
  });
  const unsold = await (await pool.export(restored)).text();
  expect(unsold.trim().split('\n')).toEqual(numberedKeys(11).slice(1));
});

it('has all of an import or none after a kill, and a repeat completes it', async () => {
  const pool = await TestPool.create(await gateway.merchant(), numberedKeys(50_000, 'OLD'));
  const keys = numberedKeys(50_000);
  const headers = bearer(pool.merchant.token!);
  const request = { method: 'POST', headers, body: Buffer.from(keys.join('\n')) };
  const cutOff = fetch(`${gateway.url}${pool.path}/keys${LINES}`, request).catch(() => undefined);
  // The new keys are stored, and are now being merged with the old.
  await expect.poll(async () => (await segmentsOf(pool)).length).toBeGreaterThan(1);
  await gateway.stop('SIGKILL');
  await cutOff;
  await gateway.start();
  expect([50_000, 100_000]).toContain((await pool.read()).added);
  await pool.add(keys);
  expect(await pool.read()).toMatchObject({ added: 100_000, available: 100_000 });
});

it("has an audit name a pool's damaged file", async () => {
  const pool = await TestPool.create(await gateway.merchant(), numberedKeys(10));
  await pool.add(['ONE-MORE']);
  const segments = await segmentsOf(pool);
  expect(segments).toHaveLength(2);
  for (const key of segments) appendFileSync(join(original.dataDir, 'blobs', key), '!');
  const { stdout } = await runItpay(['audit', 'verify', '--json'], at(original));
  expect(JSON.parse(stdout).findings).toMatchObject(
    segments.map(() => ({ kind: 'goods', message: expect.stringContaining(pool.id) })),
  );
});
