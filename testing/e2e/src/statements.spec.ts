import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { HOUR_MS } from '#libs/kernel';
import { ADMIN_TOKEN, bearer, download, runItpay, type TestMerchant } from './harness/index.js';
import { balanceOf } from './harness/ledger.js';
import { liveSeller } from './harness/live-channels.js';
import { expectRefused } from './harness/refusals.js';
import { scenario } from './harness/scenario.js';
import { NOON, useSharedClock } from './harness/shared-clock.js';
import { adminPathOf, setTerms } from './harness/terms.js';

const { gateway, simulators, restartAt } = await useSharedClock();
const OWN = '/v1/reconciliation/statements';
const cny = (value: number) => ({ value, currency: 'CNY' });

const startOfMonth = (ahead: number) =>
  Date.UTC(new Date(NOON).getUTCFullYear(), new Date(NOON).getUTCMonth() + ahead);
const [FIRST, SECOND, THIRD] = [0, 1, 2].map((ahead) =>
  new Date(startOfMonth(ahead)).toISOString().slice(0, 7),
);

async function refund(merchant: TestMerchant, { id }: any, value: number) {
  const made = await merchant.ok('POST', '/v1/refunds', {
    payment_intent_id: id,
    amount: cny(value),
  });
  await merchant.receiver.waitFor('refund.succeeded', made.id);
}

