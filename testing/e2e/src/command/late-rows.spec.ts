import { expect, it } from 'vitest';
import { DAY_MS, HOUR_MS } from '#libs/kernel';
import { balanceOf } from '../harness/ledger.js';
import { NOON, useSharedClock } from '../harness/shared-clock.js';

const { gateway, restartAt } = await useSharedClock();

it('takes sales into a day that a wrong clock closed, with no more work for each', async () => {
  const merchant = await gateway.merchant();
  const { succeeded_at } = await merchant.paidPayment();
  await restartAt(NOON + DAY_MS);
  await merchant.receiver.waitFor('settlement.completed', succeeded_at.slice(0, 10));
  await restartAt(NOON + HOUR_MS);

  for (let sales = 2; sales <= 8; sales++) {
    await merchant.paidPayment();
    await expect
      .poll(() => balanceOf(merchant))
      .toMatchObject({ available: expect.closeTo(sales * 96.03), pending: 0 });
  }
  const adjustments = (await gateway.installation.events()).filter(
    ({ stream, type }) => stream === `books-${merchant.account.id}.test` && type === 'DayAdjusted',
  );
  expect(adjustments.length).toBeLessThanOrEqual(1);
});
