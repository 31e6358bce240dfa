import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { type Api, download, useGateway } from './harness/index.js';
import { liveSeller, useSimulators } from './harness/live-channels.js';
import { expectRefused } from './harness/refusals.js';

const BILLS = '/v1/reconciliation/bills';
const [HOUR_MS, DAY_MS] = [3_600_000, 86_400_000];
const { simulators, env } = await useSimulators();
const gateway = useGateway(env);

const dayOf = (time: number, offsetHours = 8) =>
  new Date(time + offsetHours * HOUR_MS).toISOString().slice(0, 10);
const [DAY, NEXT_DAY] = [dayOf(Date.now() - 3 * DAY_MS), dayOf(Date.now() - 2 * DAY_MS)];
const inBeijing = (time: string) => Date.parse(`${time}+08:00`);

const upload = (api: Api, query: string, file: string | Uint8Array) =>
  api.call('POST', `${BILLS}?channel=${query}`, file, { 'content-type': 'text/csv' });
const discrepancies = async (api: Api, { id }: any, query = '') =>
  (await api.ok('GET', `${BILLS}/${id}/discrepancies${query}`)).data;
const traces = async ({ id }: any) => ({
  events: (await gateway.installation.events()).filter(({ stream }) => stream === `bill-${id}`),
  blobs: (await gateway.installation.blobs())
    .map(({ key }) => key)
    .filter((key) => key.includes(id))
    .sort(),
});

function wechatBill(mchid: string, ...rows: [time: string, order: string][]) {
  return [
    '交易时间,商户号,微信订单号,商户订单号,交易状态,商户退款单号,手续费,订单金额,申请退款金额',
    ...rows.map(
      ([time, order]) => `\`${time},\`${mchid},\`,\`${order},\`SUCCESS,\`0,\`0.04,\`6.99,\`0.00`,
    ),
    '总交易单数',
    `\`${rows.length}`,
  ].join('\r\n');
}

describe('a request that may not replace a bill', () => {
  it('takes the first and the same rows, and names the bill in the way of others', async () => {
    const merchant = await gateway.merchant();
    const send = (amount: string, query = '&if_exists=refuse') =>
      upload(merchant, `promptpay${query}`, `time,ref1,ref2,amount\n${DAY} 12:00,A,B,${amount}`);
    const { body: bill } = await send('1.00');
    const before = await traces(bill);
    expect((await send('1.00')).body).toEqual(bill);

    const { status, body } = await send('2.00');
    expect(status).toBe(409);
    expect(body.error).toMatchObject({ code: 'bill_exists', details: { bill_id: bill.id } });
    expect(await traces(bill)).toEqual(before);
    expect((await send('2.00', '')).body.totals.payments.amount).toBe(200);
  });

  it('fetches nothing over an upload', async () => {
    const { merchant, credentials } = await liveSeller(gateway, 'wechat', simulators.wechat);
    const file = wechatBill(credentials.mchid!, [`${DAY} 12:00:00`, 'ORDER1']);
    const { body: bill } = await upload(merchant, 'wechat', file);
    const fetching = { channel: 'wechat', date: DAY, if_exists: 'refuse' };
    const { body } = await merchant.call('POST', `${BILLS}/fetch`, fetching);
    expect(body.error).toMatchObject({ code: 'bill_exists', details: { bill_id: bill.id } });
    expect(await merchant.ok('GET', `${BILLS}/${bill.id}`)).toEqual(bill);
  });
});

