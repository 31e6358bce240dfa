import { describe, expect, it } from 'vitest';
import {
  ADMIN_TOKEN,
  Api,
  outcome,
  runItpay,
  type TestMerchant,
  useGateway,
} from './harness/index.js';
import { expectRefused, type Refused } from './harness/refusals.js';
import { sampleManifest } from './harness/samples.js';
import { adminPathOf, setTerms } from './harness/terms.js';

const gateway = useGateway();
const DEFAULTS = {
  fee_percent: 3,
  funds_held_by: 'merchant',
  limits: { deliveries_per_minute: 100, storage_bytes: null },
  overrides: [],
};
const usd = (value: number) => ({ value, currency: 'USD' });

async function feesOf(merchant: TestMerchant) {
  const { transactions } = await merchant.ok(
    'GET',
    '/v1/reconciliation/export?format=json&start=2020-01-01&end=2100-01-01',
  );
  return transactions.map(({ fee }: any) => fee.value).sort((a: number, b: number) => a - b);
}

describe("a merchant's terms", () => {
  it('are set one at a time, shown to both sides, announced, and can go back to the default', async () => {
    const merchant = await gateway.merchant();
    expect(await merchant.ok('GET', '/v1/merchant')).toMatchObject({
      name: 'Test shop',
      ...DEFAULTS,
    });

    await setTerms(gateway, merchant, { fee_percent: '02.50', limits: { storage_bytes: 0 } });
    const changed = await setTerms(gateway, merchant, { limits: { deliveries_per_minute: 7 } });
    expect(changed).toMatchObject({
      fee_percent: 2.5,
      limits: { deliveries_per_minute: 7, storage_bytes: 0 },
      overrides: ['fee_percent', 'limits.deliveries_per_minute', 'limits.storage_bytes'],
    });
    expect(await merchant.ok('GET', '/v1/merchant')).toEqual(changed);
    expect((await gateway.admin.ok('GET', '/v1/admin/merchants?limit=100')).data).toContainEqual(
      changed,
    );
    const { event } = await merchant.receiver.waitFor('merchant.updated', changed.id);
    expect(event.data).toMatchObject({ fee_percent: 2.5 });

    await setTerms(gateway, merchant, { fee_percent: 2.5 });
    const changes = (await gateway.installation.events()).filter(
      ({ stream, type }) => stream === `merchant-${changed.id}` && type === 'MerchantTermsChanged',
    );
    expect(changes).toHaveLength(2);

    const limits = { deliveries_per_minute: 'default', storage_bytes: 'default' };
    await setTerms(gateway, merchant, { fee_percent: 'default', limits });
    expect(await gateway.admin.ok('GET', adminPathOf(merchant))).toMatchObject(DEFAULTS);
  });

  it('can be given with the merchant, in the API and in the command', async () => {
    const terms = { fee_percent: 0, funds_held_by: 'operator', limits: { storage_bytes: 5 } };
    const created = await gateway.admin.ok('POST', '/v1/merchants', { name: 'Shop', ...terms });
    expect(created).toMatchObject(terms);
    expect(await new Api(gateway, created.live.api_key).ok('GET', '/v1/merchant')).toMatchObject(
      terms,
    );

    const itpay = (...args: string[]) =>
      runItpay(['merchants', ...args], { ITPAY_URL: gateway.url, ITPAY_ADMIN_TOKEN: ADMIN_TOKEN });
    const [made, updated, empty] = await Promise.all([
      itpay('create', 'Shop', '--storage', '1.5KiB', '--fee-percent', '2.9%', '--json'),
      itpay('update', created.id, '--storage', '5GB', '--fee-percent', 'default'),
      itpay('update', created.id),
    ]);
    expect(JSON.parse(made.stdout)).toMatchObject({
      fee_percent: 2.9,
      limits: { storage_bytes: 1536 },
    });
    expect(updated.stdout).toContain('Fee: 3% (default)');
    expect(updated.stdout).toContain('Storage quota: 5,000,000,000 bytes\n');
    expect(empty).toMatchObject({ status: 2, stderr: expect.stringContaining('Name a term') });
  });

  it('are refused by name if they make no sense, or come from the merchant', async () => {
    const merchant = await gateway.merchant();
    const wrong = (terms: object, field: string): Refused => [
      gateway.admin.call('PATCH', adminPathOf(merchant), terms),
      '400 invalid_request',
      field,
    ];
    await expectRefused(
      gateway,
      ...[-1, 100, 1e-7, 2.12345, '', '3%', true, [3]].map((fee_percent) =>
        wrong({ fee_percent }, 'fee_percent'),
      ),
      ...[-1, 1.5, '5GB', 2e15].map((storage_bytes) =>
        wrong({ limits: { storage_bytes } }, 'limits.storage_bytes'),
      ),
      wrong({ limits: { deliveries_per_minute: 0 } }, 'limits.deliveries_per_minute'),
      wrong({ limits: { storage: 1 } }, 'limits.storage'),
      [merchant.call('PATCH', adminPathOf(merchant), { fee_percent: 0 }), '401 auth_invalid'],
    );
  });

  it('fix the fee when a payment is made, in every way, and its refund keeps that fee', async () => {
    const [merchant, other] = [await gateway.merchant(), await gateway.merchant()];
    const pay = ({ id }: any) => merchant.ok('POST', `/v1/sandbox/payment-intents/${id}/pay`);
    const earlier = await merchant.createPayment({ amount: usd(1000) });
    await setTerms(gateway, merchant, { fee_percent: 10 });
    await pay(earlier);
    await merchant.paidPayment({ amount: usd(2000) });
    await other.paidPayment({ amount: usd(2000) });

    const { id } = await merchant.ok('POST', '/v1/services', sampleManifest(merchant));
    await merchant.ok('PATCH', `/v1/services/${id}/activate`);
    await pay(
      await gateway.anonymous.ok('POST', `/v1/payment-links/${id}/payments`, { channel: 'alipay' }),
    );
    await merchant.offerPlan();
    const plan = {
      service_id: merchant.serviceId,
      plan_id: 'starter',
      channel: 'alipay',
      payer: { email: 'buyer@example.com' },
    };
    await pay((await merchant.ok('POST', '/v1/subscriptions', plan)).first_payment);
    await merchant.ok('POST', '/v1/refunds', { payment_intent_id: earlier.id });

    await expect.poll(() => feesOf(merchant)).toEqual([-30, 9.9, 30, 99.9, 200]);
    expect(await feesOf(other)).toEqual([60]);
  });

  it("limit one merchant's new deliveries, from the next request on", async () => {
    const [merchant, other] = [await gateway.merchant(), await gateway.merchant()];
    const create = async (who: TestMerchant) =>
      who.call('POST', '/v1/deliveries', await who.deliveryRequest());
    await setTerms(gateway, merchant, { limits: { deliveries_per_minute: 1 } });
    expect(outcome(await create(merchant))).toBe('201');
    expect((await create(merchant)).body.error).toMatchObject({
      code: 'rate_limit_exceeded',
      details: { limit: 1 },
    });
    expect([await create(other), await create(other)].map(outcome)).toEqual(['201', '201']);
    await setTerms(gateway, merchant, { limits: { deliveries_per_minute: 'default' } });
    expect(outcome(await create(merchant))).toBe('201');
  });
});
