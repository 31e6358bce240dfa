import { expect, it } from 'vitest';
import { DAY_MS, timestamp } from '#libs/kernel';
import { SandboxChannel } from './sandbox-channel.js';

it.each([
  ['wechat', 49, 365, 'succeeded'],
  ['wechat', 50, 0, 'failed'],
  ['wechat', 0, 366, 'failed'],
  ['alipay', 50, 365, 'succeeded'],
  ['alipay', 0, 366, 'failed'],
  ['promptpay', 0, 0, 'manual'],
])('refunds as %s does after %i refunds and %i days: %s', async (name, earlier, days, status) => {
  const refunds = [...Array(earlier).fill({ status: 'succeeded' }), { status: 'failed' }];
  const payment: any = { refunds, succeededAt: timestamp(0) };
  const clock: any = { now: () => days * DAY_MS };
  const channel = new SandboxChannel(name, async () => false, clock, payment);
  const refund: any = { amount: { value: 1, currency: 'THB' } };
  expect(await channel.refund(refund)).toMatchObject({ status });
});
