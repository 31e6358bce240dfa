import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { pagedFile, readRecords } from './paged-file.js';
import { TempDatabase } from './temp-database.js';

it('gives back any range of records, across pages, reads and sections', async () => {
  const counts = [0, 1, 500, 0, 33_001, 7];
  const all: number[] = [];
  using temp = new TempDatabase();
  const spools = counts.map((count) => {
    const spool = temp.spool<number>();
    spool.add(Array.from({ length: count }, () => all.push(all.length) - 1));
    spool.finish();
    return spool;
  });
  const file = await buffer(pagedFile(spools));
  const blobs: any = {
    get: async (_, { start, end }) => Readable.from([file.subarray(start, end)]),
  };
  const edge = fc.oneof(fc.nat(34_000), fc.constantFrom(0, 1, 501, 502, 1001, 33_502, 33_509));
  const property = fc.asyncProperty(edge, edge, async (start, end) => {
    const pages = await Array.fromAsync(readRecords(blobs, 'key', { start, end }, counts));
    expect(pages.flat().join()).toBe(all.slice(start, end).join());
  });
  await fc.assert(property, { seed: 1, numRuns: 40, examples: [[0, 34_000]] });
});
