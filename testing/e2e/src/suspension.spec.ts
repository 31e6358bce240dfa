import { randomBytes } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { Api, download, outcome, TestMerchant, useGateway } from './harness/index.js';
import { pageAt, sellPlan } from './harness/subscriber.js';
import { operatorOf } from './harness/suspension.js';

const gateway = useGateway();
const anyone = new Api(gateway);
const REFUSED = '403 merchant_suspended';

async function seller() {
  const merchant = await gateway.merchant();
  return { merchant, ...operatorOf(gateway, merchant) };
}

const tryPayment = (merchant: TestMerchant) =>
  merchant.call('POST', '/v1/payment-intents', merchant.paymentRequest());

describe('a suspension', () => {
  it('stops payments and changes in both modes, for that merchant alone, until it is ended', async () => {
    const [{ merchant, suspend, resume, path }, other] = [await seller(), await gateway.merchant()];
    const live = new Api(gateway, merchant.account.live.api_key);
    expect(merchant.account).toMatchObject({ status: 'active', status_reason: null });

    const suspended = { status: 'suspended', status_reason: 'Fees overdue' };
    expect(await suspend('Fees overdue')).toMatchObject(suspended);
    const refusal = await tryPayment(merchant);
    expect(outcome(refusal)).toBe(REFUSED);
    expect(refusal.body.error.details).toEqual({ status: 'suspended' });
    expect(outcome(await live.call('POST', '/v1/api-keys', {}))).toBe(REFUSED);
    await merchant.ok('GET', '/v1/payment-intents');
    await other.paidPayment();
    expect(await gateway.admin.ok('GET', path)).toMatchObject(suspended);

    expect(await resume()).toMatchObject({ status: 'active', status_reason: null });
    await merchant.paidPayment();
    await live.ok('POST', '/v1/api-keys', {});
  });

  it.each(['payment-intents', 'subscriptions'])(
    'answers a repeat in %s whose reply was lost, and makes no new one',
    async (list) => {
      const { merchant, suspend } = await seller();
      const plan = { service_id: merchant.serviceId, plan_id: 'starter', channel: 'alipay' };
      if (list === 'subscriptions') await sellPlan(merchant);
      const request = list === 'subscriptions' ? plan : merchant.paymentRequest();
      const create = (key: string) =>
        merchant.call('POST', `/v1/${list}`, request, { 'idempotency-key': key });
      const first = await create('before');
      await suspend();
      expect(await create('before')).toMatchObject({ status: 201, body: { id: first.body.id } });
      expect(outcome(await create('after'))).toBe(REFUSED);
      expect((await merchant.ok('GET', '/v1/payment-intents')).data).toHaveLength(1);
    },
  );

  it('lets money under way, paid goods and refunds go on', async () => {
    const { merchant, suspend } = await seller();
    const bytes = randomBytes(100);
    const [ready, pending] = [await merchant.readyDelivery(bytes), await merchant.createPayment()];
    const request = await merchant.deliveryRequest(bytes, { payment_intent_id: pending.id });
    await suspend();

    await pageAt(gateway, pending.checkout_url).pay();
    await merchant.receiver.waitFor('payment_intent.succeeded', pending.id);
    const late = await merchant.ok('POST', '/v1/deliveries', request);
    const again = await merchant.ok('POST', `/v1/deliveries/${ready.id}/reissue`, {});
    for (const { id } of [late, again]) {
      const { access } = await merchant.waitForStatus(id, 'ready');
      expect(bytes.equals((await download(access.url)).bytes)).toBe(true);
    }
    const refund = await merchant.ok('POST', '/v1/refunds', { payment_intent_id: pending.id });
    await merchant.receiver.waitFor('refund.succeeded', refund.id);
  });

  it('closes every public way to a new payment, and keeps the reason from buyers', async () => {
    const { merchant, suspend, resume } = await seller();
    const live = await TestMerchant.open(gateway, merchant.account, 'live', merchant.receiver);
    await sellPlan(merchant, { trial_days: 7 });
    const name = `ferns${randomBytes(6).toString('hex')}`;
    const pricing = { one_time: [{ amount: 500, currency: 'CNY' }] };
    await live.ok('POST', '/v1/services', { id: live.serviceId, name, tags: [name], pricing });
    await merchant.ok('POST', '/v1/coupons', { code: 'GIFT', percent_off: 100 });
    const link = `/v1/payment-links/${merchant.serviceId}`;
    const found = `/v1/discovery/services/${live.serviceId}`;
    const shown = async () => ({
      link: (await anyone.ok('GET', link)).status,
      shop: (await anyone.ok('GET', `/v1/shops/${merchant.account.id}`)).data.length,
      search: (await anyone.ok('GET', `/v1/discovery/services?q=${name}`)).pagination.total,
      tagged: (await anyone.ok('GET', `/v1/discovery/services?tag=${name}`)).pagination.total,
      service: (await anyone.call('GET', found)).status,
    });
    const open = { link: 'open', shop: 1, search: 1, tagged: 1, service: 200 };
    expect(await shown()).toEqual(open);

    await suspend('Under investigation');
    expect(await shown()).toEqual({ link: 'paused', shop: 0, search: 0, tagged: 0, service: 404 });
    const plan = { plan_id: 'starter', payer: { email: 'a@buyer.example' } };
    const attempts = await Promise.all([
      anyone.call('POST', `${link}/payments`, plan),
      anyone.call('POST', `${link}/payments`, { ...plan, coupon: 'GIFT' }),
      anyone.call('POST', `${link}/trials`, plan),
      anyone.call('POST', `/v1/payment-links/${live.serviceId}/payments`, {}),
      anyone.call('POST', `${found}/payments`, {}),
    ]);
    expect(attempts.map(outcome)).toEqual(attempts.map(() => REFUSED));
    const seen = [await anyone.ok('GET', link), ...attempts.map(({ body }) => body)];
    expect(JSON.stringify(seen)).not.toContain('investigation');
    expect((await merchant.ok('GET', '/v1/payment-intents')).data).toEqual([]);
    expect((await merchant.ok('GET', '/v1/subscriptions')).data).toEqual([]);

    await resume();
    expect(await shown()).toEqual(open);
  });

  it('tells the merchant once for each change, by webhook in both modes and by mail', async () => {
    const { merchant, suspend, resume, close } = await seller();
    const live = await TestMerchant.open(gateway, merchant.account, 'live', merchant.receiver);
    await Promise.all([suspend('Fees overdue'), suspend('Fees overdue')]);
    await suspend();
    await Promise.all([resume(), resume()]);
    await Promise.all([close('Goodbye'), close('Goodbye')]);

    const { id } = merchant.account;
    const told = (livemode: boolean) =>
      merchant.receiver
        .about(id)
        .map(({ event }) => event)
        .filter((event) => event.livemode === livemode)
        .map(({ sequence, type, data }) => [sequence, type, data.status_reason])
        .sort();
    const all = [
      [1, 'merchant.suspended', 'Fees overdue'],
      [2, 'merchant.resumed', null],
      [3, 'merchant.closed', 'Goodbye'],
    ];
    await expect.poll(() => [told(true), told(false)]).toEqual([all, all]);
    const mail = async () => (await live.ok('GET', '/v1/mail')).data;
    await expect.poll(mail).toHaveLength(3);
    const closing = (await mail()).find(({ subject }: any) => subject === 'Your account is closed');
    expect((await live.ok('GET', `/v1/mail/${closing.id}`)).text).toContain('Goodbye');
  });

  it('refuses an unknown merchant and a reason that is too long', async () => {
    const { path } = await seller();
    const { admin } = gateway;
    expect(outcome(await admin.call('POST', '/v1/admin/merchants/m_no/close'))).toBe(
      '404 not_found',
    );
    const tooLong = await admin.call('POST', `${path}/suspend`, { reason: 'x'.repeat(501) });
    expect(outcome(tooLong)).toBe('400 invalid_request');
    expect(await admin.ok('GET', path)).toMatchObject({ status: 'active' });
  });
});

