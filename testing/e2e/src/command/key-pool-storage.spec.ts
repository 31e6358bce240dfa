import { appendFileSync, mkdtempDisposableSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { expect, it, onTestFinished } from 'vitest';
import { DAY_MS } from '#libs/kernel';
import { EmbeddedInstallation } from '../harness/embedded-installation.js';
import {
  Api,
  bearer,
  Receiver,
  runItpay,
  TestGateway,
  TestMerchant,
  useGateway,
} from '../harness/index.js';
import { LINES, numberedKeys, TestPool } from '../harness/key-pools.js';
import { metricOf } from '../harness/metrics.js';
import { appendOffline } from '../harness/offline-events.js';
import { useSmtpServer } from '../harness/smtp-server.js';

const original = new EmbeddedInstallation();
const smtp = await useSmtpServer();
const gateway = useGateway(smtp.env, original);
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

it("reads four of a merchant's large files at once, and leaves room for other merchants", async () => {
  const pool = await TestPool.create(await gateway.merchant());
  const other = await TestPool.create(await gateway.merchant());
  const large = numberedKeys(2000, 'K'.repeat(600));
  const bodies: PassThrough[] = [];
  const replies: Promise<Response>[] = [];
  const startSlowImport = () => {
    const body = new PassThrough();
    body.write('SLOW\n');
    bodies.push(body);
    const request = { method: 'POST', headers: bearer(pool.merchant.token!), body, duplex: 'half' };
    replies.push(fetch(`${gateway.url}${pool.path}/keys${LINES}`, request as any));
  };
  const preview = async () =>
    (
      await pool.merchant.call(
        'POST',
        `${pool.path}/keys/preview${LINES}`,
        Buffer.from(large.join('\n')),
      )
    ).status;
  do startSlowImport();
  while ((await preview()) === 200 && bodies.length < 20);
  expect(await preview()).toBe(429);
  expect(await pool.add(['SMALL'])).toMatchObject({ added: 1 });
  expect(await other.add(large)).toMatchObject({ added: 2000 });
  for (const body of bodies) body.end();
  expect((await Promise.all(replies)).filter(({ ok }) => ok)).toHaveLength(4);
  expect(await preview()).toBe(200);
});

it('finishes a replacement whose process died after it had taken the new key', async () => {
  const merchant = await gateway.merchant();
  const pool = await (await TestPool.create(merchant, ['BAD', 'GOOD'])).offer();
  const { id: deliveryId, payment_intent_id: paymentIntentId } = await pool.sell();
  await gateway.stop();
  const sale = { deliveryId, paymentIntentId, item: 1, soldAt: new Date().toISOString() };
  await appendOffline(original.dataDir, 'stock', `${merchant.account.id}.test.${pool.id}`, [
    { type: 'PoolKeysSold', ...sale, positions: [1], replaces: 0 },
  ]);
  await gateway.start();
  await merchant.receiver.waitFor('delivery.delivered', deliveryId, 2);
  await expect
    .poll(async () => (await merchant.delivery(deliveryId)).items[0].deliverables)
    .toEqual(['GOOD']);
});

it("mails a live pool's warning to the account's address, unless it is turned off", async () => {
  const email = 'owner@shop.example';
  const account = await gateway.admin.ok('POST', '/v1/merchants', { name: 'Shop', email });
  const merchant = await TestMerchant.open(gateway, account, 'live', await Receiver.start());
  const quiet = await TestPool.create(merchant, ['ONLY'], { low_stock_threshold: 0 });
  await quiet.call('void', 'ONLY');
  await merchant.receiver.waitFor('key_pool.empty', quiet.id);
  const pool = await TestPool.create(merchant, numberedKeys(10), { name: '<b>Keys</b>\r\nBcc: x' });
  await pool.call('void', 'KEY-0');
  const mail = await smtp.waitFor(email);
  expect(mail.subject).toBe('Low stock: <b>Keys</b> Bcc: x has 9 left');
  expect(mail.html).toContain('&lt;b&gt;Keys');
  expect(mail.text).toContain(`${gateway.url}/dashboard/pools/${pool.id}`);
  expect((await merchant.ok('GET', '/v1/mail')).data).toHaveLength(1);
});

it('deletes the files of merged and deleted keys after a week', async () => {
  const merchant = await gateway.merchant();
  const [kept, deleted] = [
    await TestPool.create(merchant, ['A']),
    await TestPool.create(merchant, ['A']),
  ];
  await kept.add(['B']);
  await merchant.ok('DELETE', deleted.path);
  const counts = async () => [(await segmentsOf(kept)).length, (await segmentsOf(deleted)).length];
  const env = { ITPAY_SCRUB_EVERY_SECONDS: '1' };
  await gateway.stop();
  await gateway.start({ env });
  await expect.poll(() => gateway.log()).toMatch(new RegExp(`${deleted.id}.*no event claims`));
  expect(await counts()).toEqual([2, 1]);
  await gateway.stop();
  await gateway.start({ env, clockShiftMs: 8 * DAY_MS });
  await expect.poll(counts).toEqual([1, 0]);
  expect(await (await kept.export(gateway)).text()).toBe('A\nB\n');
});

it('has the scrub pause a damaged pool before anyone pays, until the pool is deleted', async () => {
  const merchant = await gateway.merchant();
  const pool = await TestPool.create(merchant, numberedKeys(10));
  const [file] = await segmentsOf(pool);
  appendFileSync(join(original.dataDir, 'blobs', file!), '!');
  await gateway.stop();
  await gateway.start({ env: { ITPAY_SCRUB_EVERY_SECONDS: '1' }, clockShiftMs: 8 * DAY_MS });
  await merchant.receiver.waitFor('key_pool.damaged', pool.id);
  await expect.poll(() => metricOf(gateway, 'pools_damaged')).toBe(1);
  expect(gateway.log()).toMatch(new RegExp(`${file}.*a stored file is damaged`));
  await merchant.ok('DELETE', pool.path);
  await expect.poll(() => metricOf(gateway, 'pools_damaged')).toBe(0);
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
