import { randomBytes } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { Api, download, outcome, sha256, type TestMerchant, useGateway } from './harness/index.js';
import { heldSourceOf } from './harness/source.js';
import { beginDownload, measure, MIB } from './harness/transfers.js';

const gateway = useGateway({ ITPAY_CHANNEL_RETRY_SECONDS: '0.1,0.2' });
const pay = (merchant: TestMerchant, id: string) =>
  merchant.ok('POST', `/v1/sandbox/payment-intents/${id}/pay`);
const outage = (merchant: TestMerchant, channel: string, seconds: number) =>
  merchant.ok('POST', `/v1/sandbox/channels/${channel}/outage`, { seconds });
const cny = (value: number) => ({ value, currency: 'CNY' });

describe('payments', () => {
  it("answer the specification's requests for creating, filtering, sorting and paging", async () => {
    const merchant = await gateway.merchant();
    const metadata = { session_id: 'sess_xyz_456', user_id: 'user_abc_789' };
    const request = merchant.paymentRequest({ metadata, expires_in: 900 });
    const first = await merchant.call('POST', '/v1/payment-intents', request, {
      'idempotency-key': 'idem_01J8ABC123',
    });
    expect(first).toMatchObject({
      status: 201,
      body: { status: 'pending', amount: cny(699), metadata },
    });
    await expect.poll(() => Date.now()).toBeGreaterThan(Date.parse(first.body.created) + 1000);
    const second = await merchant.paidPayment({ channel: 'wechat' });

    const ids = async (query: string) =>
      (await merchant.ok('GET', `/v1/payment-intents?${query}`)).data.map(({ id }: any) => id);
    expect(await ids('limit=20&offset=0')).toEqual([second.id, first.body.id]);
    expect(await ids('limit=50&offset=0&sort=created:desc')).toEqual([second.id, first.body.id]);
    expect(await ids('sort=created:asc')).toEqual([first.body.id, second.id]);
    expect(await ids('status=succeeded&created_after=2026-05-01')).toEqual([second.id]);
    expect(await ids('channel=alipay')).toEqual([first.body.id]);
    expect(await ids('channel=alipay&status=succeeded')).toEqual([]);
    expect(await ids(`created_after=${second.created}`)).toEqual([second.id]);
    expect(await ids(`created_before=${second.created.replace('Z', '+00:00')}`)).toEqual([
      first.body.id,
    ]);
    expect((await merchant.ok('GET', '/v1/payment-intents?limit=1')).pagination).toEqual({
      total: 2,
      limit: 1,
      offset: 0,
      next_offset: 1,
    });
    expect(
      outcome(await merchant.call('GET', '/v1/payment-intents?created_after=2026-02-30')),
    ).toBe('400 invalid_request');
  });

  it('can be cancelled while pending, and still honour money that comes after', async () => {
    const merchant = await gateway.merchant();
    const { id } = await merchant.createPayment();
    expect(await merchant.ok('POST', `/v1/payment-intents/${id}/cancel`)).toMatchObject({
      status: 'cancelled',
    });
    await merchant.receiver.waitFor('payment_intent.cancelled', id);
    expect(await pay(merchant, id)).toMatchObject({ status: 'succeeded', late: true });
    expect(outcome(await merchant.call('POST', `/v1/payment-intents/${id}/cancel`))).toBe(
      '409 invalid_state',
    );
  });

  it('announce and report money that comes after expiry', async () => {
    const merchant = await gateway.merchant();
    const { id } = await merchant.createPayment({ expires_in: 1 });
    await merchant.receiver.waitFor('payment_intent.expired', id);
    const { succeeded_at } = await pay(merchant, id);
    const { event } = await merchant.receiver.waitFor('payment_intent.succeeded', id);
    expect(event.data.late).toBe(true);
    const report = await merchant.ok('GET', `/v1/reconciliation?date=${succeeded_at}`);
    expect(report.transactions).toMatchObject([
      { payment_intent_id: id, settled_at: succeeded_at },
    ]);
  });

  it('settle in the preferred currency once there is one', async () => {
    const merchant = await gateway.merchant();
    await merchant.ok('PATCH', '/v1/merchant/settlement', { preferred_settlement_currency: 'cny' });
    expect((await merchant.createPayment()).settlement).toEqual({ ...cny(699), rate: 1 });
  });

  it('change nothing when a success is repeated after delivery and after a refund', async () => {
    const merchant = await gateway.merchant();
    const { payment_intent_id: id, access } = await merchant.readyDelivery();
    await download(access.url);
    const delivered = await merchant.ok('GET', `/v1/payment-intents/${id}`);
    expect(await pay(merchant, id)).toEqual(delivered);
    const refund = await merchant.ok('POST', '/v1/refunds', { payment_intent_id: id });
    await merchant.receiver.waitFor('refund.succeeded', refund.id);
    expect(await pay(merchant, id)).toMatchObject({
      succeeded_at: delivered.succeeded_at,
      amount_refunded: 699,
    });
    const history = (await gateway.installation.events()).filter(
      ({ stream }) => stream === `payment-${id}`,
    );
    expect(history.filter(({ type }) => type === 'PaymentSucceeded')).toHaveLength(1);
  });

  it('retry a channel that is down, then name the alternatives, and leave the key unused', async () => {
    const [merchant, other] = await Promise.all([gateway.merchant(), gateway.merchant()]);
    const create = () =>
      merchant.call(
        'POST',
        '/v1/payment-intents',
        merchant.paymentRequest({ idempotency_key: 'k' }),
      );
    await outage(merchant, 'alipay', 600);
    const askedAt = performance.now();
    const { status, headers, body } = await create();
    expect(performance.now() - askedAt).toBeGreaterThan(290);
    expect([status, headers.get('retry-after')]).toEqual([503, '30']);
    expect(body.error).toMatchObject({
      code: 'channel_unavailable',
      channel: 'alipay',
      retry_after: 30,
      alternatives: ['wechat'],
    });
    await Promise.all([other.createPayment(), merchant.createPayment({ channel: 'wechat' })]);
    await outage(merchant, 'alipay', 0);
    expect((await create()).status).toBe(201);
  });
});

