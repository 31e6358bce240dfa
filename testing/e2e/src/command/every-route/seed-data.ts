import { expect } from 'vitest';
import { DAY_MS } from '#libs/kernel';
import type { ChannelSimulator } from '#testing/channel-simulators';
import type { TestGateway } from '../../harness/gateway.js';
import { liveSeller } from '../../harness/live-channels.js';
import type { TestMerchant } from '../../harness/merchant.js';
import { Receiver } from '../../harness/receiver.js';
import { newEndpoint } from '../../harness/samples.js';
import { createMarkedSecrets } from './marked-secrets.js';
import { sessionsAt } from './sessions.js';

/** An empty setting would count as unset, and so allow loopback. */
const NO_ADDRESSES = ',';
export const CLOCK_SHIFT_MS = 3 * DAY_MS;

export type SeedData = Awaited<ReturnType<typeof createSeedData>>;

/** Its calls keep waiting, whether or not the gateway may call loopback. */
async function newFailingEndpoint(merchant: TestMerchant) {
  const receiver = await Receiver.start();
  receiver.answer = (_, response) => response.writeHead(500).end();
  return merchant.ok('POST', '/v1/webhook-endpoints', {
    url: receiver.url,
    enabled_events: ['payment_intent.succeeded'],
  });
}

/**
 * Starts the gateway twice. First it makes what takes time or a call to one of the test's servers.
 * Then, three days later, it may call no address at all, whatever URL is generated for it.
 */
export async function createSeedData(gateway: TestGateway, bank: ChannelSimulator) {
  await gateway.start();
  // Outages, sessions and the like are tried on `other`, where they spoil no other operation.
  const [merchant, other] = [await gateway.merchant(), await gateway.merchant()];
  merchant.receiver.answer = (_, response) => response.end('Thanks');
  const { cursor } = await merchant.ok('GET', '/v1/events');
  const marked = await createMarkedSecrets(merchant);
  const endpoints = await Promise.all([1, 2, 3].map(() => newEndpoint(merchant)));
  const failingEndpoint = await newFailingEndpoint(merchant);
  const live = await liveSeller(gateway, 'promptpay', bank);
  const livePayment = await live.paid();
  const leaving = await liveSeller(gateway, 'promptpay', bank);
  await merchant.ok('PATCH', '/v1/merchant/settlement', {
    preferred_settlement_currency: 'USD',
    auto_withdrawal: true,
    withdrawal_threshold: { value: 10_000, currency: 'USD' },
  });
  const sale = await merchant.paidPayment({ amount: { value: 20_000, currency: 'USD' } });
  const { event } = await merchant.receiver.waitFor('payment_intent.succeeded', sale.id);
  await gateway.stop();

  await gateway.start({
    env: { ITPAY_OUTBOUND_ALLOW: NO_ADDRESSES },
    clockShiftMs: CLOCK_SHIFT_MS,
  });
  const endpoint = { url: merchant.receiver.url, enabled_events: ['*'] };
  const { body } = await merchant.call('POST', '/v1/webhook-endpoints', endpoint);
  expect(body.error?.details, 'a refusal of loopback').toMatchObject({ field: 'url' });
  const withdrawals = async () => (await merchant.ok('GET', '/v1/withdrawals')).data;
  await expect.poll(withdrawals, { interval: 100 }).toHaveLength(1);
  const [withdrawal] = await withdrawals();
  const notice = bank.noticeOf(livePayment.order);
  const sessionOf = sessionsAt(gateway);
  return {
    sessionOf,
    merchant,
    other,
    endpoints,
    failingEndpoint,
    marked,
    cursor,
    live,
    livePayment,
    leaving,
    notice,
    sale,
    event,
    withdrawal,
  };
}
