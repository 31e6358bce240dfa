import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { opened, workbook } from '#testing/test-kit';
import { ORDER, read, type Sampled, SAMPLES } from './bills.fixtures.js';

const { alipay, wechat, promptpay } = SAMPLES;
const lines = (...all: string[]) => all.join('\r\n');

describe('a comma without quotation marks', () => {
  /** Puts a text into that column of each row whose order is given. */
  const withText = (column: number, text: string, order = '') =>
    alipay.replace(/^2026.*/gm, (row) =>
      row.includes(order) ? row.split(',').with(column, text).join() : row,
    );

  it.each([
    ['product', 3, 'Tea, green'],
    ['product', 3, 'Tea,'],
    ['store', 7, 'North,East,2'],
    ['coupon', 18, 'Save 5,members only'],
    ['coupon', 18, 'Save 1,000'],
    ['note', 24, 'a,b'],
  ])("is read rightly in Alipay's %s", async (_, column, text) => {
    const expected = await read('alipay', alipay);
    for (const file of [withText(column, text), withText(column, text, 'shop-7')])
      expect(await read('alipay', file)).toEqual(expected);
  });

  it('is refused in two names of one row', async () => {
    const file = withText(18, 'a,b', 'shop-7').replace('茶', 'c,d');
    await expect(read('alipay', file)).rejects.toThrow(
      /line 7: it has 27 cells.* cell 26 is extra/,
    );
  });

  it.each(['Save 5,members only', 'Save 1,000'])(
    'is refused once "%s" is two cells of a sheet',
    async (text) => {
      await expect(read('alipay', workbook(opened(withText(18, text))))).rejects.toThrow(
        /line 6: .* its cells have moved/,
      );
    },
  );

  it.each([
    [2, ['1,234.50,', '5.00,']],
    [3, ['5.00,', '1,234.50,']],
    [2, ['1,234.50,']],
    [2, ['6,90,']],
  ])(
    'is refused at line %i of the amounts %j, though the last column is blank',
    async (line, ends) => {
      const file = lines(
        'time,ref1,ref2,amount,note',
        ...ends.map((end) => `2026-05-27,A,,${end}`),
      );
      await expect(read('promptpay', file)).rejects.toThrow(`line ${line}: it has 6 cells`);
    },
  );

  it('is not seen in rows that all end with a separator', async () => {
    const file = `${promptpay.replace(/^2026.*/gm, '$&,')}total,,,1239.40`;
    expect(await read('promptpay', file)).toEqual(await read('promptpay', promptpay));
  });
});

describe("an older WeChat Pay bill's totals", () => {
  const bill = (amount: string, refunded: string) =>
    lines(
      '交易时间,商户号,微信订单号,商户订单号,交易状态,总金额,商户退款单号,退款金额,手续费',
      `\`2026-05-27 09:30:00,\`1,\`42,\`A1,\`SUCCESS,\`${amount},\`0,\`0,\`0.04`,
      `\`2026-05-27 09:40:00,\`1,\`42,\`A1,\`REFUND,\`0.00,\`R1,\`${refunded},\`-0.01`,
      '总交易单数,总交易额,总退款金额,总企业红包退款金额,手续费总金额',
      '`2,`6.90,`2.00,`0.00,`0.03',
    );

  it('hold the rows', async () => {
    expect((await read('wechat', bill('6.90', '2.00'))).payments.amount).toBe(690);
    await expect(read('wechat', bill('96.90', '2.00'))).rejects.toThrow(
      '总交易额 is 6.90, but the rows add up to 96.90',
    );
    await expect(read('wechat', bill('6.90', '3.00'))).rejects.toThrow('总退款金额 is 2.00');
  });
});

describe("a bill's day", () => {
  const bill = (...times: string[]) =>
    read(
      'promptpay',
      lines('time,ref1,ref2,amount', ...times.map((time) => `2026-05-${time},A,,1`)),
    );

  it('is that of most rows, and a refusal names a row of another', async () => {
    await expect(bill('20 09:00', '10 09:00', '20 10:00')).rejects.toThrow(
      'line 3: the row is of 2026-05-10, but the bill is of 2026-05-20',
    );
  });

  it('is not decided by rows just past midnight', async () => {
    expect((await bill('20 12:00', '21 00:01', '21 00:02')).date).toBe('2026-05-20');
  });
});

