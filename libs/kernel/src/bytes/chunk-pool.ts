/** Each read is a trip through the thread pool, which small chunks make the limit on downloads. */
export const POOLED_CHUNK_BYTES = 1024 * 1024;
const MAX_SPARE = 8;

const lent = new WeakSet<ArrayBufferLike>();
const spare: Buffer[] = [];

/** A buffer to read into. With a fresh one for each read, downloads are about 40% slower. */
export function borrowChunk(): Buffer {
  const chunk = spare.pop() ?? Buffer.allocUnsafeSlow(POOLED_CHUNK_BYTES);
  lent.add(chunk.buffer);
  return chunk;
}

/** For a reader that is done with a chunk of a blob and keeps no part of it. It is never required. */
export function recycleChunk({ buffer }: Uint8Array): void {
  if (lent.delete(buffer) && spare.length < MAX_SPARE) spare.push(Buffer.from(buffer));
}

/** For a reader that keeps no part of a chunk once it asks for the next. Several may share a buffer. */
export async function* recycling(content: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let previous: Uint8Array | undefined;
  for await (const chunk of content) {
    if (previous && previous.buffer !== chunk.buffer) recycleChunk(previous);
    yield (previous = chunk);
  }
}
