/** Bytes that are at hand, as a blob's content. `Readable.from` costs more than storing a small one. */
// oxlint-disable-next-line typescript/require-await -- content is always asynchronous
export async function* contentOf<Bytes extends Uint8Array>(
  bytes: Bytes,
): AsyncGenerator<Bytes, undefined> {
  yield bytes;
}
