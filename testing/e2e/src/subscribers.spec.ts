import { describe, expect, it } from 'vitest';
import { Api, outcome, useGateway } from './harness/index.js';
import { licenceSeller } from './harness/licence-seller.js';
import { linkIn } from './harness/smtp-server.js';
import { expectMail, pageAt, sellPlan } from './harness/subscriber.js';

const gateway = useGateway({ ITPAY_CHANNEL_RETRY_SECONDS: '0.1,0.2' });
const anyone = new Api(gateway);
const EMAIL = 'reader@buyer.example';

async function subscriber(payer?: object, given?: any) {
  const merchant = given ?? (await gateway.merchant());
  await sellPlan(merchant);
  const buy = (fields = {}) =>
    anyone.ok('POST', `/v1/payment-links/${merchant.serviceId}/payments`, {
      plan_id: 'starter',
      payer,
      ...fields,
    });
  const first = await buy();
  const page = pageAt(gateway, first.checkout_url);
  const { subscription: start } = await page.pay();
  const id = first.subscription_id;
  const sandbox = (action: string) =>
    merchant.ok('POST', `/v1/sandbox/subscriptions/${id}/${action}`);
  const payable = async () =>
    (await merchant.ok('GET', `/v1/payment-intents?subscription_id=${id}&status=pending`)).data;
  const read = () => merchant.ok('GET', `/v1/subscriptions/${id}`);
  return { merchant, id, page, start, buy, sandbox, payable, read };
}

const pageOf = ({ due_payment, early_payment }: any) =>
  pageAt(gateway, (due_payment ?? early_payment).checkout_url);

