import { describe, expect, it } from 'vitest';
import { type Api, outcome, useGateway } from './harness/index.js';
import {
  type ChannelName,
  CURRENCIES,
  liveSeller,
  useSimulators,
} from './harness/live-channels.js';
import { sampleManifest } from './harness/samples.js';

const { simulators, env } = await useSimulators();
const gateway = useGateway(env);
const CHANNELS = Object.keys(CURRENCIES) as ChannelName[];
const usd = (value: number) => ({ value, currency: 'USD' });

const publishRates = (rates: object) =>
  gateway.admin.ok('PUT', '/v1/admin/fx-rates', { base: 'USD', rates });

async function settled(merchant: Api, request: object) {
  const { id } = await merchant.ok('POST', '/v1/refunds', request);
  const read = () => merchant.ok('GET', `/v1/refunds/${id}`);
  await expect.poll(async () => (await read()).status).not.toMatch(/requested|processing/);
  return read();
}

/** One merchant in each mode, with the specification's manifest on sale. */
async function bothModes(channel: ChannelName) {
  await publishRates({ CNY: '7.06215', THB: '34.4828', IDR: '16129', NOK: '10' });
  const live = await liveSeller(gateway, channel, simulators[channel]);
  const merchants = [await gateway.merchant(), live.merchant];
  for (const merchant of merchants) {
    await merchant.ok('POST', '/v1/services', {
      ...sampleManifest(merchant),
      id: merchant.serviceId,
    });
  }
  return { live, merchants };
}

describe.each(CHANNELS)('%s', (channel) => {
  const currency = CURRENCIES[channel];
  const charged =
    currency === 'CNY' ? { value: 699, rate: 7.06215 } : { value: 3414, rate: 34.4828 };

  it("sells the specification's USD price in its own currency, and refunds it, in both modes", async () => {
    const { live, merchants } = await bothModes(channel);
    for (const merchant of merchants) {
      const link = `/v1/payment-links/${merchant.serviceId}`;
      const payment = await gateway.anonymous.ok('POST', `${link}/payments`, { channel });
      expect(payment).toMatchObject({ amount: usd(99), charged: { ...charged, currency } });
      const [offer] = (await gateway.anonymous.ok('GET', link)).offers;
      expect(offer.charges).toContainEqual({ channel, ...payment.charged });

      const order = payment.id.slice('pi_'.length);
      if (payment.livemode) {
        simulators[channel].pay(order);
        expect(await live.notify(order)).toBe(true);
      } else await merchant.ok('POST', `/v1/sandbox/payment-intents/${payment.id}/pay`);
      expect(await merchant.ok('GET', `/v1/payment-intents/${payment.id}`)).toMatchObject({
        status: 'succeeded',
        settlement: usd(99),
        funds_held_by: payment.livemode ? 'merchant' : 'operator',
      });

      const refund = await settled(merchant, { payment_intent_id: payment.id, amount: usd(33) });
      expect(refund).toMatchObject({
        status: channel === 'promptpay' ? 'requires_action' : 'succeeded',
        charged: { value: charged.value / 3, currency },
      });
      if (channel === 'promptpay') expect(refund.action_needed).toContain('11.38 THB');
    }
  });
});

it('accepts in the sandbox what it accepts in live mode, and nothing else', async () => {
  const { merchants } = await bothModes('alipay');
  const cases = [
    [10_000_000_000, 'CNY', '201'],
    [10_000_000_001, 'CNY', '422 channel_refused'],
    [2_000_000_000, 'USD', '422 channel_refused'],
    [100, 'IDR', '422 channel_refused'],
    [100, 'NOK', '201'],
    [100, 'ISK', '422 rate_unavailable'],
  ] as const;
  for (const merchant of merchants) {
    for (const [value, currency, expected] of cases) {
      const request = merchant.paymentRequest({ amount: { value, currency } });
      const reply = await merchant.call('POST', '/v1/payment-intents', request);
      expect(outcome(reply), `${value} ${currency}`).toBe(expected);
    }
  }
});

it('tells the merchant why a service cannot be paid for, until it can', async () => {
  await publishRates({ THB: '34.4828' });
  const { merchant, account } = await liveSeller(gateway, 'alipay', simulators.alipay);
  const id = merchant.serviceId;
  const terms = { id, settlement_currency: 'USD', accepted_channels: ['alipay'] };
  const one_time = [{ id: 'one', amount: 99, currency: 'USD' }];
  const saved = await merchant.ok('POST', '/v1/services', { ...terms, pricing: { one_time } });
  const message = expect.stringContaining('no current rate from USD to CNY');
  expect(saved).toMatchObject({
    payable: false,
    problems: [{ code: 'rate_unavailable', message, channel: 'alipay', price_id: 'one' }],
  });
  const { offers } = await gateway.anonymous.ok('GET', `/v1/payment-links/${id}`);
  expect(offers).toMatchObject([{ channels: [] }]);

  await publishRates({ CNY: '7' });
  const listed = async () => (await merchant.ok('GET', '/v1/services')).data;
  expect(await listed()).toMatchObject([{ payable: true, problems: [] }]);
  await merchant.ok('DELETE', `/v1/channels/${account.id}`);
  expect(await listed()).toMatchObject([
    { payable: false, problems: [{ code: 'channel_not_configured', channel: 'alipay' }] },
  ]);
});
