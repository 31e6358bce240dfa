import { expect, it } from 'vitest';
import { type Cell, dated, workbook, workbookParts, zipped } from '#testing/test-kit';
import type { Reason } from '../problems.js';
import { A, B, C, keysIn, read } from './key-file.fixtures.js';

const SHEET = 'xl/worksheets/sheet1.xml';
const column = (...cells: Cell[]) => [['key'], ...cells.map((cell) => [cell])];

function formatted(value: number, format: string) {
  const code = format.replaceAll('"', '&quot;');
  return zipped({
    ...workbookParts([column({ attributes: 's="1"', xml: `<v>${value}</v>` })]),
    'xl/styles.xml': `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="${code}"/></numFmts>
      <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>`,
  });
}

it.each([
  [42, '000000', '000042'],
  [1234567, '000', '1234567'],
  [1234567, '0000\\-0000', '0123-4567'],
  [42, '"A_"0000', 'A_0042'],
  [42, '0_);[Red]\\(0\\)', '42'],
  [999_999_999_999_999, 'General', '999999999999999'],
])('reads %d in the format %s as %s', async (value, format, key) => {
  expect(await keysIn(formatted(value, format))).toEqual([key]);
});

it('reads shared, inline and calculated text', async () => {
  const inline = { attributes: 't="inlineStr"', xml: `<is><t> ${B}</t></is>` };
  const formula = { attributes: 't="str"', xml: `<f>A9</f><v>${C}</v>` };
  expect(await keysIn(workbook([], column(A, inline, formula)))).toEqual([A, B, C]);
});

it('finds shared texts in any order', async () => {
  const keys = Array.from({ length: 2000 }, (_, at) => `KEY-${at}`);
  const mixed = keys.map((_, at) => keys[(at * 37) % keys.length]);
  expect(await keysIn(workbook(column(...keys), column(...mixed)), { sheet: '2' })).toEqual(mixed);
});

it('warns of hidden rows, and of keys that are plain numbers', async () => {
  const parts = workbookParts([column(123, 456)]);
  const file = zipped({ ...parts, [SHEET]: parts[SHEET]!.replace('<row r="3"', '$& hidden="1"') });
  expect((await read(file)).warnings).toMatchObject([
    { code: 'numbers', line: 2, count: 2 },
    { code: 'hidden_rows', line: 3, count: 1 },
  ]);
});

it.each<[Reason, number | undefined, () => Buffer]>([
  ['rounded_number', 3, () => workbook(column(A, 1e15))],
  ['rounded_number', 2, () => formatted(1.23456789012345e18, '0'.repeat(20))],
  ['scientific', 2, () => workbook(column('1.23E+15'))],
  ['not_text', 2, () => formatted(123457000000, '0.00E+00')],
  ['not_text', 2, () => formatted(123456, '#,##0')],
  ['not_text', 2, () => workbook(column(12.5))],
  ['not_text', 2, () => workbook(column({ attributes: 't="e"', xml: '<v>#REF!</v>' }))],
  ['date', 3, () => workbook(column(A, dated(46024)))],
  ['uncalculated', 2, () => workbook(column({ xml: '<f>A9</f><v>0</v>' }))],
  ['lost_zeros', 3, () => workbook(column(123456, 4321, 654321, 555555))],
  ['hidden_character', 2, () => workbook(column(`${A}\n${B}`))],
  ['too_long', 2, () => workbook(column('A1'.repeat(5000)))],
  ['sheet_unclear', undefined, () => workbook(column(A), column(B))],
  ['empty', undefined, () => workbook([])],
  ['unreadable', undefined, () => workbook(column(A)).subarray(0, -30)],
])('refuses with %s at row %s (%#)', async (reason, line, file) => {
  await expect(read(file())).rejects.toMatchObject({ reason, place: { line } });
});

it('stops at a sheet that unpacks to far more than its size', async () => {
  const padding = `<a b="${' '.repeat(100_000)}"/>`.repeat(200);
  const file = zipped({ [SHEET]: `<worksheet>${padding}</worksheet>` });
  await expect(read(file)).rejects.toThrow('more than 200 times its size');
});
