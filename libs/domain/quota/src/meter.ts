/** Passes content on. All that goes through one meter counts together. */
export type Meter = <Chunk extends Uint8Array | string>(
  content: AsyncIterable<Chunk>,
) => AsyncIterable<Chunk>;

/** Fails at the first chunk beyond `maxBytes`. */
export function meterUpTo(maxBytes: number, refusal: () => Error): Meter {
  let size = 0;
  return async function* (content) {
    for await (const chunk of content) {
      size += Buffer.byteLength(chunk);
      if (size > maxBytes) throw refusal();
      yield chunk;
    }
  };
}
