import { mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { successorIdOf } from '#libs/contracts';
import { releases } from '../compatibility/baselines.js';
import { InstallationCopy, readRecord } from '../compatibility/stored-installation.js';
import { EmbeddedInstallation } from '../harness/embedded-installation.js';
import { Api, download, runItpay, sha256, useGateway } from '../harness/index.js';
import { licenceSeller } from '../harness/licence-seller.js';
import { appendOffline } from '../harness/offline-events.js';
import { Publisher } from '../harness/publisher.js';

const installation = new EmbeddedInstallation();
const gateway = useGateway({}, installation);

it('downloads a new edition by the checkout, although the first one is spent', async () => {
  const shop = new Publisher(gateway, await gateway.merchant());
  await shop.publish('The first edition.');
  const payment = await shop.sell();
  await download((await shop.deliveriesOf(payment))[0].access.url);
  await shop.publish('The second edition.');
  await shop.ended(await shop.offer());

  const file = join(installation.dataDir, 'saved', 'guide.txt');
  mkdirSync(dirname(file));
  const collected = await runItpay(['download', payment.checkout_url, '-o', dirname(file)]);
  expect(collected).toMatchObject({ status: 0 });
  expect(readFileSync(file, 'utf8')).toBe('The second edition.');
});

it('finishes a reissue whose process died after it had ended the old link', async () => {
  const { merchant, handler, order } = await licenceSeller(gateway);
  const [file, keys] = [await merchant.readyDelivery(Buffer.from('A guide.')), await order()];
  await gateway.stop();
  for (const { id } of [file, keys]) {
    const [successorId, reissuedAt] = [successorIdOf(id), new Date().toISOString()];
    await appendOffline(installation.dataDir, 'delivery', id, [
      {
        type: 'DeliveryReissued',
        successorId,
        reissuedAt,
        requestedBy: 'merchant',
        usesAllowance: false,
      },
    ]);
  }
  await gateway.start();

  await merchant.receiver.waitFor('delivery.ready', successorIdOf(file.id));
  const { access } = await merchant.delivery(successorIdOf(file.id));
  expect(String((await download(access.url)).bytes)).toBe('A guide.');
  await merchant.receiver.waitFor('delivery.delivered', successorIdOf(keys.id));
  expect(handler.calls).toHaveLength(1);

  const { checkout_url } = await merchant.ok(
    'GET',
    `/v1/payment-intents/${keys.payment_intent_id}`,
  );
  const collected = await runItpay(['download', checkout_url]);
  expect(collected).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(keys.items[0].deliverables[0]),
  });
  await gateway.stop();
  expect(
    await runItpay(['audit', 'verify'], { ITPAY_DATA_DIR: installation.dataDir }),
  ).toMatchObject({ status: 0 });
});

it('reissues the files and keys that release 0.1.0 delivered', async () => {
  const { installation: stored } = releases().find(({ version }) => version === '0.1.0')!;
  const [key] = /sk_(?!liv)\w+/.exec(JSON.stringify(readRecord(stored).reads))!;
  const copy = InstallationCopy.of(stored);
  await copy.start();
  const shop = new Api(copy.gateway, key);
  const list = async () => (await shop.call('GET', '/v1/deliveries?limit=100')).body.data;
  await expect.poll(list).toBeDefined();
  const old: any[] = await list();
  const reissue = ({ id }: any) => shop.ok('POST', `/v1/deliveries/${id}/reissue`);

  const spent = old.find(({ status, type }) => status === 'confirmed' && type === 'signed_url');
  const file = await reissue(spent);
  expect(sha256((await download(copy.gateway.relocate(file.access.url))).bytes)).toBe(
    spent.goods.checksum,
  );
  const { data } = await shop.ok(
    'GET',
    `/v1/payment-intents/${spent.payment_intent_id}/deliveries`,
  );
  expect(data[0]).toMatchObject({ id: file.id, metadata: spent.metadata });

  const licence = old.find(({ type, receipt }) => type === 'dynamic' && receipt);
  const itemsOf = async ({ id }: any) => (await shop.ok('GET', `/v1/deliveries/${id}`)).items;
  expect(await itemsOf(await reissue(licence))).toEqual(await itemsOf(licence));
});
