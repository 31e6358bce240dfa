/**
 * Copies the content into the buffers that `takeBlock` gives, and yields each when it is full.
 * Only the last may be short.
 */
export async function* inBlocks(
  content: AsyncIterable<Uint8Array>,
  takeBlock: () => Uint8Array<ArrayBuffer>,
): AsyncIterable<Uint8Array<ArrayBuffer>> {
  let block: Uint8Array<ArrayBuffer> | undefined;
  let filled = 0;
  for await (const chunk of content) {
    if (!(chunk instanceof Uint8Array)) throw new TypeError('The content of a blob must be bytes');
    for (let taken = 0; taken < chunk.length;) {
      block ??= takeBlock();
      const part = chunk.subarray(taken, taken + block.length - filled);
      block.set(part, filled);
      taken += part.length;
      filled += part.length;
      if (filled < block.length) continue;
      yield block;
      [block, filled] = [undefined, 0];
    }
  }
  if (block) yield block.subarray(0, filled);
}
