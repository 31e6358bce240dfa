import { createHash, randomFillSync } from 'node:crypto';
import { open } from 'node:fs/promises';
import { MIB } from '../plan.js';

/** Writes random bytes, synced so that no round waits for their write-back. Gives their SHA-256. */
export async function writeBigFile(path: string, bytes: number): Promise<string> {
  await using file = await open(path, 'w');
  const hash = createHash('sha256');
  const block = Buffer.alloc(MIB);
  for (let written = 0; written < bytes; written += block.length) {
    hash.update(randomFillSync(block));
    await file.writeFile(block);
  }
  await file.sync();
  return hash.digest('hex');
}

export async function checksumOf(content: AsyncIterable<Uint8Array>): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of content) hash.update(chunk);
  return hash.digest('hex');
}
