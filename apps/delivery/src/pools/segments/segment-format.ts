import { existing } from '#libs/kernel';
import { FINGERPRINT_BYTES, type FingerprintSet } from './fingerprints.js';

/*
 * A segment is a row of sealed pages, followed by a table of where each begins and the last ends.
 * First come the pages of keys, a key to a line. Then come the index's buckets, whose entries are a
 * fingerprint and its key's number. So two small reads fetch any key, and two more find it.
 */
export const KEYS_PER_PAGE = 128;
export const OFFSET_BYTES = 6;
const KEYS_PER_BUCKET = 256;
const ENTRY_BYTES = FINGERPRINT_BYTES + 4;

export interface IndexEntry {
  fingerprint: Buffer;
  /** From 0 within the segment. */
  number: number;
}

export function keyPagesOf(count: number): number {
  return Math.ceil(count / KEYS_PER_PAGE);
}

export function bucketsOf(count: number): number {
  return Math.ceil(count / KEYS_PER_BUCKET);
}

export function bucketFor(fingerprint: Buffer, count: number): number {
  return fingerprint.readUInt32LE(4) % bucketsOf(count);
}

export async function* keyPages(keys: AsyncIterable<string>): AsyncGenerator<string> {
  let page: string[] = [];
  for await (const key of keys) {
    if (page.push(key) < KEYS_PER_PAGE) continue;
    yield page.join('\n');
    page = [];
  }
  if (page.length > 0) yield page.join('\n');
}

export function* indexPages(fingerprints: FingerprintSet): Generator<string> {
  const { size } = fingerprints;
  // A linked list for each bucket, ended by -1.
  const heads = new Int32Array(bucketsOf(size)).fill(-1);
  const next = new Int32Array(size);
  for (let number = 0; number < size; number++) {
    const bucket = bucketFor(fingerprints.at(number), size);
    next[number] = existing(heads[bucket]);
    heads[bucket] = number;
  }
  for (const head of heads) {
    const numbers: number[] = [];
    for (let number = head; number >= 0; number = existing(next[number])) numbers.push(number);
    const page = Buffer.alloc(numbers.length * ENTRY_BYTES);
    for (const [at, number] of numbers.entries()) {
      page.set(fingerprints.at(number), at * ENTRY_BYTES);
      page.writeUInt32LE(number, at * ENTRY_BYTES + FINGERPRINT_BYTES);
    }
    yield page.toString('base64');
  }
}

export function entriesIn(indexPage: string): IndexEntry[] {
  const page = Buffer.from(indexPage, 'base64');
  return Array.from({ length: page.length / ENTRY_BYTES }, (_, at) => ({
    fingerprint: page.subarray(at * ENTRY_BYTES, at * ENTRY_BYTES + FINGERPRINT_BYTES),
    number: page.readUInt32LE(at * ENTRY_BYTES + FINGERPRINT_BYTES),
  }));
}

export function encodeOffsets(offsets: number[]): Buffer {
  const table = Buffer.alloc(offsets.length * OFFSET_BYTES);
  offsets.forEach((offset, at) => table.writeUIntLE(offset, at * OFFSET_BYTES, OFFSET_BYTES));
  return table;
}

export function decodeOffsets(table: Buffer): number[] {
  return Array.from({ length: table.length / OFFSET_BYTES }, (_, at) =>
    table.readUIntLE(at * OFFSET_BYTES, OFFSET_BYTES),
  );
}
