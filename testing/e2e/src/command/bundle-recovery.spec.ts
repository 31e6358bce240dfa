import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { expect, it } from 'vitest';
import { EmbeddedInstallation } from '../harness/embedded-installation.js';
import { download, runItpay, sha256, useGateway } from '../harness/index.js';

const installation = new EmbeddedInstallation();
const gateway = useGateway({}, installation);

/** Leaves the log as a crash would have, just before that stream began. */
function cutLogBefore(stream: string) {
  const log = new DatabaseSync(join(installation.dataDir, 'events.db'));
  const first = 'SELECT min(sequence) FROM events WHERE stream = ?';
  const { changes } = log.prepare(`DELETE FROM events WHERE sequence >= (${first})`).run(stream);
  log.close();
  expect(changes).toBeGreaterThan(0);
  for (const ending of ['', '-wal', '-shm'])
    rmSync(join(installation.dataDir, `views.db${ending}`), { force: true });
}

it('finishes a bundle whose process died after its first delivery', async () => {
  const merchant = await gateway.merchant();
  const texts = ['pdf', 'epub', 'audio'];
  await Promise.all(texts.map((text) => merchant.upload(Buffer.from(text))));
  const fulfillments = texts.map((text) => ({
    goods: { type: 'text/plain', checksum: sha256(text), ttl_seconds: 3600 },
  }));
  const one_time = [{ id: 'all', amount: 699, currency: 'CNY', fulfillments }];
  await merchant.ok('POST', '/v1/services', { id: merchant.serviceId, pricing: { one_time } });
  const { id } = await merchant.paidPayment({ price_id: 'all' });
  const list = async () =>
    (await merchant.ok('GET', `/v1/deliveries?payment_intent_id=${id}`)).data.toReversed();
  await expect.poll(list).toHaveLength(3);
  const before = await list();
  await gateway.stop();
  cutLogBefore(`delivery-${before[1].id}`);
  await gateway.start();

  await expect.poll(list).toMatchObject(before.map(({ id }) => ({ id, status: 'ready' })));
  const [, ...remade] = await list();
  const links = [before[0], ...remade].map(({ access }) => gateway.relocate(access.url));
  const files = await Promise.all(links.map((link) => download(link)));
  expect(files.map(({ bytes }) => String(bytes))).toEqual(texts);
  await gateway.stop();
  const audit = await runItpay(['audit', 'verify'], { ITPAY_DATA_DIR: installation.dataDir });
  expect(audit).toMatchObject({ status: 0 });
});
