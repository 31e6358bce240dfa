export interface Peeked extends AsyncDisposable {
  head: Buffer;
  /** From the first byte again. */
  all: AsyncIterable<Uint8Array>;
}

/** Looks at the first bytes without using them up. Disposing closes the source. */
export async function peek(source: AsyncIterable<Uint8Array>, size: number): Promise<Peeked> {
  const iterator = source[Symbol.asyncIterator]();
  const seen: Uint8Array[] = [];
  let length = 0;
  while (length < size) {
    const next = await iterator.next();
    if (next.done) break;
    seen.push(next.value);
    length += next.value.length;
  }
  async function* all(): AsyncGenerator<Uint8Array> {
    yield* seen;
    for (let next = await iterator.next(); !next.done; next = await iterator.next())
      yield next.value;
  }
  return {
    head: Buffer.concat(seen, Math.min(length, size)),
    all: all(),
    async [Symbol.asyncDispose]() {
      await iterator.return?.();
    },
  };
}
