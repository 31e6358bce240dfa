import { randomUUID } from 'node:crypto';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { expect, it } from 'vitest';
import { EmbeddedInstallation } from '../harness/embedded-installation.js';
import { outcome, runItpay, useGateway } from '../harness/index.js';

const installation = new EmbeddedInstallation();
const gateway = useGateway({}, installation);
const inFolder = (name: string) => join(installation.dataDir, name);
const payer = { email: 'noi@example.com' };

it('waits for a missing key until the operator accepts its loss, and uses it if it comes back', async () => {
  const merchant = await gateway.merchant();
  const { id } = await merchant.paidPayment({ payer });
  const read = () => merchant.call('GET', `/v1/payment-intents/${id}`);
  const path = inFolder('buyer-keys.db');
  await gateway.stop();
  const keys = readFileSync(path);
  {
    using file = new DatabaseSync(path);
    file.exec('DELETE FROM blobs');
  }
  await gateway.start();
  expect((await read()).body.error).toMatchObject({
    code: 'service_unavailable',
    message: expect.stringContaining("buyer's key"),
  });
  await expect.poll(() => gateway.log()).toMatch(/keys\/bk_\w+ is missing, and no erasure/);
  expect(outcome(await merchant.call('POST', '/v1/buyers/erase', payer))).toBe(
    '503 service_unavailable',
  );
  const other = await merchant.paidPayment({ payer: { email: 'lek@example.com' } });
  await merchant.receiver.waitFor('payment_intent.succeeded', other.id);

  await gateway.stop();
  rmSync(path);
  expect(await runItpay(['accept-lost-keys'], await installation.settings())).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('loss of 2 keys'),
  });
  await gateway.start();
  expect([(await read()).status, (await read()).body.payer]).toEqual([200, undefined]);

  await gateway.stop();
  {
    writeFileSync(inFolder('found.db'), keys);
    using file = new DatabaseSync(path);
    file.exec(
      `ATTACH '${inFolder('found.db')}' AS found; INSERT INTO blobs SELECT * FROM found.blobs`,
    );
  }
  await gateway.start();
  expect((await read()).body.payer).toEqual(payer);
});

it('finishes an erasure after a kill and a rebuild, though one of the streams is damaged', async () => {
  const merchant = await gateway.merchant();
  const [damaged, sound] = [
    await merchant.paidPayment({ payer }),
    await merchant.paidPayment({ payer }),
  ];
  await merchant.receiver.waitFor('payment_intent.succeeded', damaged.id);
  await gateway.stop();
  {
    using events = new DatabaseSync(inFolder('events.db'));
    const append = `INSERT INTO events (stream, revision, id, type, data, metadata)
      SELECT stream, max(revision) + 1, ?, 'NoSuchEvent', '{}', metadata FROM events WHERE stream = ?`;
    events.prepare(append).run(randomUUID(), `payment-${damaged.id}`);
  }
  await gateway.start();
  const cutOff = merchant.call('POST', '/v1/buyers/erase', payer).catch(() => undefined);
  const erasures = async () => (await merchant.ok('GET', '/v1/buyers/erasures')).data;
  await expect.poll(erasures).toHaveLength(1);
  await gateway.stop('SIGKILL');
  await cutOff;
  for (const end of ['', '-wal', '-shm']) rmSync(inFolder(`views.db${end}`), { force: true });

  await gateway.start();
  await expect.poll(erasures).toMatchObject([{ status: 'completed', payments: 2 }]);
  const { data } = await merchant.ok('GET', '/v1/payment-intents');
  expect(data.map(({ payer }: any) => payer)).toEqual([undefined, undefined]);
  expect(data.find(({ id }: any) => id === sound.id)).toHaveProperty('buyer_erased_at');
  const names = (await installation.blobs()).map(({ key }) => key.split('/'));
  const own = names.filter(([, scope]) => scope!.startsWith(merchant.account.id));
  expect(own.map(([, , kind]) => kind)).toEqual(['destroyed']);
});