describe("a Thai bank's report", () => {
  it.each(['27/05/2569', '27/05/69', '27 พ.ค. 2569', '27 พ.ค. 69'])(
    'may date a row %s',
    async (day) => {
      const file = lines(
        'วันที่,เวลา,Ref.1,Ref.2,จำนวนเงิน (บาท),Fee',
        `${day},09:30 น.,${ORDER.slice(0, 20)},"4,512","1,234.50 บาท",-`,
        `${day},10:00,A,,(2.00),-`,
        'รวม,,,,"1,232.50",',
      );
      expect((await read('promptpay', iconv.encode(file, 'windows-874'))).rows).toMatchObject([
        { orderId: ORDER, amount: 123_450, fee: 0, at: Date.parse('2026-05-27T02:30Z') },
        { type: 'refund', amount: 200 },
      ]);
    },
  );

  it("may have lost its biller id's first zero, and end with the sum of its column", async () => {
    const file = lines(
      'time,ref1,ref2,amount,type,biller_id',
      '2026-05-27,A,,5,payment,99999999999990',
      '2026-05-27,A,,2,refund,099999999999990',
      'Total,,,7',
    );
    expect((await read('promptpay', file)).account).toBe('099999999999990');
  });
});

const PERSONAL_WECHAT =
  '交易时间,交易类型,交易对方,商品,收/支,金额(元),支付方式,当前状态,交易单号,商户单号,备注';

it.each<[Sampled, string, RegExp]>([
  ['wechat', PERSONAL_WECHAT, /personal statement from WeChat.*pay\.weixin\.qq\.com/],
  ['alipay', PERSONAL_WECHAT, /personal statement from WeChat.*b\.alipay\.com/],
  [
    'alipay',
    '交易时间,交易分类,交易对方,对方账号,商品说明,收/支,金额,收/付款方式,交易状态,交易订单号,商家订单号,备注,',
    /personal statement from Alipay.*b\.alipay\.com/,
  ],
  [
    'alipay',
    '交易号   ,商家订单号  ,交易创建时间  ,付款时间  ,交易来源地 ,类型  ,交易对方  ,商品名称  ,金额（元） ,收/支  ,交易状态',
    /personal statement from Alipay/,
  ],
  ['alipay', '账务流水号,业务流水号,商户订单号,商品名称,发生时间,业务类型', /账务明细.*业务明细/],
  ['alipay', '门店编号,门店名称,交易订单总笔数,退款订单总笔数', /only the summary/],
  ['wechat', '记账时间,微信支付业务单号,资金流水单号,业务名称', /资金账单.*交易账单/],
  [
    'promptpay',
    'Date,Time,Description,Withdrawal,Deposit,Balance',
    /personal statement.*bill payment report/,
  ],
])('tells a merchant at %s what the file with %s is', async (channel, header, advice) => {
  const file = lines('Statement', '', header);
  for (const form of [file, iconv.encode(file, 'gbk'), workbook(opened(file))])
    await expect(read(channel, form)).rejects.toThrow(advice);
});

const CONTAINER = Buffer.from('d0cf11e0a1b11ae1', 'hex');

it.each<[string, string | Buffer]>([
  [
    'a workbook with a password',
    Buffer.concat([CONTAINER, Buffer.from('EncryptedPackage', 'utf16le')]),
  ],
  ['which some banks name .xls', '<html><body><table><tr><td>交易时间</td></tr></table>'],
  ['a PDF; download the bill as CSV or .xlsx', '%PDF-1.7'],
])('says that a file is "%s"', async (cause, file) => {
  await expect(read('wechat', file)).rejects.toThrow(cause);
});

it('still reads a bill whose text looks like a statement', async () => {
  expect((await read('wechat', `${PERSONAL_WECHAT}\r\n${wechat}`)).payments.count).toBe(2);
});
