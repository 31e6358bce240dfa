import { describe, expect, it } from 'vitest';
import { DAY_MS } from '#libs/kernel';
import { outcome, useGateway } from './harness/index.js';
import {
  type ChannelName,
  CURRENCIES,
  liveSeller,
  useSimulators,
} from './harness/live-channels.js';
import { eventTypesOf } from './harness/stored.js';

const { simulators, env } = await useSimulators();
const gateway = useGateway(env);

type Shop = Awaited<ReturnType<typeof liveSeller>>;

const healthOf = async ({ merchant, account }: Shop) =>
  (await merchant.ok('GET', '/v1/channels/health')).data.find(
    ({ channel }) => channel === account.channel,
  );
const pathOf = ({ account }: Shop) => `/v1/channels/${account.id}`;
const change = (shop: Shop, body: object) => shop.merchant.ok('PATCH', pathOf(shop), body);
const sell = (shop: Shop) => shop.merchant.call('POST', '/v1/payment-intents', shop.request());

async function refund({ merchant }: Shop, { id }: { id: string }, until: string) {
  const made = await merchant.ok('POST', '/v1/refunds', { payment_intent_id: id });
  return (await merchant.receiver.waitFor(until, made.id)).event.data;
}

describe.each(Object.keys(CURRENCIES) as ChannelName[])('the health of %s', (channel) => {
  const simulator = simulators[channel];

  it('is unverified, with the cause, until the channel first answers', async () => {
    simulator.failNext('query', 'error', 1000);
    const shop = await liveSeller(gateway, channel, simulator);
    simulator.failNext('query', 'error', 0);
    expect(shop.account).toMatchObject({ verified: false, refused: false });
    expect(await healthOf(shop)).toMatchObject({
      status: 'unverified',
      cause: shop.account.verification_error,
    });

    await shop.paid();
    expect((await healthOf(shop)).status).toBe('up');
    expect(await shop.merchant.ok('GET', pathOf(shop))).toMatchObject({ verified: true });
  });

  it('is down, with the cause, from a refusal of the credentials until they work', async () => {
    const shop = await liveSeller(gateway, channel, simulator);
    const restore = simulator.suspendAccount(shop.credentials);
    const replies = await Promise.all([sell(shop), sell(shop), sell(shop)]);
    expect(replies.map(outcome)).toEqual(Array(3).fill('422 channel_refused'));
    const { status, cause } = await healthOf(shop);
    expect([status, cause]).toEqual(['down', expect.stringContaining('Check')]);
    expect(await shop.merchant.ok('GET', pathOf(shop))).toMatchObject({
      verified: false,
      refused: true,
      verification_error: cause,
    });

    restore();
    await shop.paid();
    expect((await healthOf(shop)).status).toBe('degraded');
    expect(await eventTypesOf(gateway, `channels-${shop.merchant.account.id}`)).toEqual([
      'ChannelAccountSaved',
      'ChannelAccountRefused',
      'ChannelAccountVerified',
    ]);
  });
});

describe('an update', () => {
  it('that is mistyped leaves the account up', async () => {
    const shop = await liveSeller(gateway, 'wechat', simulators.wechat);
    const credentials = { mchid: '1230000109' };
    const reply = await shop.merchant.call('PATCH', pathOf(shop), { credentials });
    expect(outcome(reply)).toBe('400 invalid_credentials');
    expect(await shop.merchant.ok('GET', pathOf(shop))).toEqual(shop.account);
    expect((await healthOf(shop)).status).toBe('up');
  });

  it('clears an optional field and the notify URL, but no required field', async () => {
    const shop = await liveSeller(gateway, 'alipay', simulators.alipay);
    const { app_id, seller_id } = shop.credentials;
    expect(shop.account.public_credentials).toEqual({ app_id, seller_id });
    await change(shop, { notify_url: shop.merchant.receiver.url });

    const cleared = await change(shop, {
      credentials: { seller_id: '' },
      notify_url: shop.account.notice_url,
    });
    expect(cleared.public_credentials).toEqual({ app_id });
    expect(cleared.notify_url).toBe(cleared.notice_url);
    const credentials = { private_key: '' };
    const { body } = await shop.merchant.call('PATCH', pathOf(shop), { credentials });
    expect(body.error.details.field).toBe('credentials.private_key');
  });

  it.each(['alipay', 'wechat'] as const)(
    'changes the id at %s, and each payment is refunded through its own account',
    async (channel) => {
      const simulator = simulators[channel];
      const shop = await liveSeller(gateway, channel, simulator);
      const [before, open, last] = [await shop.paid(), await shop.open(), await shop.paid()];
      const credentials = await simulator.openAccount();
      // The second is the retry of a client that lost the reply.
      for (let tries = 0; tries < 2; tries++) {
        expect(await change(shop, { credentials })).toMatchObject({
          id: shop.account.id,
          account: credentials.app_id ?? credentials.mchid,
        });
      }
      expect((await shop.merchant.ok('GET', '/v1/channels')).data).toHaveLength(1);
      simulator.pay(open.order);
      expect(await shop.notify(open.order)).toBe(true);

      // A simulator refunds an order only for the account that has it.
      for (const payment of [before, open, await shop.paid()]) {
        await refund(shop, payment, 'refund.succeeded');
        expect(simulator.refundedOf(payment.order)).toBe(699);
      }
      await shop.merchant.ok('DELETE', pathOf(shop));
      await refund(shop, last, 'refund.requires_action');
      expect(simulator.refundedOf(last.order)).toBe(0);
    },
  );

  it('leaves a refund to the merchant at once if the earlier account no longer works', async () => {
    const shop = await liveSeller(gateway, 'alipay', simulators.alipay);
    const payment = await shop.paid();
    await change(shop, { credentials: await simulators.alipay.openAccount() });
    simulators.alipay.suspendAccount(shop.credentials);
    const { action_needed } = await refund(shop, payment, 'refund.requires_action');
    expect(action_needed).toContain(shop.account.account);
    expect((await healthOf(shop)).status).not.toBe('down');
  });
});

it('shows credentials that a check found refused as down, also a month later', async () => {
  const shop = await liveSeller(gateway, 'promptpay', simulators.promptpay);
  const restore = simulators.promptpay.suspendAccount(shop.credentials);
  expect(outcome(await shop.merchant.call('PATCH', pathOf(shop), {}))).toBe(
    '400 invalid_credentials',
  );
  await gateway.stop();
  await gateway.start({ clockShiftMs: 30 * DAY_MS });
  expect(await healthOf(shop)).toMatchObject({
    status: 'down',
    cause: expect.stringContaining('The API key is not known'),
  });

  restore();
  expect(await change(shop, {})).toMatchObject({ verified: true, refused: false });
  expect((await healthOf(shop)).status).toBe('up');
});