describe('a client secret', () => {
  it('reads its payment, collects and confirms its goods, and does nothing else', async () => {
    const merchant = await gateway.merchant();
    const file = randomBytes(1000);
    const metadata = { margin: 'high' };
    const { id, client_secret } = await merchant.paidPayment({ metadata });
    const own = await merchant.readyDelivery(file, { payment_intent_id: id, metadata });
    const others = await merchant.readyDelivery(file);
    const payer = new Api(gateway, client_secret);

    const seen = [
      await payer.ok('GET', `/v1/payment-intents/${id}`),
      await payer.ok('GET', `/v1/payment-intents/${id}/deliveries`),
    ];
    expect(seen).toMatchObject([{ status: 'succeeded' }, { data: [{ id: own.id }] }]);
    const { access_url } = await payer.ok('GET', `/v1/deliveries/${own.id}/access`);
    expect(sha256((await download(access_url)).bytes)).toBe(sha256(file));
    seen.push(await payer.ok('POST', `/v1/deliveries/${own.id}/confirm`));
    expect(JSON.stringify(seen)).not.toMatch(/margin|settlement/);

    const refused = await Promise.all([
      payer.call('GET', `/v1/payment-intents/${others.payment_intent_id}`),
      payer.call('GET', `/v1/payment-intents/${others.payment_intent_id}/deliveries`),
      payer.call('GET', `/v1/deliveries/${others.id}/access`),
      payer.call('POST', `/v1/deliveries/${others.id}/confirm`),
      payer.call('GET', `/v1/deliveries/${own.id}`),
      payer.call('POST', '/v1/refunds', { payment_intent_id: id }),
      new Api(gateway, client_secret.replace(id, others.payment_intent_id)).call(
        'GET',
        `/v1/deliveries/${others.id}/access`,
      ),
    ]);
    expect(refused.map(({ status }) => status)).toEqual([404, 404, 404, 404, 401, 401, 401]);
    expect(JSON.stringify(await gateway.installation.events()) + gateway.log()).not.toContain(
      client_secret.slice(-20),
    );
  });
});