describe('an uploaded bill', () => {
  it('is matched, changes nothing the second time, and follows changes on either side', async () => {
    const [merchant, stranger] = [await gateway.merchant(), await gateway.merchant()];
    const terms = { channel: 'promptpay', amount: { value: 699, currency: 'THB' } };
    for (const one of [merchant, stranger])
      await one.ok('POST', '/v1/services', { id: one.serviceId, accepted_channels: ['promptpay'] });
    const [right, wrong] = [await merchant.paidPayment(terms), await merchant.paidPayment(terms)];
    const [unpaid, theirs] = [
      await merchant.createPayment(terms),
      await stranger.paidPayment(terms),
    ];
    const time = new Date().toISOString();
    const row = (id: string, amount = '6.99') =>
      `${time},${id.slice(3, 23)},${id.slice(23)},${amount},0.05`;
    const file = (wrongAmount: string) =>
      [
        'time,ref1,ref2,amount,fee',
        ...[row(right.id), row(wrong.id, wrongAmount), row(unpaid.id), row(right.id)],
        ...[row(theirs.id), row('pi_=1+1'), row('pi_20260527000000000001X')],
      ].join('\n');

    const { body: bill } = await upload(merchant, 'promptpay', file('6.00'));
    expect(bill).toMatchObject({
      date: dayOf(Date.parse(time), 7),
      status: 'discrepancies',
      livemode: false,
      totals: { payments: { count: 7, amount: 4794 }, fees: 35 },
      matched: { payments: { count: 1, amount: 699 }, fees: 5 },
      discrepancies: { total: 6 },
    });
    expect(await discrepancies(merchant, bill, '?limit=4')).toMatchObject([
      {
        kind: 'amount_differs',
        payment_intent_id: wrong.id,
        bill: { line: 3, amount: 600 },
        gateway: { amount: 699 },
      },
      { kind: 'status_differs', payment_intent_id: unpaid.id, gateway: { status: 'pending' } },
      { kind: 'duplicate', payment_intent_id: right.id, bill: { line: 5 } },
      { kind: 'missing_in_gateway', order_id: theirs.id.slice(3) },
    ]);
    const page = await discrepancies(merchant, bill, '?kind=missing_in_gateway&offset=1&limit=1');
    expect(page).toMatchObject([{ order_id: '=1+1' }]);
    const { bytes } = await download(`${gateway.url}${BILLS}/${bill.id}/discrepancies/export`, {
      headers: { authorization: `Bearer ${merchant.token}` },
    });
    expect(parse(bytes, { bom: true, columns: true }).slice(3)).toMatchObject([
      { payment_intent_id: '', gateway_amount: '' },
      { order_id: "'=1+1", bill_amount: '699', bill_fee: '5' },
      { bill_line: '8' },
    ]);

    const before = await traces(bill);
    const resaved = gzipSync(`Statement\n${file('6').replaceAll(',', ';')}`);
    const repeats = await Promise.all(
      [file('6.00'), resaved].map((same) => upload(merchant, 'promptpay', same)),
    );
    expect(repeats.map(({ body }) => body)).toEqual([bill, bill]);
    expect(await traces(bill)).toEqual(before);

    await merchant.ok('POST', `/v1/sandbox/payment-intents/${unpaid.id}/pay`);
    const { body: again } = await upload(merchant, 'promptpay', file('6.00'));
    expect(again.discrepancies).toMatchObject({ total: 5, by_kind: { status_differs: 0 } });
    const { body: corrected } = await upload(merchant, 'promptpay', file('6.99'));
    expect(corrected).toMatchObject({ id: bill.id, discrepancies: { total: 4 } });
    expect(await merchant.ok('POST', `${BILLS}/${bill.id}/match`)).toEqual(corrected);
    expect((await merchant.ok('GET', `${BILLS}?start=${bill.date}`)).data).toEqual([corrected]);
    expect((await merchant.ok('GET', `${BILLS}?end=${DAY}`)).data).toEqual([]);
    expect((await traces(bill)).blobs).toHaveLength(2);
    await expectRefused(gateway, [stranger.call('GET', `${BILLS}/${bill.id}`), '404 not_found']);
  });

  it("is refused whole if it is unreadable or another account's", async () => {
    const { merchant, credentials } = await liveSeller(gateway, 'wechat', simulators.wechat);
    const sandbox = await gateway.merchant();
    const good = wechatBill(credentials.mchid!, [`${DAY} 12:00:00`, 'A'], [`${DAY} 12:00:01`, 'B']);
    const fetchNow = (api: Api, channel: string, date: string) =>
      api.call('POST', `${BILLS}/fetch`, { channel, date });
    const broken = upload(merchant, 'wechat', good.replace('`B', '1.2E+21'));
    await expectRefused(
      gateway,
      [broken, '400 invalid_bill', 'scientific notation'],
      [upload(merchant, 'wechat', gzipSync(good).subarray(0, -9)), '400 invalid_bill', 'cut short'],
      [
        upload(merchant, 'wechat', good.replaceAll(credentials.mchid!, '42')),
        '400 invalid_bill',
        'another account',
      ],
      [upload(sandbox, 'alipay', good), '400 invalid_bill', 'channel=wechat'],
      [upload(sandbox, 'wechat', ''), '400 invalid_bill', 'empty'],
      [upload(merchant, 'alipay', good), '422 channel_not_configured'],
      [upload(merchant, 'wechat&date=2026-02-30', good), '400 invalid_request', 'date'],
      [fetchNow(merchant, 'wechat', '2099-01-01'), '400 invalid_request', 'a day that is over'],
      [fetchNow(merchant, 'promptpay', DAY), '422 unsupported_type', 'Upload'],
      [fetchNow(sandbox, 'wechat', DAY), '403 live_mode_only'],
    );
    expect((await broken).body.error.details).toMatchObject({ line: 3, column: '商户订单号' });
    const keys = (await gateway.installation.blobs()).map(({ key }) => key);
    expect(keys.filter((key) => key.includes(merchant.account.id))).toEqual([]);
  });

  it("settles a payment at midnight when the next day's bill comes", async () => {
    const { merchant, credentials, open, notify } = await liveSeller(
      gateway,
      'wechat',
      simulators.wechat,
    );
    const [atMidnight, atNoon] = [await open(), await open()];
    simulators.wechat.pay(atMidnight.order, { at: inBeijing(`${DAY}T23:59:59`) });
    simulators.wechat.pay(atNoon.order, { at: inBeijing(`${DAY}T12:00:00`) });
    for (const { order } of [atMidnight, atNoon]) await notify(order);

    const { body: first } = await upload(merchant, `wechat&date=${DAY}`, wechatBill(''));
    expect(first.discrepancies.total).toBe(1);
    const missing = { kind: 'missing_in_bill', payment_intent_id: atNoon.id };
    expect(await discrepancies(merchant, first)).toMatchObject([
      missing,
      { kind: 'awaiting_bill' },
    ]);

    const next = wechatBill(credentials.mchid!, [`${NEXT_DAY} 00:00:00`, atMidnight.order]);
    expect((await upload(merchant, 'wechat', next)).body.status).toBe('matched');
    await expect
      .poll(async () => (await merchant.ok('GET', `${BILLS}/${first.id}`)).status)
      .toBe('discrepancies');
    expect(await discrepancies(merchant, first)).toMatchObject([missing]);
  });
});

it.each(['alipay', 'wechat'] as const)('fetches a bill from %s on request', async (channel) => {
  const simulator = simulators[channel];
  const { merchant, open, notify } = await liveSeller(gateway, channel, simulator);
  const { order } = await open({ description: '野外指南, 27" "edition"' });
  simulator.pay(order, { at: inBeijing(`${DAY}T12:00:00`) });
  await notify(order);
  async function fetched(date: string, expected: object) {
    const { id } = await merchant.ok('POST', `${BILLS}/fetch`, { channel, date });
    await expect.poll(() => merchant.ok('GET', `${BILLS}/${id}`)).toMatchObject(expected);
  }

  simulator.failNext('bill', 'error', 1);
  await fetched(DAY, {
    status: 'fetching',
    fetch: { status: 'failed', message: expect.any(String), next_attempt_at: expect.any(String) },
  });
  await fetched(DAY, {
    status: 'matched',
    source: 'fetch',
    matched: { payments: { count: 1, amount: 699 }, fees: 4 },
    fetch: { status: 'fetched' },
  });
  await fetched(NEXT_DAY, { status: 'matched', totals: { payments: { count: 0 } } });
});
