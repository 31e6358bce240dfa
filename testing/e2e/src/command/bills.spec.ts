import { Readable } from 'node:stream';
import { afterAll, describe, expect, it } from 'vitest';
import { startAlipay } from '#testing/channel-simulators';
import { EmbeddedInstallation } from '../harness/embedded-installation.js';
import { IS_LONG, useGateway } from '../harness/index.js';
import { liveSeller } from '../harness/live-channels.js';
import { peakGrowthMib, residentMib } from '../harness/resident-memory.js';

const BILLS = '/v1/reconciliation/bills';
const [HOUR_MS, DAY_MS] = [3_600_000, 86_400_000];

let clockShiftMs = 0;
const alipay = await startAlipay({ now: () => Date.now() + clockShiftMs });
afterAll(() => alipay.stop());
const gateway = useGateway(
  { ITPAY_CHANNEL_URLS: `alipay=${alipay.url}` },
  new EmbeddedInstallation(),
);

describe.runIf(IS_LONG)('a bill of a million rows', () => {
  const [BLOCKS, BLOCK_ROWS] = [1000, 1000];

  it('is matched in bounded memory, and paged to its end', { timeout: 300_000 }, async () => {
    const merchant = await gateway.merchant();
    const block = Array.from(
      { length: BLOCK_ROWS },
      (_, at) => `2026-05-27 12:00,shop-@-,${at},6.99\n`,
    ).join('');
    function* file() {
      yield Buffer.from('time,ref1,ref2,amount\n');
      for (let at = 0; at < BLOCKS; at++) yield Buffer.from(block.replaceAll('@', String(at)));
    }
    let bill: any;
    const growth = await peakGrowthMib(gateway, await residentMib(gateway), async () => {
      const response = await fetch(`${gateway.url}${BILLS}?channel=promptpay`, {
        method: 'POST',
        headers: { authorization: `Bearer ${merchant.token}` },
        body: Readable.from(file()),
        duplex: 'half',
      } as any);
      const { id }: any = await response.json();
      await expect
        .poll(async () => (bill = await merchant.ok('GET', `${BILLS}/${id}`)), {
          timeout: 240_000,
          interval: 250,
        })
        .toMatchObject({ status: 'discrepancies' });
    });
    expect(growth).toBeLessThan(150);
    expect(bill.totals.payments).toEqual({ count: 1_000_000, amount: 699_000_000 });
    const last = await merchant.ok('GET', `${BILLS}/${bill.id}/discrepancies?offset=999999`);
    expect(last.data).toMatchObject([{ order_id: 'shop-999-999', bill: { line: 1_000_001 } }]);
  });
});

it('catches up on every day since the account was added, and retries one that is late', async () => {
  const restartAt = async (time: number) => {
    await gateway.stop();
    clockShiftMs = time - Date.now();
    await gateway.start({ clockShiftMs });
  };
  // Noon in Beijing is far from midnight, and after the hour when bills are ready.
  const noon = Math.ceil(Date.now() / DAY_MS) * DAY_MS + 4 * HOUR_MS;
  const [first, second] = [noon, noon + DAY_MS].map((time) =>
    new Date(time).toISOString().slice(0, 10),
  );
  await restartAt(noon);
  const { merchant, paid } = await liveSeller(gateway, 'alipay', alipay);
  const amount = { value: 200, currency: 'CNY' };
  const refund = await merchant.ok('POST', '/v1/refunds', {
    payment_intent_id: (await paid()).id,
    amount,
  });
  await expect
    .poll(async () => (await merchant.ok('GET', `/v1/refunds/${refund.id}`)).status)
    .toBe('succeeded');
  const bills = async () => (await merchant.ok('GET', BILLS)).data;
  expect(await bills()).toEqual([]);

  alipay.setBillReady(second!, false);
  await restartAt(noon + 2 * DAY_MS);
  const matched = {
    payments: { count: 1, amount: 699 },
    refunds: { count: 1, amount: 200 },
    fees: 3,
  };
  await expect.poll(bills).toMatchObject([
    { date: second, status: 'fetching', fetch: { status: 'not_yet', attempts: 1 } },
    { date: first, status: 'matched', source: 'fetch', matched },
  ]);

  alipay.setBillReady(second!, true);
  await restartAt(noon + 2 * DAY_MS + HOUR_MS);
  await expect.poll(bills).toMatchObject([
    { date: second, status: 'matched', fetch: { status: 'fetched', attempts: 2 } },
    { date: first, fetch: { attempts: 1 } },
  ]);
});