describe('refunds', () => {
  it('never add up to more than was paid, even when made at once', async () => {
    const merchant = await gateway.merchant();
    const { id } = await merchant.paidPayment();
    const refund = () =>
      merchant.call('POST', '/v1/refunds', { payment_intent: id, amount: cny(200) });
    const replies = await Promise.all(Array.from({ length: 10 }, refund));
    expect(replies.map(outcome).sort()).toEqual([
      ...Array(3).fill('201'),
      ...Array(7).fill('400 refund_exceeds_payment'),
    ]);
    const rest = await merchant.ok('POST', '/v1/refunds', { payment_intent_id: id });
    expect(rest).toMatchObject({ status: 'requested', amount: cny(99) });
    const { event } = await merchant.receiver.waitFor('refund.succeeded', rest.id);
    expect(event.data).toEqual(await merchant.ok('GET', `/v1/refunds/${rest.id}`));
    expect(event.data.refunded_payment_intent).toBe(id);

    for (const query of ['status=succeeded', `payment_intent_id=${id}`]) {
      const { data } = await merchant.ok('GET', `/v1/refunds?${query}`);
      expect(data).toHaveLength(4);
      expect(data.reduce((sum: number, { settlement }: any) => sum + settlement.value, 0)).toBe(99);
    }
  });

  it('in full, revoke a delivery that is still being prepared, and bar new ones', async () => {
    const merchant = await gateway.merchant();
    const file = randomBytes(100_000);
    const source = await heldSourceOf(file);
    const request = await merchant.deliveryRequest(file, { goods: { source_url: source.url } });
    const { id, payment_intent_id } = await merchant.ok('POST', '/v1/deliveries', request);
    await merchant.waitForStatus(id, 'preparing');
    const refund = await merchant.ok('POST', '/v1/refunds', {
      payment_intent_id,
      reason: 'customer_request',
    });
    await merchant.receiver.waitFor('refund.succeeded', refund.id);
    source.release();
    expect(outcome(await merchant.call('GET', `/v1/deliveries/${id}/access`))).toBe(
      '410 delivery_revoked',
    );
    expect(outcome(await merchant.call('POST', '/v1/deliveries', request))).toBe(
      '400 invalid_payment_intent',
    );
    const { event } = await merchant.receiver.waitFor(
      'revocation.succeeded',
      refund.id.replace('re_', 'rev_'),
    );
    expect(event.data).toMatchObject({ refund_id: refund.id, targets: [{ type: 'delivery', id }] });
  });

  it('in part, revoke only the delivery that they name, even while it is being downloaded', async () => {
    const merchant = await gateway.merchant();
    const named = await merchant.readyDelivery(randomBytes(40 * MIB));
    const { payment_intent_id } = named;
    const kept = await merchant.readyDelivery(undefined, { payment_intent_id });
    const foreign = await merchant.readyDelivery();
    const refund = ({ id }: any) =>
      merchant.call('POST', '/v1/refunds', {
        payment_intent_id,
        amount: cny(100),
        revoke: { targets: [{ type: 'delivery', id }] },
      });
    expect(outcome(await refund(foreign))).toBe('400 invalid_request');

    const transfer = await beginDownload(named.access.url);
    await refund(named);
    await merchant.receiver.waitFor('delivery.revoked', named.id);
    await expect(measure(transfer)).rejects.toThrow();
    expect(outcome(await download(named.access.url))).toBe('410 delivery_revoked');
    expect(outcome(await download(kept.access.url))).toBe('200');
  });

  it('fail while the channel stays down, which revokes nothing and frees the amount', async () => {
    const merchant = await gateway.merchant();
    const { id, payment_intent_id } = await merchant.readyDelivery();
    await outage(merchant, 'alipay', 600);
    const refund = await merchant.ok('POST', '/v1/refunds', { payment_intent_id });
    const { event } = await merchant.receiver.waitFor('refund.failed', refund.id);
    expect(event.data.failure.code).toBe('channel_unavailable');
    expect((await merchant.delivery(id)).status).toBe('ready');
    expect((await merchant.ok('POST', '/v1/refunds', { payment_intent_id })).amount).toEqual(
      cny(699),
    );
  });
});

describe('a subscription', () => {
  async function subscribe() {
    const merchant = await gateway.merchant();
    await merchant.offerPlan();
    const request = { service_id: merchant.serviceId, plan_id: 'starter', channel: 'alipay' };
    const { id, status, first_payment } = await merchant.ok('POST', '/v1/subscriptions', request);
    expect([status, first_payment.amount]).toEqual(['pending', { value: 999, currency: 'USD' }]);
    await pay(merchant, first_payment.id);
    const { event } = await merchant.receiver.waitFor('subscription.activated', id);
    const advance = () => merchant.ok('POST', `/v1/sandbox/subscriptions/${id}/advance`);
    return { merchant, id, first_payment, active: event.data, advance };
  }

  it('gets a new payment and QR code for each period, and another if one fails', async () => {
    const { merchant, id, first_payment, active, advance } = await subscribe();
    const { status, latest_payment: declined } = await advance();
    expect([status, declined.subscription_id]).toEqual(['past_due', id]);
    expect(declined.qr_code).not.toBe(first_payment.qr_code);
    await merchant.receiver.waitFor('subscription.past_due', id);

    await merchant.ok('POST', `/v1/sandbox/payment-intents/${declined.id}/fail`);
    const { event: again } = await merchant.receiver.waitFor('subscription.past_due', id, 2);
    await pay(merchant, again.data.latest_payment.id);
    const { event } = await merchant.receiver.waitFor('subscription.renewed', id);
    expect(event.data).toMatchObject({
      status: 'active',
      current_period_start: active.current_period_end,
      next_billing_date: event.data.current_period_end,
    });
    expect((await merchant.ok('GET', '/v1/subscriptions?status=active')).data).toEqual([
      event.data,
    ]);
  });

  it('expires when its grace period ends unpaid, and withdraws the payment', async () => {
    const { merchant, id, advance } = await subscribe();
    await advance();
    expect(await advance()).toMatchObject({
      status: 'expired',
      latest_payment: { status: 'cancelled' },
    });
    await merchant.receiver.waitFor('subscription.ended', id);
  });

  it('stays active after cancellation until its period ends, and is not billed again', async () => {
    const { merchant, id, first_payment, advance } = await subscribe();
    const cancelled = await merchant.ok('POST', `/v1/subscriptions/${id}/cancel`);
    expect(cancelled).toMatchObject({ status: 'active', cancel_at_period_end: true });
    await merchant.receiver.waitFor('subscription.cancelled', id);
    expect(await advance()).toMatchObject({
      status: 'cancelled',
      latest_payment_id: first_payment.id,
    });
  });
});
