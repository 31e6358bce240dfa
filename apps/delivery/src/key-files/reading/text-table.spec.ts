import { gzipSync } from 'node:zlib';
import * as fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { damaged, fuzz, zipped } from '#testing/test-kit';
import { FORMATS } from '../../pools/export-formats.js';
import type { KeyFileOptions } from '../options.js';
import { InvalidKeyFile, type Reason } from '../problems.js';
import { A, B, C, D, keysIn, lines, read } from './key-file.fixtures.js';

const TABLE = lines('id,卡密,note', `1,${A},"a, b"`, `2,${B},`, `3,${C},春`);

it.each<[string, string | Buffer, KeyFileOptions?]>([
  ['a list', `${A}\n${B}\n${C}`],
  ['a mark, blank lines and spaces', `\uFEFF\r\n ${A}\u00A0\r\n\r\n\t${B}\u200B\r${C}\u3000\n\n`],
  ['quoted cells', lines(`"${A}"`, ` "${B}" `, `"=""${C}"""`)],
  ['a separator after each key', lines(`${A};`, `${B};`, `${C};`)],
  ['a heading', lines('Licence key:', A, B, C)],
  ['titles above a heading', lines('Steam keys', 'Keys, May 2026', '', 'CD-Key', A, B, C)],
  ['a repeated heading', lines('key', A, 'key', B, C)],
  ['a table', TABLE],
  ['semicolons, declared', `sep=;\r\n${TABLE.replaceAll(',', ';')}`],
  ["Excel's Unicode text", iconv.encode(TABLE.replaceAll(',', '\t'), 'utf16le', { addBOM: true })],
  ['GBK', iconv.encode(TABLE, 'gbk'), { encoding: 'gbk' }],
  [
    'a column by name',
    lines('May', 'No.|Token', `1|${A}`, `2|${B}`, `3|${C}`),
    { column: 'token' },
  ],
  ['a column by number', lines(`1,${A}`, `2,${B}`, `3,${C}`), { column: '2' }],
  ['an unknown heading', lines('Token', A, B, C), { header: true }],
  ['a header at a line', lines('May', '', 'Token', A, B, C), { header: 3 }],
  ['a heading word among the data', lines(`${A},key`, `${B},gift`, `${C},gift`), { column: '1' }],
])('reads %s', async (_, file, options) => {
  expect(await keysIn(file, options, 7)).toEqual([A, B, C]);
});

it.each<[string[], KeyFileOptions?]>([
  [['007', '00123456789012345678901', '12345678901234567890']],
  [['user----password', 'a@example.com----p@ss word', '张三----123']],
  [['卡号：123 密码：456', '卡号：789 密码：012']],
  [['{3F2504E0-4F89-11D3-9A0C-0305E82C3301}', '[A1]', '<B2>', '#C3', 'D"4']],
  [['张三----1', 'a----2', 'b----3', 'c----4', 'dd----ee ff']],
  [['007', A, 'x_1', 'a key with spaces']],
  [['ABCD-EFGH', A, B]],
  [['aBcDeFgH', 'x7Yz91Qa', 'Pq3rS7tU']],
  [['first', 'second', 'third']],
  [['KEY-A', 'KEY-S', 'KEY-10']],
  [['key1', 'key2']],
  [['1234E567', '1234-56-78']],
  [['a,b', '"c"', 'd;e|f'], { separator: 'none', header: false }],
  [['key', A], { header: false }],
  [['2026-01-02', '1.23E+15', '{"a":1}'], { verbatim: true }],
])('takes %j as it is', async (keys, options) => {
  expect(await keysIn(keys.join('\n'), options)).toEqual(keys);
});

it.each(['卡号,3', '1,3'])('joins the columns %s', async (column) => {
  expect(await keysIn(lines('卡号,面值,密码', '001,5,x9'), { column })).toEqual(['001----x9']);
});

const many = Array.from({ length: 9000 }, (_, at) => `KEY-${at}`);

