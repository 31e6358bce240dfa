import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, it } from 'vitest';
import { DAY_MS, timestamp } from '#libs/kernel';
import { Api, download, outcome, serve, type TestMerchant, useGateway } from './harness/index.js';
import { scenario } from './harness/scenario.js';

const HEADER =
  'date,payment_intent_id,channel,payer_amount,payer_currency,settlement_amount,settlement_currency,fx_rate,fee,payout';
const PREFERENCES = {
  preferred_settlement_currency: 'USD',
  auto_withdrawal: true,
  withdrawal_threshold: { value: 10000, currency: 'USD' },
};

const usd = (value: number) => ({ value, currency: 'USD' });
const dayAfter = (date: string, days = 1) =>
  timestamp(Date.parse(date) + days * DAY_MS).slice(0, 10);
const TODAY = timestamp(Date.now()).slice(0, 10);
/** The gateway is restarted at 16:30 UTC on this day, when the first sales' days are over. */
const LATER = dayAfter(TODAY, 3);

const gateway = useGateway();
let fetches = 0;
let feedUrl = '';

beforeAll(async () => {
  const feed = `<Envelope><Cube><Cube time="${LATER}"><Cube currency="USD" rate="1.08"/></Cube></Cube></Envelope>`;
  feedUrl = await serve((_, response) => response.end(++fetches === 1 ? feed.slice(0, 60) : feed));
});

async function csv({ token }: Api, path: string) {
  const { status, headers, bytes } = await download(gateway.url + path, {
    headers: { authorization: `Bearer ${token}` },
  });
  expect([status, headers.get('content-type')]).toEqual([200, 'text/csv; charset=utf-8']);
  return bytes.toString();
}

const balances = async (merchant: TestMerchant) =>
  (await merchant.ok('GET', '/v1/reconciliation/balance')).balances;

const restarted = scenario(async () => {
  const merchant = await gateway.merchant();
  expect(await merchant.ok('PATCH', '/v1/merchant/settlement', PREFERENCES)).toMatchObject(
    PREFERENCES,
  );
  const { succeeded_at } = await merchant.paidPayment({ amount: usd(20001) });
  const before = await balances(merchant);
  await gateway.stop();
  await gateway.start({
    env: { ITPAY_FX_FEED_URL: feedUrl },
    clockShiftMs: Date.parse(`${LATER}T16:30:00Z`) - Date.now(),
  });
  return { merchant, before, date: succeeded_at.slice(0, 10) as string };
});

const sold = scenario(async () => {
  await restarted();
  const merchant = await gateway.merchant();
  return { merchant, payment: await merchant.paidPayment({ description: '季度报告' }) };
});

describe('closing a day', () => {
  it('announces a day that ended while the gateway was down', async () => {
    const { merchant, before, date } = await restarted();
    const { event } = await merchant.receiver.waitFor('settlement.completed', date);

    expect(before).toEqual([{ currency: 'USD', available: 0, pending: 19400.97, withdrawn: 0 }]);
    expect(event.data).toMatchObject({
      date,
      total_transactions: 1,
      by_settlement_currency: [{ total_fees: usd(600.03), net_payout: usd(19400.97) }],
    });
    expect(await balances(merchant)).toEqual([
      { currency: 'USD', available: 0.97, pending: 0, withdrawn: 19400 },
    ]);
  });

  it('requests a withdrawal, which the operator marks as paid', async () => {
    const { merchant } = await restarted();
    const list = async () => (await merchant.ok('GET', '/v1/withdrawals')).data;
    await expect
      .poll(list, { interval: 200 })
      .toMatchObject([{ status: 'requested', amount: usd(19400) }]);
    const [{ id }] = await list();
    await merchant.receiver.waitFor('withdrawal.requested', id);
    expect((await gateway.admin.ok('GET', '/v1/admin/withdrawals')).data).toEqual([]);
    expect(
      (await gateway.admin.ok('GET', '/v1/admin/withdrawals?mode=test&status=requested')).data,
    ).toMatchObject([{ id }]);

    const paid = await gateway.admin.ok('POST', `/v1/admin/withdrawals/${id}/pay`, {
      reference: 'T-1',
    });
    expect(await gateway.admin.ok('POST', `/v1/admin/withdrawals/${id}/pay`)).toEqual(paid);
    expect((await merchant.receiver.waitFor('withdrawal.paid', id)).event.data).toEqual(paid);
    expect(await merchant.ok('GET', `/v1/withdrawals/${id}`)).toMatchObject({
      status: 'paid',
      reference: 'T-1',
    });
    expect(outcome(await (await sold()).merchant.call('GET', `/v1/withdrawals/${id}`))).toBe(
      '404 not_found',
    );

    const { data } = await merchant.ok('GET', '/v1/reconciliation/ledger');
    expect(data.map(({ type }: any) => type)).toEqual([
      'withdrawal_paid',
      'withdrawal_requested',
      'payment',
    ]);
    expect(data[2].lines).toEqual([
      { account: 'channel_funds', debit: 20001, credit: 0 },
      { account: 'merchant_balance', debit: 0, credit: 19400.97 },
      { account: 'fee_revenue', debit: 0, credit: 600.03 },
    ]);
  });
});

