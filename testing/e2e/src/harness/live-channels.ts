import { afterAll } from 'vitest';
import {
  type ChannelSimulator,
  startAlipay,
  startScb,
  startWeChat,
} from '#testing/channel-simulators';
import type { TestGateway } from './gateway.js';
import { TestMerchant } from './merchant.js';
import { Receiver } from './receiver.js';

export const CURRENCIES = { alipay: 'CNY', wechat: 'CNY', promptpay: 'THB' };
export type ChannelName = keyof typeof CURRENCIES;

/** A simulator of each channel for one test file, and the settings that point a gateway at them. */
export async function useSimulators(clock?: { now(): number }) {
  const [alipay, wechat, promptpay] = await Promise.all([
    startAlipay(clock),
    startWeChat(clock),
    startScb(clock),
  ]);
  const simulators = { alipay, wechat, promptpay };
  afterAll(() => Promise.all(Object.values(simulators).map((simulator) => simulator.stop())));
  const urls = Object.entries(simulators).map(([name, { url }]) => `${name}=${url}`);
  return {
    simulators,
    env: { ITPAY_CHANNEL_URLS: urls.join(), ITPAY_CHANNEL_RETRY_SECONDS: '0.1,0.2' },
  };
}

/** A new merchant in live mode, with an account at that channel. It settles in the channel's currency. */
export async function liveSeller(
  gateway: Pick<TestGateway, 'url' | 'admin'>,
  channel: ChannelName,
  simulator: ChannelSimulator,
  mode?: string,
) {
  const created = await gateway.admin.ok('POST', '/v1/merchants', { name: 'Live shop' });
  const merchant = await TestMerchant.open(gateway, created, 'live', await Receiver.start());
  const currency = CURRENCIES[channel];
  await merchant.ok('POST', '/v1/services', {
    id: merchant.serviceId,
    accepted_channels: Object.keys(CURRENCIES),
    settlement_currency: currency,
  });
  const credentials = await simulator.openAccount(mode);
  const account = await merchant.ok('POST', '/v1/channels', { channel, credentials });
  const request = (fields?: object) =>
    merchant.paymentRequest({ channel, amount: { value: 699, currency }, ...fields });

  async function open(fields?: object) {
    const payment = await merchant.ok('POST', '/v1/payment-intents', request(fields));
    return { ...payment, order: payment.id.slice('pi_'.length) as string };
  }

  /** Sends the order's notice as the channel would, and resolves with whether it was acknowledged. */
  async function notify(
    order: string,
    options?: { forged?: boolean },
    url = simulator.notifyUrlOf(order) ?? account.notice_url,
  ) {
    const response = await fetch(url, { method: 'POST', ...simulator.noticeOf(order, options) });
    return simulator.isAcknowledgement(response.status, await response.text());
  }

  async function paid(fields?: object) {
    const payment = await open(fields);
    simulator.pay(payment.order);
    await notify(payment.order);
    return payment;
  }

  const read = (id: string) => merchant.ok('GET', `/v1/payment-intents/${id}`);
  return { merchant, account, credentials, request, open, notify, paid, read };
}
