import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { type Api, bearer, download, outcome, useGateway } from './harness/index.js';
import { liveSeller, useSimulators } from './harness/live-channels.js';
import { scenario } from './harness/scenario.js';

const { simulators, env } = await useSimulators();
const gateway = useGateway(env);
const PERIOD = 'start=2020-01-01&end=2099-01-01';
const REPORT = `/v1/reconciliation/export?${PERIOD}`;

async function rowsOf({ token }: Api, path: string): Promise<any[]> {
  const { bytes } = await download(gateway.url + path, { headers: bearer(token!) });
  return parse(bytes, { bom: true, columns: true });
}

const sold = scenario(async () => {
  const shop = await liveSeller(gateway, 'wechat', simulators.wechat);
  const { merchant } = shop;
  const { id } = await shop.paid({
    amount: { value: 58_103, currency: 'CNY' },
    description: '1/2',
    payer: { agent_id: '=1+1', human_id: '007' },
  });
  const amount = { value: 100, currency: 'CNY' };
  const refund = await merchant.ok('POST', '/v1/refunds', { payment_intent_id: id, amount });
  await merchant.receiver.waitFor('refund.succeeded', refund.id);
  return { merchant, payment: await shop.read(id) };
});

it("writes major units and the wallet's ids for a spreadsheet, and text as text", async () => {
  const { merchant, payment } = await sold();
  const rows = await rowsOf(merchant, `${REPORT}&columns=spreadsheet&timezone=Asia/Bangkok`);
  const inBangkok = new Date(Date.parse(payment.succeeded_at) + 7 * 3_600_000).toISOString();
  const ids = {
    order_id: payment.id.slice('pi_'.length),
    channel_transaction_id: `'${payment.channel_transaction_id}`,
  };
  expect(rows.find(({ type }) => type === 'payment')).toMatchObject({
    ...ids,
    payer_amount: '581.03',
    amount: '581.03',
    settlement_amount: '581.03',
    fee: '17.4309',
    payout: '563.5991',
    owed_to_merchant: '0.00',
    owed_to_operator: '17.4309',
    settled_at: inBangkok.slice(0, 19).replace('T', ' '),
    description: "'1/2",
    payer_agent_id: "'=1+1",
    payer_human_id: "'007",
  });
  expect(rows.find(({ type }) => type === 'refund')).toMatchObject({
    ...ids,
    payer_amount: '-1.00',
    fee: '-0.03',
  });
});

it('keeps minor units and the first ten columns in the forms that programs read', async () => {
  const { merchant, payment } = await sold();
  const paid = async (columns: string) =>
    (await rowsOf(merchant, `${REPORT}&columns=${columns}`)).find((row) => row.payer_amount > 0);
  const [standard, extended] = [await paid('standard'), await paid('extended')];
  expect(Object.keys(standard)).toHaveLength(10);
  expect(standard).toMatchObject({ payer_amount: '58103', fee: '1743.09' });
  expect(Object.entries(extended).slice(0, 10)).toEqual(Object.entries(standard));
  expect(extended).toMatchObject({
    description: '1/2',
    settled_at: payment.succeeded_at,
    channel_transaction_id: payment.channel_transaction_id,
  });
});

it("sums up a period as its report does, and no other channel's rows", async () => {
  const { merchant } = await sold();
  const path = '/v1/reconciliation/summary';
  const summary = await merchant.ok('GET', `${path}?${PERIOD}`);
  expect(summary).toEqual((await merchant.ok('GET', `${REPORT}&format=json`)).summary);
  expect(summary.total_settlement).toEqual({ value: 58_003, currency: 'CNY' });
  expect(await merchant.ok('GET', `${path}?${PERIOD}&channels=alipay`)).toMatchObject({
    total_transactions: 0,
  });
  expect(outcome(await merchant.call('GET', `${path}?start=2026-05-02&end=2026-05-01`))).toBe(
    '400 invalid_request',
  );
});

it("writes a bill's discrepancies in major units too, with what to do", async () => {
  const merchant = await gateway.merchant();
  const bills = '/v1/reconciliation/bills';
  const file = 'time,ref1,ref2,amount,fee\n2026-05-27 10:00:00,ORDER1,A,581.03,1.50\n';
  const { id } = await merchant.ok('POST', `${bills}?channel=promptpay`, file);
  const path = `${bills}/${id}/discrepancies`;
  const [{ meaning, advice }] = (await merchant.ok('GET', path)).data;
  expect(meaning).toContain('no such order');
  expect(await rowsOf(merchant, `${path}/export?columns=spreadsheet`)).toMatchObject([
    { bill_amount: '581.03', bill_fee: '1.50', gateway_amount: '', meaning, advice },
  ]);
  expect(await rowsOf(merchant, `${path}/export`)).toMatchObject([{ bill_amount: '58103' }]);
});