async function csvAt(path: string, token: string) {
  const { bytes, headers } = await download(`${gateway.url}${path}?format=csv`, {
    headers: bearer(token),
  });
  expect(headers.get('content-disposition')).toMatch(/^attachment; filename="?statement/);
  return parse(bytes, { bom: true, columns: true });
}

/** In the first month one merchant sells under both terms, and another once. In the second the first settles up. */
const twoMonths = scenario(async () => {
  const [shop, quiet] = await Promise.all(
    [1, 2].map(() => liveSeller(gateway, 'alipay', simulators.alipay)),
  );
  const { merchant } = shop;
  await setTerms(gateway, merchant, { fee_percent: 2.5 });
  const own = await shop.paid({ amount: cny(10_001) });
  await refund(merchant, own, 2000);
  await setTerms(gateway, merchant, { funds_held_by: 'operator' });
  const held = await shop.paid({ amount: cny(4000) });
  await quiet.paid({ amount: cny(1000) });
  const whileOpen = await merchant.ok('GET', `${OWN}/${FIRST}`);
  const opened = async () =>
    (await gateway.installation.events()).filter(({ type }) => type === 'DayOpened');
  await expect.poll(opened).toHaveLength(2);

  await restartAt(startOfMonth(1) + 28 * HOUR_MS);
  const first = ({ merchant }: typeof shop) => merchant.ok('GET', `${OWN}/${FIRST}`);
  for (const one of [shop, quiet])
    await expect.poll(() => first(one)).toMatchObject({ status: 'final' });
  const whenFinal = await first(shop);
  await refund(merchant, held, 400);
  await gateway.admin.ok('POST', `${adminPathOf(merchant)}/remittances`, {
    amount: cny(150),
    reference: 'Invoice 1',
  });
  await merchant.ok('PATCH', '/v1/merchant/settlement', {
    auto_withdrawal: true,
    withdrawal_threshold: cny(1),
  });
  return { merchant, quiet: quiet.merchant, whileOpen, whenFinal };
});

describe('monthly statements', () => {
  it('show a month as it goes, and keep it once it is final', async () => {
    const { merchant, whileOpen, whenFinal } = await twoMonths();
    expect(whileOpen).toMatchObject({ month: FIRST, status: 'open', start: `${FIRST}-01` });
    expect(whileOpen.currencies).toEqual([
      {
        currency: 'CNY',
        payment_count: 2,
        refund_count: 1,
        late_count: 0,
        sales: 14_001,
        refunds: -2000,
        fees: 350.03,
        fees_refunded: -50,
        net_fees: 300.03,
        fees_owed: {
          opening: 0,
          fees: 250.03,
          fees_refunded: -50,
          remittances: 0,
          closing: 200.03,
        },
        balance: {
          opening: 0,
          payments: 3900,
          refunds: 0,
          remittances: 0,
          withdrawals: 0,
          closing: 3900,
        },
        net: { owed_by: 'operator', value: 3699.97 },
      },
    ]);
    expect(whenFinal).toEqual({ ...whileOpen, status: 'final' });
    expect(await merchant.ok('GET', `${OWN}/${FIRST}`)).toEqual(whenFinal);
  });

  it('carry each closing into the next month, which ends on the balance', async () => {
    const { merchant, whenFinal } = await twoMonths();
    const { data } = await merchant.ok('GET', OWN);
    expect(data).toMatchObject([{ month: SECOND, status: 'open' }, whenFinal]);
    expect(data[0].currencies).toMatchObject([
      {
        fees_refunded: -10,
        fees_owed: { opening: 200.03, fees: 0, remittances: -150, closing: 50.03 },
        balance: { opening: 3900, refunds: -390, withdrawals: -3900, closing: -390 },
        net: { owed_by: 'merchant', value: 440.03 },
      },
    ]);
    expect(await balanceOf(merchant)).toMatchObject({
      available: 0,
      pending: -390,
      fees_owed: 50.03,
    });
  });

  it('are the same for both sides, also as CSV, and apart from the sandbox', async () => {
    const { merchant } = await twoMonths();
    const theirs = `${adminPathOf(merchant)}/statements`;
    expect(await gateway.admin.ok('GET', theirs)).toEqual(await merchant.ok('GET', OWN));
    const rows = await csvAt(`${OWN}/${FIRST}`, merchant.token!);
    expect(rows).toMatchObject([
      { status: 'final', sales: '140.01', fees_owed_closing: '2.0003', net_owed_by: 'operator' },
    ]);
    expect(await csvAt(`${theirs}/${FIRST}`, ADMIN_TOKEN)).toEqual(rows);

    const inTest = bearer(merchant.account.test.api_key);
    const sandbox = await merchant.ok('GET', `${OWN}/${FIRST}`, undefined, inTest);
    expect(sandbox).toMatchObject({ livemode: false, currencies: [] });
    expect(await gateway.admin.ok('GET', `${theirs}/${FIRST}?mode=test`)).toEqual(sandbox);
  });

  it('are added up for the operator, with a merchant that only owes', async () => {
    const { merchant, quiet } = await twoMonths();
    const all = await gateway.admin.ok('GET', `/v1/admin/statements/${SECOND}?limit=1`);
    expect(all).toMatchObject({
      pagination: { total: 2, next_offset: 1 },
      totals: [{ currency: 'CNY', net_fees: -10, fees_owed: { opening: 230.03, closing: 80.03 } }],
      missing_merchant_ids: [],
    });
    const { stdout } = await runItpay(['merchants', 'statements', SECOND!], {
      ITPAY_URL: gateway.url,
      ITPAY_ADMIN_TOKEN: ADMIN_TOKEN,
    });
    const owed = parse(stdout, { bom: true, columns: true }).map((row: any) => [
      row.merchant_id,
      row.fees_owed_closing,
    ]);
    expect(Object.fromEntries(owed)).toEqual({
      [merchant.account.id]: '0.5003',
      [quiet.account.id]: '0.30',
    });
  });

  it('refuse what is no month, and one that has not begun', async () => {
    const { merchant } = await twoMonths();
    await expectRefused(
      gateway,
      [merchant.call('GET', `${OWN}/2026-13`), '400 invalid_request', 'such as 2026-05'],
      [merchant.call('GET', `${OWN}/${THIRD}`), '404 not_found', `is ${SECOND}`],
      [gateway.admin.call('GET', `/v1/admin/statements/${THIRD}`), '404 not_found'],
      [
        gateway.admin.call('GET', '/v1/admin/volumes?merchant_ids=shop'),
        '400 invalid_request',
        'merchant_ids',
      ],
    );
  });
});

it('gives the volumes of several merchants, over closed and open days', async () => {
  const { merchant, quiet } = await twoMonths();
  const idle = await gateway.merchant();
  const ids = [quiet, merchant, idle].map(({ account }) => account.id);
  const over = async (days: number) =>
    (await gateway.admin.ok('GET', `/v1/admin/volumes?merchant_ids=${ids}&days=${days}`)).volumes;
  const last_payment_on = new Date(NOON).toISOString().slice(0, 10);
  expect(await over(60)).toMatchObject([
    { merchant_id: ids[0], payment_count: 1, currencies: [{ settlement: 1000, fees: 30 }] },
    {
      complete: true,
      payment_count: 2,
      refund_count: 2,
      currencies: [{ currency: 'CNY', settlement: 11_601, fees: 290.03 }],
    },
    { payment_count: 0, currencies: [], last_payment_on: null },
  ]);
  expect((await over(1))[1]).toMatchObject({
    payment_count: 0,
    currencies: [{ settlement: -400 }],
    last_payment_on,
  });
});
