import { createHash } from 'node:crypto';

export interface Digest {
  size: number;
  checksum: string;
}

export async function digestOf(content: AsyncIterable<Uint8Array>): Promise<Digest> {
  const hash = createHash('sha256');
  let size = 0;
  for await (const chunk of content) {
    hash.update(chunk);
    size += chunk.length;
  }
  return { size, checksum: hash.digest('hex') };
}
