import { createHash } from 'node:crypto';

/** Passes the content through, and hands its SHA-256 to `done`, which may still throw. */
export async function* digesting(
  content: AsyncIterable<Uint8Array>,
  done: (checksum: string) => void,
): AsyncGenerator<Uint8Array> {
  const hash = createHash('sha256');
  for await (const chunk of content) {
    hash.update(chunk);
    yield chunk;
  }
  done(hash.digest('hex'));
}
