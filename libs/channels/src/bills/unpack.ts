import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { BOMB, HEAD_BYTES, isZip, isZipBomb, MAX_TABLE_BYTES, peek } from '#libs/tables';
import type { BillLayout } from './layout.js';
import { UnreadableBill } from './unreadable-bill.js';
import { unzip } from './unzip.js';

/** The bill's own bytes, out of a ZIP or gzip file if they are in one. */
export async function* unpack(
  content: AsyncIterable<Uint8Array>,
  layout: BillLayout,
): AsyncGenerator<Uint8Array> {
  let packedBytes = 0;
  async function* counted(): AsyncGenerator<Uint8Array> {
    for await (const chunk of content) {
      packedBytes += chunk.length;
      if (packedBytes > MAX_TABLE_BYTES) throw new UnreadableBill('it is above 1 GiB');
      yield chunk;
    }
  }
  await using file = await peek(counted(), 4);
  if (isZip(file.head)) yield* unzip(file.all, layout);
  else if (file.head.toString('hex', 0, 2) === '1f8b') yield* gunzip(file.all, () => packedBytes);
  else yield* file.all;
}

async function* gunzip(
  packed: AsyncIterable<Uint8Array>,
  packedBytes: () => number,
): AsyncGenerator<Uint8Array> {
  // The pipeline hands its error to the last stream, which is read below.
  const unpacked = pipeline(packed, createGunzip({ chunkSize: HEAD_BYTES }), () => undefined);
  let size = 0;
  try {
    for await (const chunk of unpacked as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (isZipBomb(packedBytes(), size)) throw new UnreadableBill(BOMB);
      yield chunk;
    }
  } catch (error) {
    if (!String((error as NodeJS.ErrnoException).code).startsWith('Z_')) throw error;
    throw new UnreadableBill('the gzip file is damaged or cut short');
  }
}
