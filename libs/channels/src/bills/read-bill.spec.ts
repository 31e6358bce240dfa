import { gzipSync } from 'node:zlib';
import { stringify } from 'csv-stringify/sync';
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { ORDER, PAYER, read, REFUND, type Sampled, SAMPLES } from './bills.fixtures.js';
import { UnreadableBill } from './unreadable-bill.js';

const { alipay, wechat, promptpay } = SAMPLES;
const LEGACY = { alipay: 'gbk', wechat: 'gbk', promptpay: 'windows-874' };
const zip = (files: Record<string, string | Uint8Array>, level: 0 | 6 = 6) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([k, v]) => [k, Buffer.from(v)])), {
      level,
    }),
  );
const without = (text: string, part: string) =>
  text
    .split('\r\n')
    .filter((line) => !line.includes(part))
    .join('\r\n');

const EXPECTED = {
  date: '2026-05-27',
  payments: { count: 2, amount: 124_140 },
  refunds: { count: 1, amount: 200 },
  fee: 744_000,
  rows: [
    {
      type: 'payment',
      orderId: ORDER,
      refundId: undefined,
      amount: 123_450,
      fee: 741_000,
      at: Date.parse('2026-05-27T01:30Z'),
    },
    { type: 'payment', orderId: 'shop-7', amount: 690, at: Date.parse('2026-05-27T05:05Z') },
    { type: 'refund', orderId: ORDER, refundId: REFUND, amount: 200, fee: -1000 },
  ],
};

/** Pads the rows to one width, as a spreadsheet does, and writes each cell as `cell` says. */
function resaved(text: string, options: object = {}, cell = (value: string) => value) {
  const rows = text
    .trimEnd()
    .split('\r\n')
    .map((line) => line.split(','));
  const width = Math.max(...rows.map(({ length }) => length));
  const padded = rows.map((row) => Array.from({ length: width }, (_, at) => cell(row[at] ?? '')));
  return stringify(padded, { quoted_match: /\t/, ...options });
}

