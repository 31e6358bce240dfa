import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { expect } from 'vitest';

export const MIB = 1024 * 1024;

/** Resolves once the headers are in. The body waits, with back-pressure, until it is read. */
export async function beginDownload(url: string, headers = {}) {
  const request = get(url, { agent: false, headers });
  const [response] = (await once(request, 'response')) as [IncomingMessage];
  // Whoever reads the body learns of a cut from that.
  request.on('error', () => undefined);
  expect(response.statusCode).toBe(200);
  return response;
}

export async function measure(content: AsyncIterable<Buffer> | Iterable<Buffer>) {
  const hash = createHash('sha256');
  let size = 0;
  for await (const chunk of content) {
    hash.update(chunk);
    size += chunk.length;
  }
  return { size, checksum: hash.digest('hex') };
}
