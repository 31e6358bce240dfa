import { randomBytes } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { digitalReport, multipart, sendReport } from './harness/confirmations.js';
import { Api, download, outcome, type TestMerchant, useGateway } from './harness/index.js';
import { newSubscriptionRequest } from './harness/samples.js';

const gateway = useGateway();
const email = 'noi@example.com';
const payer = { email, locale: 'th', human_id: 'user-noi' };

async function sellTo(merchant: TestMerchant, buyer: object) {
  const payment = await merchant.paidPayment({ payer: buyer, metadata: { note: 'Gift for Lek' } });
  const fields = { payment_intent_id: payment.id, metadata: { seat: 'Noi 1' } };
  const delivery = await merchant.readyDelivery(randomBytes(50), fields);
  await download(delivery.access.url, { headers: { 'user-agent': 'NoiPhone/1' } });
  const { receipt } = await merchant.waitForStatus(delivery.id, 'delivered');
  const accessLog = () => merchant.ok('GET', `/v1/deliveries/${delivery.id}/access-logs`);
  await expect.poll(accessLog).toMatchObject({ data: [{ user_agent: 'NoiPhone/1' }] });
  const report = digitalReport(payment.id, { 'shipping_address[street]': 'Soi 11' });
  await sendReport(gateway, merchant.token, multipart(report, new File(['photo'], 'noi.png')));
  return { payment, delivery, receipt, accessLog };
}

