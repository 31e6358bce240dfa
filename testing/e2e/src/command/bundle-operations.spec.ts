import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { bundleShop, POOL_KEYS } from '../harness/bundle-shop.js';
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
import { numberedKeys, TestPool } from '../harness/key-pools.js';
import { receiveSpans } from '../harness/span-receiver.js';

const installation = new EmbeddedInstallation();
const { spans, env: tracing } = await receiveSpans();
const gateway = useGateway({ ...tracing, ITPAY_LOG_LEVEL: 'debug' }, installation);
const scratch = mkdtempSync(join(tmpdir(), 'itpay-test-'));
afterAll(() => rmSync(scratch, { recursive: true }));

async function itpay(args: string[], { dataDir } = installation) {
  const result = await runItpay(args, { ITPAY_DATA_DIR: dataDir });
  expect(result).toMatchObject({ status: 0 });
  return result.stdout;
}

it('sells nothing twice after a new master key, a rebuild and a replay of the bus', async () => {
  const shop = await bundleShop(gateway);
  const first = await shop.firstSale();
  await gateway.stop();
  await itpay(['rotate-master-key']);
  // The consumers' cursors go with the read models.
  for (const name of readdirSync(installation.dataDir).filter((file) =>
    file.startsWith('views.db'),
  ))
    rmSync(join(installation.dataDir, name));
  await itpay(['projections', 'rebuild']);
  await gateway.start();
  await shop.expectToGoOn(first);

  const types = (await installation.events()).map(({ type }) => type);
  const counts = ['PoolKeysSold', 'LicenseIssued', 'CouponRedeemed', 'DeliveryCreated'].map(
    (wanted) => types.filter((type) => type === wanted).length,
  );
  expect(counts).toEqual([2, 2, 2, 8]);
  expect((await gateway.admin.ok('GET', '/v1/admin/parked-events')).data).toEqual([]);
});

it("shows an auditor each object's states, and no key in anything that an operator sees", async () => {
  const { merchant, pool, coupon, image, firstSale } = await bundleShop(gateway);
  const email = 'fern@buyer.example';
  const success_url = 'https://shop.example/thanks?token=RETURN-SECRET';
  const { licenseId, licenses, keys } = await firstSale({ payer: { email }, success_url });
  await merchant.ok('POST', `${pool.path}/keys/void`, { key: POOL_KEYS[5] });
  const { url } = await merchant.ok('GET', '/v1/merchant/shop');
  const live = await TestMerchant.open(gateway, merchant.account, 'live', await Receiver.start());
  await live.ok('GET', '/v1/merchant/shop');
  expect((await fetch(url)).status).toBe(200);

  const exported = JSON.stringify(await merchant.ok('POST', '/v1/buyers/export', { email }));
  for (const own of [licenseId, 'Fern desk', 'HALF']) expect(exported).toContain(own);
  const erasure = await merchant.ok('POST', '/v1/buyers/erase', { email });
  await merchant.receiver.waitFor('buyer.erased', erasure.id);
  const license = await merchant.ok('GET', `/v1/licenses/${licenseId}`);
  expect(license.status).toBe('active');
  expect(JSON.stringify(license)).not.toMatch(/Fern desk|buyer\.example/);

  const file = join(scratch, 'log.jsonl');
  await itpay(['audit', 'export', file]);
  await Promise.all([itpay(['audit', 'verify']), itpay(['audit', 'verify', file])]);
  const shop = `shop-${merchant.account.id}.test`;
  const replays = await Promise.all(
    [pool.id, licenseId, coupon.id, image.id, shop].map((id) =>
      itpay(['audit', 'replay', id, '--from', file, '--json']),
    ),
  );
  const states = replays.map((text) =>
    text
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).state),
  );
  expect(states.flat()).not.toContain(null);
  expect(states.map((list) => list.at(-1))).toMatchObject([
    { pool: { added: 20, sold: 1, voided: 1 } },
    { maxActivations: 1, sealedKey: '[sealed]' },
    { timesRedeemed: 1 },
    { imageId: image.id },
    { description: 'Ferns.' },
  ]);

  await expect.poll(() => spans.some(({ name }) => name.includes('/v1/buyers/erase'))).toBe(true);
  const seen = {
    log: gateway.log(),
    spans: JSON.stringify(spans),
    metrics: await (
      await fetch(`${gateway.url}/metrics`, { headers: bearer(gateway.admin.token!) })
    ).text(),
    export: readFileSync(file, 'utf8'),
    replays: replays.join(),
  };
  expect(seen.metrics).toContain('itpay_pool_keys_total');
  const shopSecret = new URL(url).searchParams.get('test')!;
  for (const secret of [
    keys[0]!,
    POOL_KEYS[5]!,
    licenses[0]!,
    shopSecret,
    'RETURN-SECRET',
    'Fern desk',
    email,
  ]) {
    const leaks = Object.entries(seen).filter(([, text]) => text.includes(secret));
    expect(
      leaks.map(([place]) => place),
      secret,
    ).toEqual([]);
  }
});

