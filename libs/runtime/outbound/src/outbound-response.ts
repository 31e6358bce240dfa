import type { ResponseHandler } from './response-handler.js';
import { OutboundError } from './outbound-error.js';
import type { CallTimeouts } from './call-timeouts.js';

/** Holds a connection until its body is read or discarded, or the total timeout has passed. */
export interface OutboundResponse {
  /** Where the redirects ended. */
  url: URL;
  status: number;
  /** The name's case does not matter. Repeated headers are joined with commas. */
  header(name: string): string | undefined;
  /** The bytes as sent, never decompressed. It can be read once; leaving early drops the rest. */
  body: AsyncIterable<Uint8Array>;
  /** The start of the body as UTF-8. The rest is dropped. */
  readText(maxBytes: number): Promise<string>;
  /** Drops what is unread. It is safe to call at any time, and more than once. */
  discard(): void;
}

export function outboundResponse(
  url: URL,
  response: ResponseHandler,
  timeouts: CallTimeouts,
): OutboundResponse {
  // As with most answers to webhooks, which are then spared the reading.
  const isEmpty = response.status === 204 || response.headers['content-length'] === '0';
  if (isEmpty) timeouts.release();
  const body = readBody(response, timeouts);
  const discard = (): void => {
    if (timeouts.isReleased) return;
    const message = `The answer from ${timeouts.host} was discarded.`;
    timeouts.stop(new OutboundError('interrupted', message));
  };
  return {
    url,
    status: response.status,
    header: (name) => headerValue(response, name.toLowerCase()),
    body,
    readText: async (maxBytes) => (isEmpty ? '' : readText(body, maxBytes).finally(discard)),
    discard,
  };
}

/** The whole body, or undefined if it is longer than that. */
export async function readWhole(
  { body }: Pick<OutboundResponse, 'body'>,
  maxBytes: number,
): Promise<Buffer | undefined> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > maxBytes) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function headerValue({ headers }: ResponseHandler, name: string): string | undefined {
  const value = Object.hasOwn(headers, name) ? headers[name] : undefined;
  return Array.isArray(value) ? value.join(', ') : value;
}

async function* readBody(
  response: ResponseHandler,
  timeouts: CallTimeouts,
): AsyncGenerator<Uint8Array> {
  try {
    for (;;) {
      timeouts.throwIfStopped();
      response.throwIfFailed();
      const chunk = response.take();
      if (chunk) yield chunk;
      else if (response.isComplete) return;
      else await timeouts.waitFor(response.progress());
    }
  } catch {
    timeouts.throwIfStopped();
    throw new OutboundError('interrupted', `The answer from ${timeouts.host} broke off.`);
  } finally {
    response.drop();
    timeouts.release();
  }
}

async function readText(body: AsyncIterable<Uint8Array>, maxBytes: number): Promise<string> {
  if (maxBytes <= 0) return '';
  const decoder = new TextDecoder();
  let text = '';
  let remainingBytes = maxBytes;
  for await (const chunk of body) {
    text += decoder.decode(chunk.subarray(0, remainingBytes), { stream: true });
    remainingBytes -= chunk.length;
    // Not flushing the decoder drops a character that the limit cut in two.
    if (remainingBytes <= 0) return text;
  }
  return text + decoder.decode();
}