describe("a buyer's export", () => {
  it('has all that is held about them, nothing of others, and no way to the goods', async () => {
    const merchant = await gateway.merchant();
    const { payment, delivery, receipt } = await sellTo(merchant, payer);
    const unpaid = await merchant.createPayment({ metadata: { email: 'NOI@example.com' } });
    await merchant.paidPayment({ payer: { email: 'lek@example.com' }, metadata: { from: email } });

    const exported = await merchant.ok('POST', '/v1/buyers/export', { email: 'Noi@Example.com' });
    expect(exported).toMatchObject({
      buyer: email,
      next_offset: null,
      mail: [{ kind: 'receipt', to: email }],
    });
    const byId = Object.fromEntries(exported.payments.map((one: any) => [one.id, one]));
    expect(Object.keys(byId).sort()).toEqual([payment.id, unpaid.id].sort());
    expect(byId[payment.id]).toMatchObject({
      payer,
      metadata: { note: 'Gift for Lek' },
      deliveries: [
        {
          id: delivery.id,
          metadata: { seat: 'Noi 1' },
          receipt_jws: receipt.jws,
          access_log: [{ user_agent: 'NoiPhone/1' }],
        },
      ],
      confirmations: [
        { shipping_address: { street: 'Soi 11' }, attachments: [{ filename: 'noi.png' }] },
      ],
    });
    expect(JSON.stringify(exported)).not.toMatch(/_secret_|\/v1\/access\//);

    const stranger = await gateway.merchant();
    expect((await stranger.ok('POST', '/v1/buyers/export', { email })).payments).toEqual([]);
  });

  it('has the deliveries that name them when the payment does not, which an erasure counts', async () => {
    const merchant = await gateway.merchant();
    const { id } = await merchant.paidPayment({ metadata: { team: 'Lek' } });
    const deliverTo = (email: string) =>
      merchant.readyDelivery(undefined, { payment_intent_id: id, metadata: { email } });
    const [own, other] = [await deliverTo(email), await deliverTo('lek@example.com')];

    const { payments } = await merchant.ok('POST', '/v1/buyers/export', { email });
    expect(payments).toMatchObject([{ id, deliveries: [{ id: own.id, metadata: { email } }] }]);
    expect(JSON.stringify(payments)).not.toMatch(/"lek/i);

    const erasure = await merchant.ok('POST', '/v1/buyers/erase', { email });
    expect(erasure).toMatchObject({ payments: 1, payments_in_clear: 0 });
    await merchant.receiver.waitFor('buyer.erased', erasure.id);
    expect((await merchant.delivery(own.id)).metadata).toEqual({});
    expect((await merchant.delivery(other.id)).metadata).toEqual(other.metadata);
  });

  it('needs exactly one name, and a key for buyers', async () => {
    const merchant = await gateway.merchant();
    const scopes = ['payment_intents:write', 'deliveries:write'];
    const { api_key: key } = await merchant.ok('POST', '/v1/api-keys', { permissions: scopes });
    for (const path of ['/v1/buyers/export', '/v1/buyers/erase']) {
      for (const body of [{}, { email: 'noi' }, { email, payer_id: 'user-noi' }]) {
        expect(outcome(await merchant.call('POST', path, body))).toBe('400 invalid_request');
      }
      const refusal = await new Api(gateway, key).call('POST', path, { email });
      expect(outcome(refusal)).toBe('403 insufficient_permissions');
    }
  });
});

describe('an erasure', () => {
  it('removes the buyer from every view, and leaves amounts, receipts and others whole', async () => {
    const [merchant, neighbour] = await Promise.all([gateway.merchant(), gateway.merchant()]);
    const { payment, delivery, receipt, accessLog } = await sellTo(merchant, payer);
    const other = await sellTo(merchant, { email: 'lek@example.com' });
    const elsewhere = await neighbour.paidPayment({ payer });
    const { event } = await merchant.receiver.waitFor('payment_intent.succeeded', payment.id);
    expect(event.data.payer).toEqual(payer);
    const request = { ...(await newSubscriptionRequest(merchant)), payer };
    const subscription = await merchant.ok('POST', '/v1/subscriptions', request);
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${subscription.first_payment.id}/pay`);
    await merchant.receiver.waitFor('subscription.activated', subscription.id);
    const read = (path: string) => merchant.ok('GET', `/v1/${path}`);
    const reports = () => read(`payment-intents/${payment.id}/confirmations`);
    const [attachment] = (await reports()).data[0].attachments;

    const erasure = await merchant.ok('POST', '/v1/buyers/erase', { email: 'NOI@example.com' });
    const completed = { status: 'completed', payments: 2, payments_in_clear: 0 };
    await expect.poll(() => read(`buyers/erasures/${erasure.id}`)).toMatchObject(completed);
    await merchant.receiver.waitFor('buyer.erased', erasure.id);

    const erased = await read(`payment-intents/${payment.id}`);
    expect(erased).toMatchObject({ amount: payment.amount, buyer_erased_at: expect.any(String) });
    expect([erased.payer, erased.metadata]).toEqual([undefined, {}]);
    const after = await merchant.delivery(delivery.id);
    expect([after.receipt, after.metadata]).toEqual([receipt, {}]);
    expect((await accessLog()).data).toEqual([]);
    expect((await reports()).data).toMatchObject([{ status: 'delivered', attachments: [] }]);
    const path = `/v1/payment-intents/${payment.id}/attachments/${attachment.id}`;
    expect(outcome(await merchant.call('GET', path))).toBe('404 not_found');
    expect(await read(`subscriptions/${subscription.id}`)).toMatchObject({
      status: 'active',
      cancel_at_period_end: true,
    });
    expect(await read(`webhooks/${event.id}`)).toMatchObject({
      data: { buyer_erased: true },
    });
    const replay = await merchant.call('POST', `/v1/webhooks/${event.id}/replay`, {});
    expect([outcome(replay), replay.body.error.message]).toEqual([
      '409 invalid_state',
      expect.stringContaining('erased'),
    ]);
    const views = await Promise.all(
      [
        `payment-intents?subscription_id=${subscription.id}`,
        'subscriptions',
        `deliveries/${delivery.id}/evidence`,
        `deliveries/${delivery.id}/events`,
        `payment-intents/${payment.id}/confirmations`,
        'buyers/erasures',
      ].map(read),
    );
    expect(JSON.stringify(views)).not.toMatch(/noi@|user-noi|Noi 1|NoiPhone|Soi 11|noi\.png/i);
    for (const q of [email, 'user-noi']) {
      expect((await read(`payment-intents?q=${q}`)).data).toEqual([]);
    }
    expect((await read('payment-intents?q=Gift+for+Lek')).data).toMatchObject([
      { id: other.payment.id },
    ]);
    expect((await merchant.ok('POST', '/v1/buyers/export', { email })).payments).toEqual([]);

    expect((await other.accessLog()).data).toHaveLength(1);
    expect(await neighbour.ok('GET', `/v1/payment-intents/${elsewhere.id}`)).toMatchObject({
      payer,
    });

    const reissued = await merchant.ok('POST', `/v1/deliveries/${delivery.id}/reissue`, {});
    const { access } = await merchant.waitForStatus(reissued.id, 'ready');
    expect(outcome(await download(access.url))).toBe('200');
    await merchant.receiver.waitFor('delivery.delivered', reissued.id);
    expect((await read(`deliveries/${reissued.id}/access-logs`)).data).toEqual([]);

    const refund = await merchant.ok('POST', '/v1/refunds', { payment_intent_id: payment.id });
    await merchant.receiver.waitFor('refund.succeeded', refund.id);
    const again = await merchant.paidPayment({ payer });
    expect((await read(`payment-intents?q=${email}`)).data).toMatchObject([
      { id: again.id, payer },
    ]);
  });

  it('takes an id, can be repeated, and says so if nobody had that name', async () => {
    const merchant = await gateway.merchant();
    const { id } = await merchant.paidPayment({ payer: { agent_id: 'agent-9' } });
    const erase = (payer_id: string) => merchant.ok('POST', '/v1/buyers/erase', { payer_id });
    const [first, second, unknown] = await Promise.all(['agent-9', 'agent-9', 'x'].map(erase));
    expect([Math.max(first.payments, second.payments), unknown.payments]).toEqual([1, 0]);
    await expect
      .poll(async () => (await merchant.ok('GET', '/v1/buyers/erasures')).data)
      .toMatchObject(Array(3).fill({ status: 'completed' }));
    expect(await merchant.ok('GET', `/v1/payment-intents/${id}`)).not.toHaveProperty('payer');
  });

  it('is finished after a crash', async () => {
    const merchant = await gateway.merchant();
    const { id } = await merchant.paidPayment({ payer });
    const cutOff = merchant.call('POST', '/v1/buyers/erase', { email }).catch(() => undefined);
    const erasures = async () => (await merchant.ok('GET', '/v1/buyers/erasures')).data;
    await expect.poll(erasures).toHaveLength(1);
    await gateway.stop('SIGKILL');
    await cutOff;

    // The clock is moved past the lease that the killed process held on the job.
    await gateway.start({ clockShiftMs: 20_000 });
    await expect.poll(erasures).toMatchObject([{ status: 'completed', payments: 1 }]);
    expect(await merchant.ok('GET', `/v1/payment-intents/${id}`)).not.toHaveProperty('payer');
  });
});
