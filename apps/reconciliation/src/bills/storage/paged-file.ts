import { buffer } from 'node:stream/consumers';
import { setImmediate } from 'node:timers/promises';
import type { ByteRange } from '#libs/contracts';
import { Unavailable } from '#libs/kernel';
import type { BlobStore } from '#libs/ports';
import { PAGE_RECORDS, type Spool, unpackPage } from './temp-database.js';

// The blob begins with the offset of each page and of its own end, as 32-bit big-endian numbers. The
// pages follow, section by section. So any record is two ranged reads away.

const OFFSET_BYTES = 4;
const PAGES_PER_READ = 64;

/** The bytes of a blob that has one section for each finished spool. */
export async function* pagedFile<Item>(sections: Spool<Item>[]): AsyncGenerator<Uint8Array> {
  const sizes = sections.flatMap(({ pageSizes }) => pageSizes);
  const offsets = Buffer.alloc((sizes.length + 1) * OFFSET_BYTES);
  let offset = offsets.length;
  for (const [page, size] of [...sizes, 0].entries()) {
    offsets.writeUInt32BE(offset, page * OFFSET_BYTES);
    offset += size;
  }
  yield offsets;
  for (const section of sections) {
    for (const page of section.packedPages()) {
      yield page;
      await setImmediate();
    }
  }
}

/** The records from `start` up to `end`, counted through sections that have `counts` records. */
export async function* readRecords<Item>(
  blobs: BlobStore,
  key: string,
  { start, end }: { start: number; end: number },
  counts: number[],
): AsyncGenerator<Item[]> {
  const pages = pagesOf(counts).filter(({ from, to }) => Math.max(from, start) < Math.min(to, end));
  for (let at = 0; at < pages.length; at += PAGES_PER_READ) {
    const group = pages.slice(at, at + PAGES_PER_READ);
    const first = group[0]?.page ?? 0;
    const offsets = await read(blobs, key, {
      start: first * OFFSET_BYTES,
      end: (first + group.length + 1) * OFFSET_BYTES,
    });
    const offsetOf = (index: number): number => offsets.readUInt32BE(index * OFFSET_BYTES);
    const base = offsetOf(0);
    const bytes = await read(blobs, key, { start: base, end: offsetOf(group.length) });
    for (const [index, { from }] of group.entries()) {
      const page = bytes.subarray(offsetOf(index) - base, offsetOf(index + 1) - base);
      yield unpackPage<Item>(page).slice(Math.max(0, start - from), end - from);
      await setImmediate();
    }
  }
}

function pagesOf(counts: number[]): { page: number; from: number; to: number }[] {
  const pages = [];
  let from = 0;
  for (const count of counts) {
    for (const end = from + count; from < end;) {
      const to = Math.min(end, from + PAGE_RECORDS);
      pages.push({ page: pages.length, from, to });
      from = to;
    }
  }
  return pages;
}

async function read(blobs: BlobStore, key: string, range: ByteRange): Promise<Buffer> {
  const stream = await blobs.get(key, range);
  // It has just been replaced, and a second try finds the new one.
  if (!stream) throw new Unavailable('stored bill');
  return buffer(stream);
}
