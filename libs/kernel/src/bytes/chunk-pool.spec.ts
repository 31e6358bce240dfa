import { Readable } from 'node:stream';
import { expect, it } from 'vitest';
import { borrowChunk, POOLED_CHUNK_BYTES, recycleChunk, recycling } from './chunk-pool.js';

const borrowMany = () => Array.from({ length: 20 }, () => borrowChunk().buffer);

it('lends a recycled chunk again, whole, and to one borrower only', () => {
  borrowMany();
  const chunk = borrowChunk();
  recycleChunk(chunk.subarray(0, 10));
  recycleChunk(chunk);

  const again = borrowChunk();
  expect(again.buffer === chunk.buffer).toBe(true);
  expect(again).toHaveLength(POOLED_CHUNK_BYTES);
  expect(borrowMany().includes(chunk.buffer)).toBe(false);
});

it('never lends a buffer that is not its own', () => {
  const cached = Buffer.alloc(POOLED_CHUNK_BYTES);
  recycleChunk(cached);
  expect(borrowMany().includes(cached.buffer)).toBe(false);
});

it('recycles a buffer only when its reader has gone on to another', async () => {
  borrowMany();
  const [first, second] = [borrowChunk(), borrowChunk()];
  const chunks = recycling(Readable.from([first.subarray(0, 5), first.subarray(5), second]));
  await chunks.next();
  await chunks.next();
  expect(borrowMany().includes(first.buffer)).toBe(false);

  await chunks.next();
  const lent = borrowMany();
  expect([lent.includes(first.buffer), lent.includes(second.buffer)]).toEqual([true, false]);
});
