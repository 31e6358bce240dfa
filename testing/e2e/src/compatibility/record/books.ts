import { expect } from 'vitest';
import { DAY_MS, scopeKey, timestamp } from '#libs/kernel';
import { appendOffline, reserveEarlyWithdrawal } from '../../harness/offline-events.js';
import type { Recorder } from './recorder.js';

/** While the gateway is stopped: leaves the live books as release 0.1.0 could have. */
export async function leaveEarlyBooks({ dataDir }: Recorder, merchantId: string) {
  const owner = { merchantId, livemode: true };
  const date = timestamp(Date.now() - 7 * DAY_MS).slice(0, 10);
  await appendOffline(dataDir, 'books', scopeKey(owner), [{ type: 'DayOpened', ...owner, date }]);
  await reserveEarlyWithdrawal(dataDir, merchantId, 100, timestamp(Date.now()));
}

/** After `leaveEarlyBooks`, the next start, and the last live sale. */
export async function settleWithMerchant(recorder: Recorder, merchantId: string) {
  const { admin } = recorder.gateway;
  const withdrawals = async () => (await admin.ok('GET', '/v1/admin/withdrawals')).data;
  await expect.poll(withdrawals).toHaveLength(1);
  await admin.ok('POST', `/v1/admin/withdrawals/${(await withdrawals())[0].id}/cancel`);
  await admin.ok('POST', `/v1/admin/merchants/${merchantId}/remittances`, {
    amount: { value: 2, currency: 'USD' },
    reference: 'Invoice 1',
  });
  await admin.ok('PATCH', `/v1/admin/merchants/${merchantId}`, { funds_held_by: 'operator' });
  await recorder.waitFor('BalanceCorrected', 'WithdrawalReleased');
}
