import { describe, expect, it } from 'vitest';
import {
  type Cell,
  damaged,
  dated,
  fuzz,
  opened,
  workbook,
  workbookParts,
  zipped,
} from '#testing/test-kit';
import { ORDER, read, type Sampled, SAMPLES } from './bills.fixtures.js';
import { UnreadableBill } from './unreadable-bill.js';

const SHEET = 'xl/worksheets/sheet1.xml';
const HEADER = ['time', 'ref1', 'ref2', 'amount', 'fee', 'transaction_id'];
const MORNING = dated(46169.375);
const oneRow = (...cells: Cell[]) => workbook([HEADER, cells]);
const rowOf = async (...cells: Cell[]) => (await read('promptpay', oneRow(...cells))).rows[0];

describe.each(Object.keys(SAMPLES) as Sampled[])('a workbook of %s', (channel) => {
  const csv = SAMPLES[channel];
  const edited = (edit: (xml: string) => string) => {
    const parts = workbookParts([opened(csv)]);
    return zipped({ ...parts, [SHEET]: edit(parts[SHEET]!) });
  };

  it.each<[string, () => Buffer]>([
    ['with numbers and dates', () => workbook(opened(csv))],
    ['among other sheets', () => workbook([], [['Notes']], opened(csv))],
    [
      'that counts days from 1904',
      () => zipped(workbookParts([opened(csv, 1462)], { date1904: true })),
    ],
    ['with each line in one cell', () => workbook(csv.split('\r\n').map((line) => [line]))],
    ['with prefixed tags', () => edited((xml) => xml.replace(/<\/?/g, '$&x:'))],
    ['with unnumbered rows', () => edited((xml) => xml.replace(/<row r="\d+"/g, '<row'))],
  ])('gives the same as its CSV, %s', async (_, file) => {
    expect(await read(channel, file(), { chunkBytes: 500 })).toEqual(await read(channel, csv));
  });
});

it("numbers lines as the sheet's rows, and reads many texts", async () => {
  const sales = Array.from({ length: 3000 }, (_, at) => [MORNING, `订单&${at}`, '', 1]);
  const { rows } = await read('promptpay', workbook([['May'], [], [], HEADER, [], ...sales]));
  expect(rows.map(({ line, orderId }) => [line, orderId])).toEqual(
    sales.map(([, id], at) => [at + 6, id]),
  );
});

it('reads numbers as they were typed, whatever is stored and however they are shown', async () => {
  const amount = { attributes: 's="2"', xml: '<f>100-93.1</f><v>6.9000000000000057</v>' };
  expect(
    await rowOf(MORNING, ORDER.slice(0, 20), 4512, amount, { xml: '<v>4.14E-3</v>' }),
  ).toMatchObject({
    orderId: ORDER,
    amount: 690,
    fee: 414,
    at: Date.parse('2026-05-27T02:00Z'),
  });
});

it('joins the runs of a text, without its pronunciation', async () => {
  const xml = '<is><r><t>"A</t></r><r><t>B"</t></r><rPh><t>x</t></rPh></is>';
  expect(await rowOf(MORNING, { attributes: 't="inlineStr"', xml }, '', 1)).toMatchObject({
    orderId: '"AB"',
  });
});

it('reads a Buddhist year that was taken for a common one, and a clock time beside its day', async () => {
  const clock = { attributes: 's="3"', xml: '<v>0.375</v>' };
  const day = dated(Date.parse('2569-05-27') / 86_400_000 + 25_569);
  const { rows } = await read(
    'promptpay',
    workbook([
      ['Date', ...HEADER],
      [day, clock, 'A', '', 1],
    ]),
  );
  expect(rows[0]!.at).toBe(Date.parse('2026-05-27T02:00Z'));
});

it('leaves out a transaction id that was rounded', async () => {
  expect((await rowOf(MORNING, 'A', '', 1, 0, 2.0260527e19))!.transactionId).toBeUndefined();
});

const sheet = (xml: string) => zipped({ [SHEET]: xml });

it.each<[string, () => Buffer]>([
  ['line 2: ref1 has lost digits to a spreadsheet', () => oneRow(MORNING, 2.0260527e19, '', 1)],
  ['line 2: amount must be an amount', () => oneRow(MORNING, 'A')],
  ['line 2: amount must be an amount', () => oneRow(MORNING, 'A', '', MORNING)],
  ['line 2: amount must have at most 2 decimals', () => oneRow(MORNING, 'A', '', 6.9049)],
  [
    'line 2: fee must be an amount',
    () => oneRow(MORNING, 'A', '', 1, { xml: '<f>D2*0.006</f><v/>' }),
  ],
  [
    'line 2: fee must be an amount',
    () => oneRow(MORNING, 'A', '', 1, { attributes: 't="e"', xml: '<v>#REF!</v>' }),
  ],
  ['line 1: the header lacks amount', () => workbook([['Notes']], [HEADER.slice(0, 3)])],
  ['the workbook holds 2 bills', () => workbook([HEADER], [HEADER])],
  ['the workbook is empty', () => workbook([])],
  ['.ods', () => zipped({ mimetype: 'application/vnd.oasis.opendocument.spreadsheet' })],
  ['is damaged', () => oneRow(MORNING, { attributes: 't="s"', xml: '<v>900</v>' })],
  ['is damaged', () => sheet('<worksheet><row r="1">')],
  ['is damaged', () => sheet('<row r="999999999"><c><v>1</v></c></row>')],
  ['is damaged', () => sheet(`${'<a>'.repeat(100)}${'</a>'.repeat(100)}`)],
  ['is damaged', () => sheet(`<a b="${'c'.repeat(2_000_000)}"/>`)],
  [
    'line 2: it is above 65536',
    () => oneRow(...Array.from({ length: 20 }, () => 'x'.repeat(4000))),
  ],
])('refuses with "%s" (%#)', async (cause, file) => {
  const error = await read('promptpay', file()).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UnreadableBill);
  expect(error.message).toContain(cause);
});

fuzz('gives whole amounts or a refusal for a damaged sheet', () => {
  const parts = workbookParts([opened(SAMPLES.promptpay)]);
  const sample: Buffer = Buffer.from(parts[SHEET]!);
  return {
    samples: [sample],
    inputs: damaged(sample, ['<c>', '</row>', ' s="1"', ' t="s"', 'E+308', '-', 'r="ZZZ9"']),
    runs: 100,
    parse: (xml) => read('promptpay', zipped({ ...parts, [SHEET]: xml.toString() })),
    refusals: [UnreadableBill],
    check: ({ rows }) =>
      expect(rows.filter(({ amount }) => !Number.isSafeInteger(amount))).toEqual([]),
  };
});
