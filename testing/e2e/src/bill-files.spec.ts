import { readFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { type TestMerchant, useGateway } from './harness/index.js';

const gateway = useGateway();
const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const ALIPAY = fixture('alipay-bill.csv').toString();

let merchant: TestMerchant;
beforeAll(async () => void (merchant = await gateway.merchant()));

async function upload(channel: string, file: string | Uint8Array) {
  const path = `/v1/reconciliation/bills?channel=${channel}`;
  return (await merchant.call('POST', path, file, { 'content-type': 'application/octet-stream' }))
    .body;
}

it('takes the .xlsx that LibreOffice makes of a bill for that same bill', async () => {
  const bill = await upload('alipay', ALIPAY);
  expect(bill.totals).toMatchObject({ payments: { count: 2, amount: 124_140 }, fees: 744 });
  expect(await upload('alipay', fixture('alipay-bill.xlsx'))).toEqual(bill);
});

it("keeps an Alipay bill's fees when a coupon's name has a comma", async () => {
  const file = ALIPAY.replaceAll(',0.00,,0.00\t', ',0.00,Save 5,members only,0.00\t');
  const paymentsOnly = file.replace(/(,退款.*)Save 5,members only/, '$1');
  expect(paymentsOnly).toContain('members only');
  expect((await upload('alipay', paymentsOnly)).totals.fees).toBe(744);
});

it.each([
  [
    '总交易额 is 6.90, but the rows add up to 96.90',
    'wechat',
    '交易时间,商户号,微信订单号,商户订单号,交易状态,总金额,商户退款单号,退款金额,手续费',
    '`2026-05-27 09:30:00,`1,`42,`A1,`SUCCESS,`96.90,`0,`0,`0.04',
    '总交易单数,总交易额',
    '`1,`6.90',
  ],
  [
    'line 4: the row is of 2026-05-10, but the bill is of 2026-05-20',
    'promptpay',
    'time,ref1,ref2,amount',
    '2026-05-20 09:00,A,,1',
    '2026-05-20 10:00,B,,1',
    '2026-05-10 10:00,C,,1',
  ],
  [
    "a personal statement from WeChat, not a merchant's bill. Download the day's trade bill",
    'wechat',
    '微信支付账单明细',
    '交易时间,交易类型,交易对方,商品,收/支,金额(元),支付方式,当前状态,交易单号,商户单号,备注',
  ],
])('refuses a bill with "%s"', async (cause, channel, ...lines) => {
  expect((await upload(channel, lines.join('\r\n'))).error).toMatchObject({
    code: 'invalid_bill',
    message: expect.stringContaining(cause),
  });
});
