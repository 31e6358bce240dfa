import { onTestFinished } from 'vitest';
import { newId } from '#libs/kernel';
import { CidrList, OutboundClient } from '#libs/runtime/outbound';
import { unknownIfBroken } from './channel-errors.js';
import type { ChannelContext, Order } from './channel.js';
import { channelIdOf } from './order-ids.js';

/** A context for the current test, which can reach 127.0.0.1 and nothing else. */
export function loopbackContext(
  baseUrl: string,
  more: Partial<ChannelContext> = {},
): ChannelContext {
  const client = new OutboundClient({
    allowPublic: false,
    allowed: CidrList.parse('127.0.0.1/32'),
  });
  onTestFinished(() => client.close());
  const limits = { maxRedirects: 0, idleTimeoutMs: 30_000, totalTimeoutMs: 30_000 };
  return {
    baseUrl,
    notifyUrl: `${baseUrl}/nobody-listens`,
    request: (request) =>
      client.request({ ...limits, ...request }).catch((error) => {
        throw unknownIfBroken(error);
      }),
    now: Date.now,
    ...more,
  };
}

export function newOrder(currency: string, fields: Partial<Order> = {}): Order {
  const createdAt = Date.now();
  const times = { createdAt, expiresAt: createdAt + 900_000 };
  return {
    id: channelIdOf(newId('pi')),
    amount: { value: 699, currency },
    description: '野外指南 & 100% = a/b',
    ...times,
    ...fields,
  };
}
