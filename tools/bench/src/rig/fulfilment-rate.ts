import assert from 'node:assert/strict';
import { secondsFor } from '../figures.js';
import { PAYMENTS_AT_ONCE, type Shop } from './shop.js';
import { cpuMs, untilIdle } from './usage.js';
import { mapConcurrently } from './waiting.js';

const BUYERS_AT_ONCE = 128;

export interface FulfilmentRate {
  perSecond: number;
  /** For each process, with the work that follows the last webhook. */
  cpuMsEach: number[];
}

/** Whole fulfilments, for payments that are made beforehand. */
export async function fulfilmentRate(
  shop: Shop,
  pids: number[],
  count: number,
  { buyers = BUYERS_AT_ONCE, resting = pids } = {},
): Promise<FulfilmentRate> {
  const delivered = (): Promise<number> => shop.count('/v1/deliveries?status=delivered');
  const payments = await shop.paidPayments(count, Math.min(buyers, PAYMENTS_AT_ONCE));
  await untilIdle(...resting);
  const deliveredBefore = await delivered();
  const cpuBefore = pids.map(cpuMs);
  const seconds = await secondsFor(async () => {
    await mapConcurrently(payments, buyers, (id) => shop.fulfil(id));
    // A list waits for its read model, so putting off that work gains nothing.
    assert.equal(await delivered(), deliveredBefore + count);
  });
  await untilIdle(...resting);
  const cpuMsEach = pids.map((pid, at) => (cpuMs(pid) - (cpuBefore[at] ?? 0)) / count);
  return { perSecond: count / seconds, cpuMsEach };
}
