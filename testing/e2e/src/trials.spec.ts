import { randomBytes } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { Api, download, outcome, sha256, useGateway } from './harness/index.js';
import { licenceSeller } from './harness/licence-seller.js';
import { linkIn } from './harness/smtp-server.js';
import { expectMail, pageAt, sellPlan } from './harness/subscriber.js';

const gateway = useGateway();
const anyone = new Api(gateway);
const DAY_MS = 86_400_000;

async function seller(given?: any, terms: object = {}) {
  const merchant = given ?? (await gateway.merchant());
  await sellPlan(merchant, { trial_days: 7 }, terms);
  const link = `/v1/payment-links/${merchant.serviceId}`;
  const request = { service_id: merchant.serviceId, plan_id: 'starter', channel: 'alipay' };
  return {
    merchant,
    link,
    subscribe: (fields = {}, headers = {}) =>
      merchant.ok('POST', '/v1/subscriptions', { ...request, ...fields }, headers),
    ask: (email?: string) =>
      anyone.call('POST', `${link}/trials`, { plan_id: 'starter', payer: { email } }),
    list: async () => (await merchant.ok('GET', '/v1/subscriptions')).data,
  };
}

describe('a trial', () => {
  it('starts active, delivers the goods, moves no money, and is billed at its end', async () => {
    const merchant = await gateway.merchant();
    const { checksum } = await merchant.upload(randomBytes(100));
    const fulfillment = { goods: { type: 'application/pdf', checksum, ttl_seconds: 600 } };
    const { subscribe } = await seller(merchant, { fulfillment });
    await merchant.ok('POST', '/v1/sandbox/channels/alipay/outage', { seconds: 600 });
    const create = () =>
      subscribe({ payer: { email: 'a@buyer.example' } }, { 'idempotency-key': 'trial-1' });
    const made = await create();
    const { id, trial_end, first_payment } = made;
    expect(made).toMatchObject({
      status: 'active',
      next_billing_date: trial_end,
      first_payment: { status: 'succeeded', amount: { value: 0 } },
    });
    expect(Date.parse(trial_end) - Date.parse(made.current_period_start)).toBe(7 * DAY_MS);
    await merchant.receiver.waitFor('subscription.activated', id);
    const deliveries = async () =>
      (await merchant.ok('GET', `/v1/payment-intents/${first_payment.id}/deliveries`)).data;
    await expect.poll(deliveries).toMatchObject([{ status: 'ready' }]);
    const { access } = await merchant.delivery((await deliveries())[0].id);
    expect(sha256((await download(access.url)).bytes)).toBe(checksum);
    const refund = { payment_intent_id: first_payment.id };
    expect(outcome(await merchant.call('POST', '/v1/refunds', refund))).toBe(
      '400 refund_exceeds_payment',
    );

    await merchant.ok('POST', '/v1/sandbox/channels/alipay/outage', { seconds: 0 });
    const { latest_payment } = await merchant.ok('POST', `/v1/sandbox/subscriptions/${id}/advance`);
    expect(latest_payment.amount).toEqual({ value: 1500, currency: 'CNY' });
    expect((await pageAt(gateway, latest_payment.checkout_url).pay()).subscription).toMatchObject({
      current_period_start: trial_end,
      trial_end,
    });
    expect(await create()).toEqual(made);
    const mail = await expectMail(merchant, ['trial', 'renewal_due', 'receipt']);
    expect(mail.find(({ kind }) => kind === 'renewal_due').text).toMatch(
      /trial has ended[^]*Item: Reports/,
    );
    const report = JSON.stringify(await merchant.ok('GET', '/v1/reconciliation/ledger'));
    expect(report).toContain(latest_payment.id);
    expect(report).not.toContain(first_payment.id);
  });

  it('can be left out, and a payment through the link never gets one', async () => {
    const { subscribe, link } = await seller();
    expect(await subscribe({ trial: false })).toMatchObject({ status: 'pending' });
    expect(await anyone.ok('POST', `${link}/payments`, { plan_id: 'starter' })).toMatchObject({
      status: 'pending',
      amount: { value: 1500 },
    });
  });
});

describe('a trial through the payment link', () => {
  it('is given once to a mailbox, by mail, with the same reply whoever asks', async () => {
    const { merchant, link, ask, list } = await seller();
    expect((await anyone.ok('GET', link)).offers).toMatchObject([{ trial_days: 7 }]);
    expect(outcome(await ask())).toBe('400 invalid_request');
    const replies = await Promise.all([ask('Ann+one@buyer.example'), ask('ann+two@buyer.example')]);
    const [{ id }, ...others] = await list();
    expect(others).toEqual([]);
    await merchant.ok('POST', `/v1/subscriptions/${id}/cancel`, { cancel_at_period_end: false });
    replies.push(await ask('ANN@buyer.example'));
    expect(replies.map(({ status, body }) => [status, body])).toEqual(
      replies.map(() => [202, { trial_days: 7 }]),
    );
    expect(await list()).toHaveLength(1);
    const read = async () => (await merchant.ok('GET', '/v1/sandbox/mail')).data;
    await expect.poll(async () => (await read())[0]?.kind).toBe('subscription');
    const mail = await read();
    expect(mail.filter(({ kind }: any) => kind === 'trial')).toHaveLength(1);
    expect((await pageAt(gateway, linkIn(mail[0])).subscription()).id).toBe(id);
  });

  it('leads a subscriber to what they have, and mails a mailbox three times a day at most', async () => {
    const { merchant, subscribe, ask, list } = await seller();
    const { first_payment } = await subscribe({
      trial: false,
      payer: { email: 'bo@buyer.example' },
    });
    await pageAt(gateway, first_payment.checkout_url).pay();
    const replies = await Promise.all([1, 2, 3, 4, 5].map((n) => ask(`bo+${n}@buyer.example`)));
    expect(new Set(replies.map(outcome))).toEqual(new Set(['202']));
    expect(await list()).toHaveLength(1);
    const mail = await expectMail(merchant, ['receipt', ...Array(3).fill('subscription')]);
    expect(new Set(mail.map(({ to }) => to))).toEqual(new Set(['bo@buyer.example']));
  });

  it('is limited for each network', async () => {
    const { ask } = await seller();
    const replies = await Promise.all(
      Array.from({ length: 11 }, (_, n) => ask(`reader${n}@buyer.example`)),
    );
    expect(replies.map(outcome).sort()).toEqual([
      ...Array(10).fill('202'),
      '429 rate_limit_exceeded',
    ]);
  });

  it('never gives away limited stock', async () => {
    const { merchant, block } = await licenceSeller(gateway);
    const { link, ask, list } = await seller(merchant, { fulfillment: block() });
    await merchant.ok('PUT', '/v1/stock', { product_id: 300, variant_id: 45, quantity: 25 });
    expect((await anyone.ok('GET', link)).offers[0].trial_days).toBeUndefined();
    expect(outcome(await ask('cy@buyer.example'))).toBe('409 invalid_state');
    expect(await list()).toEqual([]);
  });
});
