/** Bytes in memory, as a stream of one chunk. */
// oxlint-disable-next-line typescript/require-await -- content is always asynchronous
export async function* contentOf<Bytes extends Uint8Array>(
  bytes: Bytes,
): AsyncGenerator<Bytes, undefined> {
  yield bytes;
}
