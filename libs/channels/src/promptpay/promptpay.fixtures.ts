import { onTestFinished } from 'vitest';
import { type ScbOptions, startScb } from '#testing/channel-simulators';
import { loopbackContext, newOrder } from '../channel.fixtures.js';
import type { ChannelContext, Order } from '../channel.js';
import { PROMPTPAY } from './index.js';

export const MINUTE = 60_000;
export const DAY = 86_400_000;
export const bangkok = (time: string) => Date.parse(`${time}+07:00`);

interface Exchange {
  status: number;
  json: any;
}

/** A bank, an account there and its channel, all on one clock that the test moves. */
export async function connectToScb(options: ScbOptions & { mode?: string; at?: string } = {}) {
  const clock = { time: bangkok(options.at ?? '2026-03-10T12:00:00') };
  const now = () => clock.time;
  const scb = await startScb({ now, ...options });
  onTestFinished(() => scb.stop());
  const credentials = await scb.openAccount(options.mode);
  const context = loopbackContext(scb.url, { now });
  const connect = (changes = {}, more: Partial<ChannelContext> = {}) =>
    PROMPTPAY.connect({ ...credentials, ...changes }, { ...context, ...more });
  const channel = connect();
  const order = (fields: Partial<Order> = {}) =>
    newOrder('THB', { createdAt: now(), expiresAt: now() + 15 * MINUTE, ...fields });

  async function opened(fields: Partial<Order> = {}) {
    const created = order(fields);
    await channel.create(created);
    return created;
  }

  /** A channel that gets the bank's replies from that path only after `alter` has had them. */
  function altered(path: string, alter: (reply: Exchange) => void) {
    const request: ChannelContext['request'] = async (call) => {
      const response = await context.request(call);
      if (!call.url.includes(path)) return response;
      const reply = { status: response.status, json: JSON.parse(await response.readText(65_536)) };
      alter(reply);
      async function* body() {
        yield Buffer.from(typeof reply.json === 'string' ? reply.json : JSON.stringify(reply.json));
      }
      return { ...response, status: reply.status, body: body() };
    };
    return connect({}, { request });
  }

  return { scb, clock, credentials, context, connect, channel, order, opened, altered };
}