describe('a subscriber', () => {
  it("pays each period from the first payment's page", async () => {
    const { page, start, sandbox } = await subscriber();
    expect(start).toMatchObject({
      status: 'active',
      plan_name: 'Starter',
      interval: 'monthly',
      channels: ['alipay', 'wechat'],
      payment_period: { start: start.current_period_start, end: start.current_period_end },
    });
    expect(start.due_payment).toBeUndefined();
    let end = start.current_period_end;
    for (let period = 2; period <= 3; period++) {
      await sandbox('advance');
      const due = await page.subscription();
      expect(due.status).toBe('past_due');
      const { subscription } = await pageOf(due).pay();
      expect(subscription).toMatchObject({ status: 'active', payment_period: { start: end } });
      end = subscription.current_period_end;
      expect((await page.subscription()).last_paid_payment).toEqual(due.due_payment);
    }
    expect(await page.subscription()).toMatchObject({
      current_period_end: end,
      payment_period: start.payment_period,
    });
  });

  it('pays one period ahead, with one bill for two taps and none for a stale tab', async () => {
    const { merchant, id, page, start, payable } = await subscriber();
    const seen = { expected_period_end: start.current_period_end };
    const [one, two] = await Promise.all([page.do('bill', seen), page.do('bill', seen)]);
    expect(two).toEqual(one);
    expect([one.status, one.due_payment]).toEqual(['active', undefined]);
    expect(await payable()).toHaveLength(1);
    expect((await pageOf(one).pay()).subscription).toMatchObject({
      current_period_start: start.current_period_end,
      can_pay: false,
    });
    await merchant.receiver.waitFor('subscription.renewed', id);
    expect(outcome(await page.try('bill', seen))).toBe('409 invalid_state');
    expect(outcome(await page.try('bill'))).toBe('409 invalid_state');
    expect(await payable()).toEqual([]);
  });

  it('loses nothing by leaving an early bill unpaid', async () => {
    const { merchant, page, start, sandbox, payable, read } = await subscriber();
    const before = await read();
    const failed = pageOf(await page.do('bill'));
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${failed.id}/fail`);
    expect(await read()).toEqual(before);
    expect(await page.subscription()).toEqual(start);

    const open = pageOf(await page.do('bill'));
    const { status, latest_payment } = await sandbox('advance');
    expect(status).toBe('past_due');
    expect(await payable()).toMatchObject([{ id: latest_payment.id }]);
    expect((await open.read()).payment.status).toBe('cancelled');
  });

  it('keeps the running period when an early payment is refunded', async () => {
    const { merchant, id, page, start } = await subscriber();
    const early = pageOf(await page.do('bill'));
    await early.pay();
    await merchant.ok('POST', '/v1/refunds', { payment_intent_id: early.id });
    await merchant.receiver.waitFor('subscription.updated', id);
    expect(await page.subscription()).toEqual(start);
    await merchant.ok('POST', '/v1/refunds', { payment_intent_id: page.id });
    await merchant.receiver.waitFor('subscription.ended', id);
  });

  it('changes wallet for the open bill and later ones, and late money still counts', async () => {
    const { page, start, sandbox, payable } = await subscriber();
    await sandbox('advance');
    const before = await page.subscription();
    const wechat = { channel: 'wechat' };
    const [changed] = await Promise.all([page.do('channel', wechat), page.do('channel', wechat)]);
    expect(changed).toMatchObject({ ...wechat, grace_ends_at: before.grace_ends_at });
    expect(await payable()).toMatchObject([{ ...wechat, id: changed.due_payment.id }]);

    await pageOf(before).pay();
    await expect
      .poll(page.subscription)
      .toMatchObject({ status: 'active', current_period_start: start.current_period_end });
    await expect.poll(payable).toEqual([]);
    expect((await sandbox('advance')).latest_payment).toMatchObject(wechat);
  });

  it('keeps the open bill if the new wallet cannot be used', async () => {
    const { merchant, page, sandbox } = await subscriber();
    await sandbox('advance');
    const before = await page.subscription();
    expect(outcome(await page.try('channel', { channel: 'promptpay' }))).toBe(
      '400 invalid_request',
    );
    await merchant.ok('POST', '/v1/sandbox/channels/wechat/outage', { seconds: 600 });
    expect(outcome(await page.try('channel', { channel: 'wechat' }))).toBe(
      '503 channel_unavailable',
    );
    expect(await page.subscription()).toEqual(before);
  });

  it('changes wallet while their bill holds the last unit of stock', async () => {
    const { merchant, block } = await licenceSeller(gateway);
    await sellPlan(merchant, {}, { fulfillment: block() });
    await merchant.ok('PUT', '/v1/stock', { product_id: 300, variant_id: 45, quantity: 2 });
    const { page, sandbox } = await subscriber(undefined, merchant);
    await sandbox('advance');
    expect(await page.do('channel', { channel: 'wechat' })).toMatchObject({ channel: 'wechat' });
  });

  it("cancels and undoes that, but not the seller's cancellation", async () => {
    const { merchant, id, page, payable, sandbox } = await subscriber();
    await page.do('bill');
    const cancelled = await page.do('cancel');
    expect(cancelled).toMatchObject({ status: 'active', cancel_at_period_end: true });
    expect(await page.do('cancel')).toEqual(cancelled);
    expect(await payable()).toEqual([]);
    expect(outcome(await page.try('bill'))).toBe('409 invalid_state');
    expect(await page.do('resume')).toMatchObject({ cancel_at_period_end: false, can_pay: true });
    await merchant.receiver.waitFor('subscription.resumed', id);

    await page.do('cancel');
    await merchant.ok('POST', `/v1/subscriptions/${id}/cancel`);
    expect((await page.subscription()).can_resume).toBe(false);
    expect(outcome(await page.try('resume'))).toBe('409 invalid_state');
    await merchant.ok('POST', `/v1/subscriptions/${id}/resume`);
    await page.do('cancel');
    expect((await sandbox('advance')).status).toBe('cancelled');
    expect(outcome(await page.try('resume'))).toBe('409 invalid_state');
  });

  it("cannot reach another's subscription", async () => {
    const { merchant, page, buy } = await subscriber();
    for (const other of [await buy(), await merchant.paidPayment()]) {
      const path = `/v1/payment-intents/${page.id}/subscription/cancel`;
      const reply = await new Api(gateway, other.client_secret).call('POST', path);
      expect(outcome(reply)).toBe('404 not_found');
    }
    expect((await page.subscription()).cancel_at_period_end).toBe(false);
  });

  it('is mailed once before each renewal, and once when it is due', async () => {
    const { merchant, id, page, sandbox } = await subscriber({ email: EMAIL });
    await sandbox('remind');
    await sandbox('remind');
    await merchant.receiver.waitFor('subscription.renewal_coming', id);
    const { latest_payment } = await sandbox('advance');
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${latest_payment.id}/fail`);
    await merchant.receiver.waitFor('subscription.past_due', id, 2);
    await pageOf(await page.do('channel', { channel: 'wechat' })).pay();
    const kinds = ['receipt', 'renewal_coming', 'renewal_due', 'receipt'];
    for (const mail of await expectMail(merchant, kinds)) {
      expect((await pageAt(gateway, linkIn(mail)).subscription()).id).toBe(id);
    }
  });
});

