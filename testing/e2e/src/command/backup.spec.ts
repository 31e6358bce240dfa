import { randomBytes } from 'node:crypto';
import { appendFileSync, cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { EmbeddedInstallation } from '../harness/embedded-installation.js';
import { newImage, png } from '../harness/images.js';
import {
  Api,
  download,
  outcome,
  runItpay,
  sha256,
  TestGateway,
  useGateway,
} from '../harness/index.js';
import { seedPeople } from '../harness/people.js';
import { Recipient } from '../harness/recipient.js';
import { scenario } from '../harness/scenario.js';

const original = new EmbeddedInstallation();
const gateway = useGateway({ ITPAY_DELIVERIES_PER_MINUTE: '100000' }, original);
const scratch = mkdtempSync(join(tmpdir(), 'itpay-backup-'));
const folder = join(scratch, 'backup');
const at = (ITPAY_DATA_DIR: string) => ({ ITPAY_DATA_DIR });
const refusal = (cause: string) => ({ status: 1, stderr: expect.stringContaining(cause) });
const recipient = new Recipient();
const file = randomBytes(100_000);
afterAll(() => rmSync(scratch, { recursive: true }));

/** Each of these sales stores a payload and deletes it again, which is what a backup must survive. */
const backedUpUnderLoad = scenario(async () => {
  const merchant = await gateway.merchant();
  const open = await merchant.readyDelivery(file, recipient.fields());
  const spent = await merchant.readyDelivery(file);
  await download(spent.access.url);
  const image = await newImage(merchant);
  const expectPeople = await seedPeople(gateway);
  let isBackingUp = true;
  const sell = async () => {
    while (isBackingUp)
      await download((await merchant.readyDelivery(file, recipient.fields())).access.url);
  };
  const backingUp = runItpay(['backup', folder], at(original.dataDir)).finally(
    () => (isBackingUp = false),
  );
  const [result] = await Promise.all([backingUp, sell(), sell(), sell()]);
  expect(result).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('holds the master key'),
  });
  return { merchant, open, spent, image, expectPeople };
});

it('restores a backup of a busy gateway, in which every ready link has its goods', async () => {
  const { merchant, open, spent, image, expectPeople } = await backedUpUnderLoad();
  const copy = new EmbeddedInstallation();
  const restored = new TestGateway(copy);
  onTestFinished(() => restored.remove());
  expect(await runItpay(['restore', folder], at(copy.dataDir))).toMatchObject({ status: 0 });
  await restored.start();

  const api = new Api(restored, merchant.token);
  const { data: ready } = await api.ok('GET', '/v1/deliveries?status=ready');
  expect(ready.map(({ id }: any) => id)).toContain(open.id);
  for (const delivery of ready) {
    // The backup may have caught a download under way, which holds the link until it counts as dead.
    let reply: any;
    await expect
      .poll(async () => outcome((reply = await download(delivery.access.url))))
      .toBe('200');
    expect(sha256(recipient.decrypt(reply.bytes, delivery))).toBe(sha256(file));
  }
  expect(outcome(await download(restored.relocate(spent.access.url)))).toBe(
    '410 delivery_already_consumed',
  );
  expect((await api.ok('GET', `/v1/deliveries/${spent.id}/access-logs`)).data).toHaveLength(2);
  expect((await download(restored.relocate(image.url))).bytes).toEqual(png());
  await expectPeople(restored);
});

it('overwrites nothing, and restores nothing from a damaged or unfinished backup', async () => {
  await backedUpUnderLoad();
  const [damaged, target] = [join(scratch, 'damaged'), join(scratch, 'target')];
  expect(await runItpay(['backup', folder], at(original.dataDir))).toMatchObject(
    refusal('not empty'),
  );
  expect(await runItpay(['restore', folder], at(original.dataDir))).toMatchObject(
    refusal('not empty'),
  );
  expect(await runItpay(['backup', damaged], at(target))).toMatchObject(
    refusal('holds no gateway'),
  );

  cpSync(folder, damaged, { recursive: true });
  appendFileSync(join(damaged, 'events.db'), 'x');
  expect(await runItpay(['restore', damaged], at(target))).toMatchObject(
    refusal('events.db is damaged'),
  );
  rmSync(join(damaged, 'backup.json'));
  expect(await runItpay(['restore', damaged], at(target))).toMatchObject(
    refusal('not a whole backup'),
  );
  expect(existsSync(target)).toBe(false);
});

it('rebuilds the read models of a stopped gateway to what they were', async () => {
  const { merchant } = await backedUpUnderLoad();
  const rebuild = (...names: string[]) =>
    runItpay(['projections', 'rebuild', ...names], at(original.dataDir));
  const list = async () =>
    JSON.stringify(await merchant.ok('GET', '/v1/deliveries?limit=100')).replaceAll(
      gateway.url,
      '',
    );
  const before = await list();
  expect(await rebuild()).toMatchObject(refusal(original.dataDir));
  await gateway.stop();
  expect(await rebuild('sales')).toMatchObject(refusal('deliveries'));
  expect(await rebuild()).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Rebuilt deliveries in [\d.]+ s/),
  });
  await gateway.start();
  expect(await list()).toBe(before);
});
