import { Readable } from 'node:stream';
import { expect, onTestFinished } from 'vitest';
import { newId } from '#libs/kernel';
import { startAlipay } from '#testing/channel-simulators';
import { loopbackContext, newOrder } from '../channel.fixtures.js';
import type { ChannelContext, Credentials, Order } from '../channel.js';
import { channelIdOf } from '../order-ids.js';
import { ALIPAY } from './index.js';

export const MINUTE = 60_000;
export const DAY = 24 * 60 * MINUTE;

/** A simulator, an account there and its adapter, on one clock that only the test moves. */
export async function setUp(mode = 'key') {
  const clock = { now: Math.floor(Date.now() / 1000) * 1000 };
  const now = () => clock.now;
  const alipay = await startAlipay({ now });
  onTestFinished(() => alipay.stop());
  const credentials = await alipay.openAccount(mode);
  const context = loopbackContext(alipay.url, { now });
  const connect = (changes: Credentials = {}, more: Partial<ChannelContext> = {}) =>
    ALIPAY.connect({ ...credentials, ...changes }, { ...context, ...more });
  const channel = connect();

  async function created(fields: Partial<Order> = {}) {
    const order = newOrder('CNY', { expiresAt: clock.now + 15 * MINUTE, ...fields });
    await channel.create(order);
    return order;
  }

  async function paid(fields: Partial<Order> = {}) {
    const order = await created(fields);
    alipay.pay(order.id);
    return order;
  }

  /** An adapter whose replies are changed on their way, after Alipay has signed them. */
  const tampered = (change: (reply: string) => string) =>
    connect(
      {},
      {
        async request(request) {
          const response = await context.request(request);
          const reply = Buffer.from(change(await response.readText(1_000_000)));
          return { ...response, body: Readable.from([reply]) };
        },
      },
    );

  return { alipay, clock, credentials, context, channel, connect, created, paid, tampered };
}

export function refundOf(order: Order, value: number, reason?: string) {
  return { id: `RE${channelIdOf(newId('pi'))}`, order, amount: { value, currency: 'CNY' }, reason };
}

export function raw({ headers, body }: { headers: Record<string, string>; body: string }) {
  return { headers, body: Buffer.from(body) };
}

export function failure(subCode: string, code = '40004') {
  return () => ({ code, msg: 'Failed', sub_code: subCode });
}

export function named(name: string, message: string) {
  return { name, message: expect.stringContaining(message) };
}