describe('buying the link again', () => {
  it('looks as it does for anyone, and once paid extends the subscription of that address', async () => {
    const { merchant, id, page, start, buy } = await subscriber({ email: EMAIL });
    const view = async (email: string) => {
      const payment = await buy({ payer: { email } });
      const { subscription, masked_email, seconds_left, current_time, ...rest } = await pageAt(
        gateway,
        payment.checkout_url,
      ).read();
      const shown = { ...rest, payment: Object.keys(rest.payment) };
      return {
        payment,
        shown: { ...shown, subscription: { ...subscription, id: 0, due_payment: 0 } },
      };
    };
    const [known, unknown] = [await view(EMAIL.toUpperCase()), await view('new@buyer.example')];
    expect(known.shown).toEqual(unknown.shown);
    expect(known.payment.subscription_id).not.toBe(id);

    const second = pageAt(gateway, known.payment.checkout_url);
    const paid = await second.pay();
    expect([paid.added_to_subscription, paid.subscription]).toEqual([true, undefined]);
    expect(JSON.stringify(paid)).not.toContain(id);
    expect(outcome(await second.try('cancel'))).toBe('404 not_found');
    expect((await page.subscription()).current_period_start).toBe(start.current_period_end);
    const { event } = await merchant.receiver.waitFor(
      'subscription.merged',
      paid.payment.subscription_id,
    );
    expect(event.data.merged_into).toBe(id);
    const mail = await expectMail(merchant, ['receipt', 'receipt', 'subscription']);
    const extended = mail.find(({ kind }) => kind === 'subscription');
    expect(linkIn(extended)).toContain(page.id);
    expect(extended.text).toMatch(/was extended[^]*Paid until: /);
    expect(JSON.stringify(await page.read())).not.toContain(second.id);

    await merchant.ok('POST', '/v1/refunds', { payment_intent_id: second.id });
    await expect.poll(page.subscription).toEqual(start);
  });

  it('makes one subscription of two that are paid at once, and a new one after it has ended', async () => {
    const { merchant, id, buy } = await subscriber({ email: EMAIL });
    await merchant.ok('POST', `/v1/subscriptions/${id}/cancel`, { cancel_at_period_end: false });
    const pages = [await buy(), await buy()].map((one) => pageAt(gateway, one.checkout_url));
    const paid = await Promise.all(pages.map((page) => page.pay()));
    expect(paid.filter((one) => one.added_to_subscription)).toHaveLength(1);
    const [active, ...others] = (await merchant.ok('GET', '/v1/subscriptions?status=active')).data;
    expect(others).toEqual([]);
    expect(active.id).not.toBe(id);
    expect(Date.parse(active.current_period_start)).toBeGreaterThan(Date.now());
  });
});

describe('a merchant', () => {
  it('bills early and changes the wallet, and lists by service', async () => {
    const { merchant, id, payable } = await subscriber();
    const bill = await merchant.ok('POST', `/v1/subscriptions/${id}/bill`);
    expect(await merchant.ok('POST', `/v1/subscriptions/${id}/bill`)).toEqual(bill);
    await merchant.ok('POST', `/v1/subscriptions/${id}/channel`, { channel: 'wechat' });
    await merchant.receiver.waitFor('subscription.updated', id);
    expect(await payable()).toMatchObject([{ channel: 'wechat' }]);
    const list = async (query: string) =>
      (await merchant.ok('GET', `/v1/subscriptions?${query}`)).data;
    expect(await list(`service_id=${merchant.serviceId}&status=active`)).toMatchObject([{ id }]);
    expect(await list(`service_id=${merchant.serviceId}&status=expired`)).toEqual([]);
    expect(await list('service_id=another')).toEqual([]);
  });

  it("shows a subscription's client secrets only to a key that could cancel it", async () => {
    const { merchant, page, sandbox } = await subscriber({ email: EMAIL });
    await sandbox('advance');
    await expectMail(merchant, ['receipt', 'renewal_due']);
    const paths = [
      '/v1/payment-intents',
      `/v1/payment-intents/${page.id}/checkout`,
      '/v1/subscriptions/' + (await page.subscription()).id,
      '/v1/sandbox/mail',
    ];
    const seesSecrets = async (permissions: string[]) => {
      const { api_key } = await merchant.ok('POST', '/v1/api-keys', { permissions });
      const replies = paths.map((path) => new Api(gateway, api_key).ok('GET', path));
      return (await Promise.all(replies)).map((reply) => /_secret_/.test(JSON.stringify(reply)));
    };
    const held = ['payment_intents:write', 'deliveries:write', 'webhooks:read'];
    expect(await seesSecrets([...held, 'subscriptions:read'])).toEqual(paths.map(() => false));
    expect(await seesSecrets([...held, 'subscriptions:write'])).toEqual(paths.map(() => true));
  });
});