/** Drops the marks that keep cells as text, and with them zeros, seconds and long ids' digits. */
function asExcel(value: string) {
  const text = value.replace(/^`|\t$/g, '');
  if (/^\d{16,}$/.test(text)) return Number(text).toExponential(5).toUpperCase();
  if (/^-?[\d.]+$/.test(text)) return String(Number(text));
  return text.replace(/^2026-05-27 0?(\d+:\d\d):00$/, '2026/5/27 $1');
}

describe.each(Object.keys(SAMPLES) as Sampled[])('a bill of %s', (channel) => {
  const text = SAMPLES[channel];
  const legacy = iconv.encode(text, LEGACY[channel]);
  const decimalCommas = (value: string) => value.replace(/^(`?-?\d+)\.(\d+)$/, '$1,$2');

  it.each<[string, string | Uint8Array]>([
    ['UTF-8', text],
    ['UTF-8 with a mark', `\uFEFF${text}`],
    ["the country's code page", legacy],
    [
      'UTF-16 with tabs',
      iconv.encode(resaved(text, { delimiter: '\t' }), 'utf16le', { addBOM: true }),
    ],
    ['UTF-16BE without a mark', iconv.encode(text, 'utf16be')],
    ['UTF-8 with a stray byte', Buffer.concat([Buffer.from([0xe9, 0x0a]), Buffer.from(text)])],
    ['gzip', gzipSync(text)],
    [
      'a ZIP among other files',
      zip({ 'sum.csv': '合计,1', 'a/b.csv': legacy, '__MACOSX/b.csv': legacy }),
    ],
    ['LF without a last one', text.replaceAll('\r\n', '\n').trimEnd()],
    ['CR', text.replaceAll('\r\n', '\r')],
    [
      'a title and blank rows',
      `sep=,\r\nMay, 2026\r\n\r\n${text.replaceAll('\r\n', '\r\n,,\r\n')}`,
    ],
    ['every cell quoted', resaved(text, { quoted: true })],
    ['semicolons and decimal commas', resaved(text, { delimiter: ';' }, decimalCommas)],
    [
      'thousands separators',
      resaved(text, {}, (value) => value.replace(/^(`?)1234\.50/, '$11,234.50')),
    ],
    ["a spreadsheet's numbers and times", resaved(text, {}, asExcel)],
  ])('reads the same in %s', async (_, file) => {
    expect(await read(channel, file, { chunkBytes: 97 })).toMatchObject(EXPECTED);
  });

  it("is refused as another channel's", async () => {
    for (const other of Object.keys(SAMPLES).filter((name) => name !== channel)) {
      for (const file of [legacy, zip({ 'a.txt': 'a', 'b.csv': legacy })])
        await expect(read(other, file)).rejects.toThrow(`send it with channel=${channel}`);
    }
  });
});

it.each(['alipay', 'wechat'] as const)(
  'gives no part of a bill of %s for the whole',
  async (channel) => {
    const text = SAMPLES[channel];
    for (let length = 0; length < text.length; length += 7) {
      const result = await read(channel, text.slice(0, length)).catch((error) => error);
      if (!(result instanceof UnreadableBill)) expect(result).toMatchObject(EXPECTED);
    }
  },
);

it('gives lines, transactions and the account, and no payer', async () => {
  const bill = await read('alipay', alipay.replace('茶', '"茶,\r\n饼"'));
  expect(bill.account).toBe('2088000000000001');
  expect(bill.rows.map(({ line }) => line)).toEqual([6, 7, 9]);
  expect(bill.rows[0]!.transactionId).toBe('2026052722001400000000000001');
  expect(JSON.stringify(bill)).not.toContain('example.com');
  expect((await read('wechat', wechat)).account).toBe('1900000001');
  expect(
    (await read('wechat', resaved(wechat, {}, asExcel))).rows[0]!.transactionId,
  ).toBeUndefined();
});

it("reads the layout of WeChat Pay's older accounts", async () => {
  const old = [
    '交易时间,商户号,微信订单号,商户订单号,交易状态,总金额,商户退款单号,退款金额,手续费',
    '`2026-05-27 09：30：00,`1,`42,`A1,`SUCCESS,`6.9,`0,`0,`0.00414',
    '总交易单数,总交易额',
    '`1,`6.9',
  ];
  expect((await read('wechat', old.join('\n'))).rows).toMatchObject([{ amount: 690, fee: 414 }]);
});

it("takes the end of a PromptPay order's id from ref3 where there is no ref2", async () => {
  const file = `Time,Ref 1,Ref 2,Ref 3,Amount\n2026-05-27,${ORDER.slice(0, 20)},,ABC004512,-1\nTotal,,,,-1`;
  expect((await read('promptpay', file)).rows).toMatchObject([{ orderId: ORDER, type: 'refund' }]);
});

it('allows a row just past midnight, and an empty day that is named', async () => {
  expect((await read('wechat', wechat.replace('27 23:59', '28 00:01'))).date).toBe('2026-05-27');
  const empty = await read('promptpay', 'time,ref1,ref2,amount', { date: '2026-05-01' });
  expect(empty).toMatchObject({ date: '2026-05-01', rows: [] });
});

it('keeps a cell that names a payer out of the message', async () => {
  const error = await read('alipay', alipay.replace(`${PAYER}\t,6.90`, `,${PAYER}`)).catch(
    (e) => e,
  );
  expect(error.place).toEqual({ line: 7, column: '订单金额（元）', value: PAYER });
  expect(error.message).not.toContain(PAYER);
});

it('refuses a bill of another day than was asked for', async () => {
  const date = '2026-05-26';
  await expect(read('alipay', alipay, { date })).rejects.toThrow('line 3: it is of 2026-05-27');
  await expect(read('wechat', wechat, { date })).rejects.toThrow(
    'line 2: the row is of 2026-05-27',
  );
});

const blanks = () => promptpay + `${' '.repeat(60_000)}\n`.repeat(290);
const stored = () => zip({ 'a.csv': promptpay }, 0);

it.each<[string, Sampled, () => string | Uint8Array]>([
  ['the file is empty', 'alipay', () => ''],
  ['line 1: no line is the header', 'alipay', () => 'a,b\n1,2'],
  ['line 9: 交易合计 counts 2 rows, but the file has 1', 'alipay', () => without(alipay, 'shop-7')],
  [
    'line 10: 交易合计 is 1240.40, but the rows add up to 1240.41',
    'alipay',
    () => alipay.replace('5.90', '5.91'),
  ],
  ['line 9: the file ends before its totals', 'alipay', () => alipay.split('#交易合计')[0]!],
  ['line 7: 业务类型 must be 交易 or 退款', 'alipay', () => alipay.replace('交易\t,茶', '转账,茶')],
  ['line 17: 业务类型 must be', 'alipay', () => alipay + alipay],
  ['line 7: 商户订单号 has lost digits', 'alipay', () => alipay.replace('shop-7', '2.02605E+19')],
  [
    'line 7: a quotation mark opens a cell',
    'alipay',
    () => alipay.replace('茶', '"茶').replaceAll('27"', ''),
  ],
  ['line 5: 总交易单数 counts 3 rows', 'wechat', () => without(wechat, 'shop-7')],
  ['line 6: 订单总金额 is 1241.40', 'wechat', () => wechat.replace('6.90', '6.80')],
  ['line 4: the file ends before its totals', 'wechat', () => wechat.split('总交易单数')[0]!],
  ['line 7: a row comes after the totals', 'wechat', () => wechat + wechat],
  ['line 1: the header lacks 商户退款单号', 'wechat', () => wechat.replace('商户退款单号', '')],
  ['has only refunds', 'wechat', () => wechat.replace('设备号', '退款申请时间')],
  ['line 3: 商户号 differs', 'wechat', () => wechat.replace('1900000001', '1900000002')],
  ['line 2: 货币种类 must be CNY', 'wechat', () => wechat.replace('CNY', 'HKD')],
  ['send one day at a time', 'wechat', () => wechat.replace('27 23:59', '28 00:06')],
  ['line 3: the row ends before amount', 'promptpay', () => promptpay.split(',6.90')[0]!],
  ['line 2: it has 11 cells', 'promptpay', () => promptpay.replace('1234.50', '1,234.50')],
  ['line 1: the header has amount twice', 'promptpay', () => promptpay.replace('note', 'Amount')],
  ['line 5: the total is 9.00', 'promptpay', () => `${promptpay}total,,,9.00`],
  ['line 5: it is above 65536', 'promptpay', () => promptpay + 'x'.repeat(200_000)],
  ['add date=YYYY-MM-DD', 'promptpay', () => 'time,ref1,ref2,amount'],
  ['save it as CSV', 'wechat', () => zip({ '[Content_Types].xml': '', 'xl/workbook.xml': '' })],
  ['(.xls)', 'wechat', () => Buffer.from('d0cf11e0a1b11ae1', 'hex')],
  ['HTML, XML or JSON', 'wechat', () => '{"code":"NO_STATEMENT_EXIST"}'],
  ['an archive inside an archive', 'wechat', () => zip({ 'a.gz': gzipSync(wechat) })],
  ['holds 2 bills', 'wechat', () => zip({ a: wechat, b: wechat })],
  ['the ZIP file is empty', 'wechat', () => zip({})],
  ['gzip file is damaged or cut short', 'promptpay', () => gzipSync(promptpay).subarray(0, -4)],
  ['ZIP file is damaged or cut short', 'promptpay', () => stored().subarray(0, -30)],
  [
    'ZIP file is damaged',
    'promptpay',
    () => Buffer.from(stored().toString('latin1').replace('6.90', '6.91'), 'latin1'),
  ],
  ['more than 200 times its size', 'promptpay', () => gzipSync(blanks())],
  ['it unpacks to more than', 'promptpay', () => zip({ 'a.csv': blanks() })],
])('refuses with "%s"', async (cause, channel, file) => {
  const error = await read(channel, file()).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UnreadableBill);
  expect(error.message).toContain(cause);
});