it('warns that a restore brings back what was sold since, and names what is at risk', async () => {
  const { merchant, pool, buy, firstSale } = await bundleShop(gateway);
  const live = await TestMerchant.open(gateway, merchant.account, 'live', await Receiver.start());
  const [stocked, empty] = [
    await TestPool.create(live, numberedKeys(3)),
    await TestPool.create(live),
  ];
  const [open, ended] = await Promise.all(
    ['OPEN', 'ENDED'].map((code) => live.ok('POST', '/v1/coupons', { code, percent_off: 10 })),
  );
  await live.ok('POST', `/v1/coupons/${ended.id}/end`);
  const folder = join(scratch, 'older');
  await itpay(['backup', folder]);
  const lost = await firstSale();

  const copy = new EmbeddedInstallation();
  const restored = new TestGateway(copy);
  onTestFinished(() => restored.remove());
  const said = await itpay(['restore', folder], copy);
  expect(said).toContain(`${merchant.account.id}: key pool ${stocked.id}, with 3 unsold keys`);
  expect(said).toContain(`${merchant.account.id}: coupon ${open.id}`);
  for (const { id } of [empty, ended, pool]) expect(said).not.toContain(id);

  await restored.start();
  const seller = new Api(restored, merchant.token);
  expect(await seller.ok('POST', '/v1/licenses/validate', { key: lost.licenses[0] })).toMatchObject(
    { valid: false },
  );
  expect((await seller.ok('GET', '/v1/coupons')).data).toMatchObject([{ times_redeemed: 0 }]);
  const [next] = (await (await pool.export(restored)).text()).split('\n');
  expect([next]).toEqual(lost.keys);
  await seller.ok('POST', `${pool.path}/keys/void`, { key: next });
  expect((await buy({}, restored)).keys).toEqual([POOL_KEYS[1]]);
});

it('takes a whole backup while imports merge segments', async () => {
  const merchant = await gateway.merchant();
  const pool = await TestPool.create(merchant, ['BATCH0-0']);
  const folder = join(scratch, 'busy');
  let isCopying = true;
  const copied = itpay(['backup', folder]).finally(() => (isCopying = false));
  const keys = ['BATCH0-0'];
  while (isCopying) {
    const batch = numberedKeys(10, `BATCH${keys.length}`);
    await pool.add([keys[0]!, ...batch]);
    keys.push(...batch);
  }
  await copied;

  const copy = new EmbeddedInstallation();
  const restored = new TestGateway(copy);
  onTestFinished(() => restored.remove());
  await itpay(['restore', folder], copy);
  await restored.start();
  const { added } = await new Api(restored, merchant.token).ok('GET', pool.path);
  expect(added).toBeGreaterThan(1);
  expect((await (await pool.export(restored)).text()).trim().split('\n')).toEqual(
    keys.slice(0, added),
  );
});
