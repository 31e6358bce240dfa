import { parse } from 'promptparse';
import { describe, expect, inject, it } from 'vitest';
import { ADMIN_TOKEN, Api, outcome, useGateway } from './harness/index.js';
import {
  type ChannelName,
  CURRENCIES,
  liveSeller,
  useSimulators,
} from './harness/live-channels.js';
import { expectRefused } from './harness/refusals.js';
import { scenario } from './harness/scenario.js';
import { eventTypesOf, waitForEvent } from './harness/stored.js';

const { simulators, env } = await useSimulators();
const gateway = useGateway({
  ...env,
  ITPAY_CHANNEL_POLL_SECONDS: '1',
  ITPAY_CHANNEL_TIMEOUT_SECONDS: '3',
});
const PAID = 'payment_intent.succeeded';

const healthOf = async ({ merchant }: any, name: string) =>
  (await merchant.ok('GET', '/v1/channels/health')).data.find(({ channel }) => channel === name);

describe.each(Object.keys(CURRENCIES) as ChannelName[])('%s', (channel) => {
  const simulator = simulators[channel];
  const shared = scenario(() => liveSeller(gateway, channel, simulator));

  it('is paid, and acknowledges the notice once that is stored', async () => {
    const shop = await shared();
    expect(shop.account).toMatchObject({ channel, status: 'active', verified: true });
    const { id, order, qr_code } = await shop.open({ description: '野外指南 & 100% = a/b 😀' });
    if (channel === 'promptpay') expect(parse(qr_code, true)?.getTagValue('54')).toBe('6.99');
    else expect(qr_code).toMatch(/^(https|weixin):\/\//);
    simulator.pay(order);
    expect(await shop.notify(order)).toBe(true);
    expect(await shop.read(id)).toMatchObject({
      status: 'succeeded',
      late: false,
      livemode: true,
      channel_transaction_id: expect.any(String),
    });
    await shop.merchant.receiver.waitFor(PAID, id);
    await shop.merchant.readyDelivery(undefined, { payment_intent_id: id });
  });

  it('opens the order only once the payer has chosen the wallet, and refunds it there', async () => {
    const shop = await shared();
    const { id, order, client_secret } = await shop.open({ channel: undefined });
    expect(simulator.callsAbout(order)).toEqual([]);
    const payer = new Api(gateway, client_secret);
    const path = `/v1/payment-intents/${id}`;
    expect((await payer.ok('GET', `${path}/checkout`)).channels).toEqual([{ channel }]);
    const unconnected = { channel: channel === 'alipay' ? 'wechat' : 'alipay' };
    expect(outcome(await payer.call('POST', `${path}/channel`, unconnected))).toBe(
      '422 channel_not_configured',
    );
    expect((await payer.ok('POST', `${path}/channel`, { channel })).qr_code).not.toBe('');
    await expect.poll(() => simulator.callsAbout(order)).toContain('query');
    simulator.pay(order);
    expect((await shop.merchant.receiver.waitFor(PAID, id)).event.data).toMatchObject({ channel });
    const refund = await shop.merchant.ok('POST', '/v1/refunds', { payment_intent_id: id });
    const ending = channel === 'promptpay' ? 'refund.requires_action' : 'refund.succeeded';
    await shop.merchant.receiver.waitFor(ending, refund.id);
  });

  it('finds a payment whose notice is lost', async () => {
    const shop = await shared();
    const { id, order } = await shop.open();
    await expect.poll(() => simulator.callsAbout(order)).toContain('query');
    simulator.pay(order);
    await shop.merchant.receiver.waitFor(PAID, id);
  });

  it('acknowledges a repeated notice, and changes nothing', async () => {
    const shop = await shared();
    const { id, order } = await shop.open();
    simulator.pay(order);
    expect(await Promise.all([1, 2, 3, 4].map(() => shop.notify(order)))).toEqual(
      Array(4).fill(true),
    );
    expect(await eventTypesOf(gateway, `payment-${id}`)).toEqual([
      'PaymentCreated',
      'PaymentSucceeded',
      'WebhookRaised',
    ]);
  });

  it("refuses a forged notice, and a true one at another merchant's door", async () => {
    const [shop, stranger] = [await shared(), await liveSeller(gateway, channel, simulator)];
    const { id, order } = await shop.open();
    expect(await shop.notify(order, { forged: true })).toBe(false);
    expect((await shop.read(id)).status).toBe('pending');
    simulator.pay(order);
    expect(await shop.notify(order, {}, stranger.account.notice_url)).toBe(false);
    expect(await healthOf(stranger, channel)).toMatchObject({
      status: 'up',
      errors: { bad_notice: 1 },
    });
  });

  it('does not take the wrong amount for payment, and tells the merchant', async () => {
    const shop = await shared();
    const { id, order } = await shop.open();
    simulator.pay(order, { value: 1 });
    expect([await shop.notify(order), await shop.notify(order)]).toEqual([false, false]);
    const { data } = (await shop.merchant.receiver.waitFor('payment_intent.unexpected_money', id))
      .event;
    expect(data).toMatchObject({
      status: 'pending',
      unexpected_money: [{ reason: 'wrong_amount', amount: { value: 1 } }],
    });
    expect(await shop.read(id)).toEqual(data);
  });

  it('closes an expired order where it can, and honours late money all the same', async () => {
    const shop = await shared();
    const { id, order } = await shop.open({ expires_in: 2 });
    simulator.scan(order);
    await shop.merchant.receiver.waitFor('payment_intent.expired', id);
    if (channel !== 'promptpay') {
      await waitForEvent(gateway, `payment-${id}`, 'ChannelOrderEnded');
      expect(simulator.isClosed(order)).toBe(true);
    }
    simulator.pay(order);
    expect(await shop.notify(order)).toBe(true);
    expect((await shop.merchant.receiver.waitFor(PAID, id)).event.data.late).toBe(true);
    const { data } = await shop.merchant.ok('GET', '/v1/reconciliation/ledger?limit=100');
    expect(JSON.stringify(data)).toContain(id);
  });

  it('asks again with the same id when a reply is lost', async () => {
    const shop = await shared();
    simulator.failNext('create', 'lostReply', 1);
    const { id, order } = await shop.paid();
    expect(
      simulator
        .callsAbout(order)
        .filter((call, at, all) => call !== all[at - 1])
        .slice(0, 3),
    ).toEqual(['create', 'query', 'create']);
    expect((await shop.read(id)).status).toBe('succeeded');
  });

  it('answers 503 in an outage, shows it in its health, and recovers', async () => {
    const shop = await liveSeller(gateway, channel, simulator);
    simulator.failNext('create', 'error', 3);
    simulator.failNext('query', 'error', 1000);
    const reply = shop.merchant.call('POST', '/v1/payment-intents', shop.request());
    await expectRefused(gateway, [reply, '503 channel_unavailable']);
    simulator.failNext('query', 'error', 0);
    expect((await reply).body.error.alternatives).toEqual([]);
    expect(await healthOf(shop, channel)).toMatchObject({
      status: 'down',
      success_rate: null,
      errors: { unknown: 5 },
      last_error: { operation: 'create' },
    });

    await shop.paid();
    await shop.merchant.ok('POST', `/v1/payment-intents/${(await shop.open()).id}/cancel`);
    expect(await healthOf(shop, channel)).toMatchObject({ status: 'degraded', success_rate: 0.5 });
  });

  if (channel !== 'promptpay')
    it('refunds once although a reply is lost, and then takes the notice again', async () => {
      const shop = await shared();
      const { id, order } = await shop.paid();
      const refund = (value: number) =>
        shop.merchant.ok('POST', '/v1/refunds', {
          payment_intent_id: id,
          amount: { value, currency: 'CNY' },
        });
      simulator.failNext('refund', 'lostReply', 1);
      await shop.merchant.receiver.waitFor('refund.succeeded', (await refund(200)).id);
      expect(simulator.refundedOf(order)).toBe(200);
      await shop.merchant.receiver.waitFor('refund.succeeded', (await refund(499)).id);
      const refunded = await shop.read(id);
      expect([simulator.refundedOf(order), refunded.amount_refunded]).toEqual([699, 699]);
      expect(await shop.notify(order)).toBe(true);
      expect(await shop.read(id)).toEqual(refunded);
    });

  if (channel === 'promptpay')
    it('leaves a refund to the merchant, and revokes when it is recorded', async () => {
      const { merchant, paid } = await shared();
      const { id: payment_intent_id } = await paid();
      const delivery = await merchant.readyDelivery(undefined, { payment_intent_id });
      const { id } = await merchant.ok('POST', '/v1/refunds', { payment_intent_id });
      expect(
        (await merchant.receiver.waitFor('refund.requires_action', id)).event.data,
      ).toHaveProperty('action_needed');
      expect((await merchant.delivery(delivery.id)).status).toBe('ready');
      const record = (body: object) => merchant.call('POST', `/v1/refunds/${id}/record`, body);
      expect((await record({ reference: 'TRF-1' })).body).toMatchObject({
        status: 'succeeded',
        manual_reference: 'TRF-1',
      });
      expect(outcome(await record({ status: 'failed' }))).toBe('409 invalid_state');
      expect((await merchant.delivery(delivery.id)).status).toBe('revoked');
    });
});

it.each(['alipay', 'wechat'] as const)(
  'takes a payment at %s in certificate mode',
  async (channel) => {
    const shop = await liveSeller(gateway, channel, simulators[channel], 'certificate');
    const { order } = await shop.open();
    simulators[channel].pay(order);
    expect([shop.account.mode, await shop.notify(order)]).toEqual([
      expect.stringContaining('certificate'),
      true,
    ]);
  },
);

describe('an account', () => {
  it("is refused with all that the specification's sample lacks, and cannot name a base URL", async () => {
    const { merchant, credentials, request } = await liveSeller(
      gateway,
      'wechat',
      simulators.wechat,
    );
    const connect = (fields: object, api = merchant) =>
      api.call('POST', '/v1/channels', { channel: 'wechat', credentials, ...fields });
    const sample = {
      mchid: '1230000109',
      appid: 'wx1234567890abcdef',
      api_certificate_pem: '-----BEGIN PRIVATE KEY-----\n...\n-----END PRIVATE KEY-----',
      apiv3_key: '32bytestringfortest...',
    };
    const lacking = connect({ credentials: sample });
    await expectRefused(
      gateway,
      [lacking, '400 invalid_credentials', 'serial'],
      [
        connect({ credentials: { ...credentials, mchid: '1230000109' } }),
        '400 invalid_credentials',
        'turned the credentials down',
      ],
      [
        connect({ credentials: { ...credentials, base_url: merchant.receiver.url } }),
        '400 invalid_credentials',
        'base_url',
      ],
      [connect({ base_url: merchant.receiver.url }), '400 invalid_request', 'base_url'],
      [connect({}, await gateway.merchant()), '403 live_mode_only'],
      [
        merchant.call('POST', '/v1/payment-intents', request({ channel: 'alipay' })),
        '422 channel_not_configured',
      ],
    );
    expect((await lacking).body.error.details.fields).toEqual(
      expect.arrayContaining(['credentials.api_certificate_pem', 'credentials.apiv3_key']),
    );
  });

  it('is updated and removed by its owner alone, and never shows its credentials', async () => {
    const shop = await liveSeller(gateway, 'wechat', simulators.wechat);
    const { merchant, account, credentials } = shop;
    const path = `/v1/channels/${account.id}`;
    const stranger = (await liveSeller(gateway, 'promptpay', simulators.promptpay)).merchant;
    await expectRefused(
      gateway,
      ...['GET', 'PATCH', 'DELETE'].map(
        (method) => [stranger.call(method, path), '404 not_found'] as any,
      ),
    );

    const asPasted = credentials
      .api_certificate_pem!.replace(/-----.*-----/g, '')
      .replaceAll('\n', '\r\n');
    const notify_url = `${merchant.receiver.url}/wechat`;
    // Sent together, so that neither is stored when the other is read.
    await Promise.all([
      merchant.ok('PATCH', path, { notify_url }),
      merchant.ok('PATCH', path, { credentials: { api_certificate_pem: asPasted } }),
    ]);
    const updated = await merchant.ok('GET', path);
    expect(updated).toMatchObject({ id: account.id, verified: true, notify_url });
    const [open, paid] = [await shop.open(), await shop.open()];
    expect(simulators.wechat.notifyUrlOf(open.order)).toBe(notify_url);
    const listed = await merchant.ok('GET', '/v1/channels');
    expect(listed.data).toEqual([updated]);

    expect((await merchant.ok('DELETE', path)).status).toBe('removed');
    expect(outcome(await merchant.call('POST', '/v1/payment-intents', shop.request()))).toBe(
      '422 channel_not_configured',
    );
    simulators.wechat.pay(paid.order);
    expect(await shop.notify(paid.order, {}, account.notice_url)).toBe(true);
    const refund = await merchant.ok('POST', '/v1/refunds', { payment_intent_id: paid.id });
    await merchant.receiver.waitFor('refund.requires_action', refund.id);

    const everything = JSON.stringify([
      account,
      listed,
      await gateway.installation.events(),
      gateway.log(),
    ]);
    for (const secret of [credentials.apiv3_key!, /\S{40}/.exec(asPasted.slice(300))![0]]) {
      expect(everything).not.toContain(secret);
    }
  });
});

it('gives the sandbox a PromptPay code that parses strictly', async () => {
  const merchant = await gateway.merchant();
  await merchant.ok('POST', '/v1/services', {
    id: merchant.serviceId,
    accepted_channels: ['promptpay'],
  });
  const { qr_code } = await merchant.createPayment({
    channel: 'promptpay',
    amount: { value: 12_050, currency: 'THB' },
  });
  expect(parse(qr_code, true)?.getTagValue('54')).toBe('120.50');
});

if (!inject('sharedServers'))
  it('counts calls in metrics, which only the operator reads', async () => {
    await (await liveSeller(gateway, 'alipay', simulators.alipay)).paid();
    expect((await fetch(`${gateway.url}/metrics`)).status).toBe(401);
    const metrics = await fetch(`${gateway.url}/metrics`, {
      headers: { authorization: `Bearer ${ADMIN_TOKEN}` },
    });
    expect(await metrics.text()).toMatch(
      /^itpay_channel_calls_total\{channel="alipay",mode="live",operation="create",outcome="ok",.*\} [1-9]/m,
    );
  });