describe('reports', () => {
  it("answers the protocol's requests", async () => {
    const { merchant, payment } = await sold();
    const file = `${HEADER}\n${LATER},${payment.id},alipay,699,CNY,99,USD,0.1416,2.97,96.03\n`;
    const range = `/v1/reconciliation/export?start=${TODAY}&end=${LATER}&format=csv`;
    const report = await merchant.ok('GET', `/v1/reconciliation?date=${LATER}&format=json`);

    expect(report).toMatchObject({
      date: LATER,
      merchant_id: merchant.account.id,
      summary: {
        total_transactions: 1,
        total_payer_amount: payment.amount,
        total_settlement: usd(99),
        total_fees: usd(2.97),
        net_payout: usd(96.03),
      },
      transactions: [
        {
          payment_intent_id: payment.id,
          channel: 'alipay',
          payer_amount: payment.amount,
          settlement: { ...usd(99), rate: 0.1416 },
          fee: usd(2.97),
          payout: usd(96.03),
          settled_at: payment.succeeded_at,
        },
      ],
    });
    expect(await merchant.ok('GET', `/v1/reconciliation?date=${LATER}`)).toEqual(report);
    expect(await csv(merchant, `/v1/reconciliation?date=${LATER}&format=csv`)).toBe(file);
    expect(await csv(merchant, `${range}&channels=alipay,wechat`)).toBe(file);
    expect(await csv(merchant, `${range}&channels=wechat`)).toBe(`${HEADER}\n`);
    expect(await csv(new Api(gateway, merchant.account.live.api_key), range)).toBe(`${HEADER}\n`);
  });

  it('puts 16:30 UTC in the next day in Shanghai', async () => {
    const { merchant, payment } = await sold();
    const read = (query: string) =>
      merchant.ok('GET', `/v1/reconciliation${query}&timezone=Asia/Shanghai`);
    const next = await read(`?date=${dayAfter(LATER)}`);

    expect((await read(`?date=${LATER}`)).transactions).toEqual([]);
    expect(next.transactions).toMatchObject([{ payment_intent_id: payment.id }]);
    expect(await read(`?date=${payment.succeeded_at}`)).toEqual(next);
    expect(
      (await read(`/export?start=${LATER}&end=${dayAfter(LATER)}&format=json`)).summary,
    ).toEqual(next.summary);
  });

  it('writes text that a spreadsheet neither garbles nor runs', async () => {
    const { merchant } = await sold();
    const seller = await gateway.merchant();
    await seller.paidPayment({ description: '=1+1, "报告"' });
    const path = '/v1/reconciliation?format=csv&columns=extended';

    expect(await csv(merchant, path)).toMatch(/^\uFEFFdate,[^]*,季度报告,/);
    expect(parse(await csv(seller, path), { bom: true, columns: true })).toMatchObject([
      { description: `'=1+1, "报告"` },
    ]);
  });

  it('shows a refund as a row of negative numbers', async () => {
    await restarted();
    const merchant = await gateway.merchant();
    const { id } = await merchant.paidPayment();
    await merchant.ok('POST', '/v1/refunds', { payment_intent_id: id });

    await expect
      .poll(() => csv(merchant, '/v1/reconciliation?format=csv&columns=extended'), {
        interval: 200,
      })
      .toContain(`${id},alipay,-699,CNY,-99,USD,0.1416,-2.97,-96.03,refund,`);
    expect(await balances(merchant)).toMatchObject([{ pending: 0 }]);
  });

  it.each([
    ['?date=2026-02-30', 'date'],
    ['?timezone=Mars/Olympus', 'timezone'],
    ['/export?start=2026-05-02&end=2026-05-01', 'end'],
    ['/export?start=2026-05-01&end=2026-05-02&channels=alipay,cash', 'channels'],
  ])('refuses %s', async (query, field) => {
    const { body } = await (await sold()).merchant.call('GET', `/v1/reconciliation${query}`);
    expect(body.error).toMatchObject({ code: 'invalid_request', details: { field } });
  });
});

it('takes live rates from the operator, and from a feed that was broken at first', async () => {
  const { merchant } = await sold();
  const live = new Api(gateway, merchant.account.live.api_key);
  const put = (rates: object) =>
    gateway.admin.call('PUT', '/v1/admin/fx-rates', { base: 'cny', rates });

  expect(outcome(await put({ USD: -1 }))).toBe('400 invalid_request');
  expect(outcome(await put({ usd: 0.1416 }))).toBe('200');
  await expect
    .poll(async () => (await live.ok('GET', '/v1/fx-rates')).tables, { interval: 200 })
    .toMatchObject([
      { source: 'operator', base: 'CNY', rates: { USD: '0.1416' }, as_of: LATER },
      { source: 'feed', base: 'EUR', rates: { USD: '1.08' }, as_of: LATER },
    ]);
  expect(gateway.log()).toContain('not well-formed XML');
  expect((await merchant.ok('GET', '/v1/fx-rates')).tables).toMatchObject([{ source: 'sandbox' }]);
});