it.each<[Reason, number | undefined, string | Buffer, KeyFileOptions?]>([
  ['empty', undefined, ''],
  ['empty', undefined, lines('key', ' ')],
  ['header_unclear', 1, lines('Token', A, B)],
  ['header_unclear', 1, lines('Column1', A, B)],
  ['header_unclear', 1, lines('春季批次', A, B)],
  ['header_unclear', 2, lines('Spring', 'Tokens', A, B, C)],
  ['header_unclear', 2, lines('Batch 7 of 9', 'Token', A, B), { header: true }],
  ['header_unclear', 2, lines('Steam keys', 'Token', A, B)],
  ['header_unclear', 3, lines(A, B, 'code', C, D)],
  ['header_unclear', 1, lines('No.,Token', `1,${A}`, `2,${B}`), { column: '2' }],
  ['no_such_header', 2, lines('Token', '', A), { header: 2 }],
  ['column_unclear', 1, lines('user,pass1', 'user2,pass2')],
  ['column_unclear', 2, lines('卡号,卡密', '1,2')],
  ['column_unclear', 2, lines('key', `${A},${B}`)],
  ['column_unclear', 2, lines('Serial,Token', `1,${A}`, `2,${B}`)],
  ['column_unclear', 2, lines('Code,Token', `P7,${A}`, `P7,${B}`, `P7,${C}`)],
  ['column_unclear', 9001, lines(...many, 'a,b')],
  ['no_such_column', undefined, TABLE, { column: 'pin' }],
  ['no_such_column', undefined, TABLE, { column: '4' }],
  ['no_such_sheet', undefined, TABLE, { sheet: 'May' }],
  ['uneven_row', 3, lines('note,key', `a,${A}`, `b, c,${B}`)],
  ['uneven_row', 2, lines(A, `${B},`)],
  ['incomplete_row', 2, lines('a1,b1', 'a2,'), { column: '1,2' }],
  ['scientific', 2, lines(A, '1.23E+15')],
  ['scientific', 2, lines('key;n', '1,23457E+18;1')],
  ['zero_tails', 1, lines('1234567890123450000', '9876543210987650000')],
  ['like_date', 2, lines(A, '2-Jan')],
  ['like_date', 2, lines(A, '1月2日')],
  ['like_number', 1, lines('123456.0')],
  ['quoted', 1, lines("'001234")],
  ['not_a_key', 2, lines(A, '#N/A', B)],
  ['not_a_key', 4, lines('```', 'key', A, '```')],
  ['not_a_key', 3, lines('id,key', `1,${A}`, 'Total,1')],
  ['not_a_key', 4, lines(A, B, C, 'Thank you for your order')],
  ['hidden_character', 2, lines(A, `"${B}`, `${C}"`)],
  ['quotation', 2, lines(A, `"${B}`, C)],
  ['too_long', 1, 'A1'.repeat(513)],
  ['encoding', 1, iconv.encode(TABLE, 'gbk')],
  ['encoding', 1, iconv.encode(lines(A, B), 'utf16le')],
  ['encoding', 9001, iconv.encode(lines(...many, 'café'), 'latin1')],
])('refuses with %s at line %s (%#)', async (reason, line, file, options) => {
  await expect(read(file, options)).rejects.toMatchObject({ reason, place: { line } });
});

it.each([
  ['a PDF; copy the keys', '%PDF-1.7'],
  ['(.xls)', Buffer.from('d0cf11e0a1b11ae1', 'hex')],
  ['rich text', '{\\rtf1\\ansi'],
  ['JSON', JSON.stringify({ keys: [A] })],
  ['JSON', JSON.stringify([A], null, 2)],
  ['gzip file; unpack', gzipSync(A)],
  ['ZIP file; unpack', zipped({ 'keys.txt': A })],
  ['above 65536 characters', 'x'.repeat(200_000)],
])('says that a file is %s', async (cause, file) => {
  await expect(read(file)).rejects.toThrow(cause);
});

it('warns of the rows that it leaves out', async () => {
  expect(await read(lines('id,key', `1,${A}`, '2,', '3,', 'id,key'))).toMatchObject({
    keys: [A],
    warnings: [
      { code: 'blank_cells', line: 3, count: 2 },
      { code: 'repeated_header', line: 5, count: 1 },
    ],
  });
});

it('warns when it takes quotation marks off the keys of a bare list, as of a text export', async () => {
  const exported = FORMATS.text.lines([A, `"${B}"`, `="${C}"`, D]);
  expect(await read(exported)).toMatchObject({
    keys: [A, B, C, D],
    warnings: [{ code: 'unquoted', line: 2, count: 2 }],
  });
  expect((await read(exported, { separator: 'none', header: false })).warnings).toEqual([]);
  expect((await read(FORMATS.csv.header + FORMATS.csv.lines([A]))).warnings).toEqual([]);
});

it('warns of digits that may have lost their leading zeros', async () => {
  const { warnings } = await read(lines('123456', '4321', '654321', '555555'));
  expect(warnings).toMatchObject([{ code: 'short_numbers', line: 2, count: 1 }]);
});

it("reads a pool's export back unchanged, whatever its keys", async () => {
  const piece = fc.constantFrom(...'"\',;|=&# 0a卡😀', 'key', '1.23E+15', 'Total', 'x'.repeat(254));
  const key = fc
    .array(piece, { minLength: 1, maxLength: 4 })
    .map((pieces) => pieces.join('').trim())
    .filter(Boolean);
  const asLines = { separator: 'none', header: false, verbatim: true } as const;
  await fc.assert(
    fc.asyncProperty(fc.array(key, { minLength: 1, maxLength: 6 }), async (keys) => {
      expect(await keysIn(FORMATS.csv.header + FORMATS.csv.lines(keys))).toEqual(keys);
      expect(await keysIn(FORMATS.text.lines(keys), asLines)).toEqual(keys);
    }),
    { seed: 1, numRuns: 500 },
  );
});

fuzz('gives keys of one line, or a refusal, for a damaged file', () => {
  const sample: Buffer = Buffer.from(TABLE);
  return {
    samples: [sample],
    inputs: damaged(sample, ['"', ',', '\t', '\n', '="', 'key', '\0']),
    runs: 300,
    parse: (file) => keysIn(file),
    refusals: [InvalidKeyFile],
    check: (keys) => expect(keys.filter((key) => !/^\S(.*\S)?$/.test(key))).toEqual([]),
  };
});