async function subscribed() {
  const { merchant, ...operator } = await seller();
  await sellPlan(merchant);
  const request = { service_id: merchant.serviceId, plan_id: 'starter', channel: 'alipay' };
  const { id, first_payment } = await merchant.ok('POST', '/v1/subscriptions', request);
  const page = pageAt(gateway, first_payment.checkout_url);
  await page.pay();
  const advance = () => merchant.ok('POST', `/v1/sandbox/subscriptions/${id}/advance`);
  return { merchant, page, advance, ...operator };
}

describe('a subscription', () => {
  it('is neither billed nor ended during a suspension, and is billed after it', async () => {
    const { merchant, page, advance, suspend, resume } = await subscribed();
    await suspend();
    expect(outcome(await page.try('bill'))).toBe(REFUSED);
    await advance();
    expect(await advance()).toMatchObject({ status: 'active' });
    expect(await page.subscription()).toMatchObject({ can_pay: false });
    expect((await merchant.ok('GET', '/v1/payment-intents')).data).toHaveLength(1);

    await resume();
    const { status, latest_payment } = await advance();
    expect(status).toBe('past_due');
    const paid = await pageAt(gateway, latest_payment.checkout_url).pay();
    expect(paid.subscription).toMatchObject({ status: 'active' });
  });

  it.each(['fails', 'expires'])('does not lapse for a bill that %s meanwhile', async (fate) => {
    const { merchant, advance, suspend, resume } = await subscribed();
    const { id, latest_payment: lost } = await advance();
    await suspend();
    const read = () => merchant.ok('GET', `/v1/subscriptions/${id}`);
    expect(await read()).toMatchObject({ status: 'past_due' });
    if (fate === 'fails') await merchant.ok('POST', `/v1/sandbox/payment-intents/${lost.id}/fail`);
    await advance();
    expect(await advance()).toMatchObject({ status: 'active' });
    await merchant.receiver.waitFor('subscription.updated', id);
    expect((await merchant.ok('GET', '/v1/payment-intents?status=pending')).data).toEqual([]);

    await resume();
    const { status, latest_payment } = await advance();
    expect([status, latest_payment.status]).toEqual(['past_due', 'pending']);
    await pageAt(gateway, latest_payment.checkout_url).pay();
    expect(await read()).toMatchObject({ status: 'active' });
  });

  it('can be cancelled and kept again by its subscriber meanwhile', async () => {
    const { page, suspend } = await subscribed();
    await suspend();
    expect(await page.do('cancel')).toMatchObject({ cancel_at_period_end: true, can_resume: true });
    expect(await page.do('resume')).toMatchObject({ cancel_at_period_end: false });
  });

  it('of a closed merchant runs to the end of its period, and gets no bill', async () => {
    const { merchant, page, advance, close } = await subscribed();
    await close();
    expect(await page.subscription()).toMatchObject({ status: 'active', can_pay: false });
    expect(await advance()).toMatchObject({ status: 'cancelled' });
    expect((await merchant.ok('GET', '/v1/payment-intents')).data).toHaveLength(1);
  });
});

it('cannot undo closing, after which the merchant still reads and refunds', async () => {
  const { merchant, close, path } = await seller();
  const paid = await merchant.paidPayment();
  await close();
  for (const action of ['resume', 'suspend']) {
    expect(outcome(await gateway.admin.call('POST', `${path}/${action}`))).toMatch(/invalid_state/);
  }
  expect((await tryPayment(merchant)).body.error).toMatchObject({
    code: 'merchant_suspended',
    details: { status: 'closed' },
  });
  await merchant.ok('GET', '/v1/reconciliation/balance');
  await merchant.ok('POST', '/v1/refunds', { payment_intent_id: paid.id });
});

it('bills a renewal that was held back, unasked, once the suspension has ended', async () => {
  const { merchant, advance, suspend, resume } = await subscribed();
  await suspend();
  const { id } = await advance();
  // From the gateway's own time, which an earlier file of the group has moved.
  const resumedAt = Date.parse((await resume()).status_changed_at);
  await gateway.stop();
  await gateway.start({ clockShiftMs: resumedAt + 16 * 60_000 - Date.now() });
  await merchant.receiver.waitFor('subscription.past_due', id);
});
