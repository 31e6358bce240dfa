import { gzipSync } from 'node:zlib';
import * as fc from 'fast-check';
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describe, expect } from 'vitest';
import { damaged, fuzz } from '#testing/test-kit';
import { read, type Sampled, SAMPLES } from './bills.fixtures.js';
import { UnreadableBill } from './unreadable-bill.js';
import type { BillRow } from './contents.js';

const LEGACY = { alipay: 'gbk', wechat: 'gbk', promptpay: 'windows-874' };
const WORDS = [',', ';', '`', '#', '.', 'E+19', '/', ':', '(', '退款', '合计', 'total', 'REFUND'];
const MTIME = '2026-05-28T00:00:00';

/** A long file in tiny chunks would only be slow. */
const readInPieces = (channel: string, [file, pieces]: [Buffer, number]) =>
  read(channel, file, { chunkBytes: Math.ceil(file.length / pieces) });
const inPieces = (files: fc.Arbitrary<Buffer>[]) =>
  fc.tuple(fc.oneof(...files), fc.integer({ min: 1, max: 5 }));
const whole = (file: Buffer): [Buffer, number] => [file, 1];

function totalOf(rows: BillRow[], type: string) {
  const amounts = rows.filter((row) => row.type === type).map(({ amount }) => amount);
  return { count: amounts.length, amount: amounts.reduce((sum, amount) => sum + amount, 0) };
}

describe.each(Object.keys(SAMPLES) as Sampled[])('a bill of %s', (channel) => {
  const text = SAMPLES[channel];
  const legacy = iconv.encode(text, LEGACY[channel]);

  fuzz('gives whole amounts that add up to its summary', () => {
    const files = [Buffer.from(text), legacy, iconv.encode(text, 'utf16le', { addBOM: true })];
    return {
      samples: files.map(whole),
      inputs: inPieces(files.map((file) => damaged(file, WORDS))),
      runs: 150,
      parse: (input) => readInPieces(channel, input),
      refusals: [UnreadableBill],
      check({ rows, date, payments, refunds }) {
        const numbers = rows.flatMap(({ amount, fee, at }) => [amount, fee, at]);
        expect(numbers.filter((number) => !Number.isSafeInteger(number))).toEqual([]);
        expect(rows.filter(({ amount }) => amount < 0)).toEqual([]);
        expect(date).toMatch(/^\d{4}-\d\d-\d\d$/);
        expect([payments, refunds]).toEqual([totalOf(rows, 'payment'), totalOf(rows, 'refund')]);
      },
    };
  });

  fuzz('in an archive, which has a checksum, is read unchanged or not at all', async () => {
    const zip = (level: 0 | 6) =>
      zipSync({ 'sum.csv': Buffer.from('合计,1'), 'bill.csv': legacy }, { level, mtime: MTIME });
    const files: Buffer[] = [gzipSync(text), Buffer.from(zip(6)), Buffer.from(zip(0))];
    const original = await read(channel, text);
    // A stored entry that has lost the archive's first bytes is plain text, with no checksum.
    const isArchive = (file: Buffer) => /^(504b0304|1f8b)/.test(file.toString('hex', 0, 4));
    const words = [
      Buffer.alloc(4, 0xff),
      Buffer.alloc(4),
      'PK\x01\x02',
      'PK\x05\x06',
      'PK\x06\x07',
    ];
    return {
      samples: files.map(whole),
      inputs: inPieces(files.map((file) => damaged(file, words).filter(isArchive))),
      runs: 80,
      parse: (input) => readInPieces(channel, input),
      refusals: [UnreadableBill],
      check: (bill) => expect(bill).toEqual(original),
    };
  });
});
