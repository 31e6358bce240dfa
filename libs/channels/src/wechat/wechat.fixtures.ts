import { expect, onTestFinished } from 'vitest';
import { startWeChat } from '#testing/channel-simulators';
import { loopbackContext, newOrder } from '../channel.fixtures.js';
import type { Credentials, Order, RefundOrder } from '../channel.js';
import { WECHAT } from './index.js';

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;

/** An account at a simulator of its own. Both sides read one clock, which moves only when told. */
export async function setUp(mode = 'public_key') {
  const clock = { now: Math.floor(Date.now() / 1000) * 1000 };
  const now = () => clock.now;
  const wechat = await startWeChat({ now });
  onTestFinished(() => wechat.stop());
  const credentials = await wechat.openAccount(mode);
  const context = loopbackContext(wechat.url, { now });
  const connect = (using: Credentials = credentials) => WECHAT.connect(using, context);
  const channel = connect();
  const opened = async (fields: Partial<Order> = {}) => {
    const order = newOrder('CNY', fields);
    await channel.create(order);
    return order;
  };
  const paid = async (options: Parameters<typeof wechat.pay>[1] = {}) => {
    const order = await opened();
    wechat.pay(order.id, options);
    return order;
  };
  const account = wechat.account(credentials.mchid!);
  return { wechat, account, clock, credentials, context, connect, channel, opened, paid };
}

export function refundOf(order: Order, value: number, reason?: string): RefundOrder {
  return { id: `RF${newOrder('CNY').id}`, order, amount: { value, currency: 'CNY' }, reason };
}

export function raw({ headers, body }: { headers: Record<string, string>; body: string }) {
  return { headers, body: Buffer.from(body) };
}

export function failure(name: string, text: string) {
  return { name, message: expect.stringContaining(text) };
}
