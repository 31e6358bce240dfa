import type { FastifyRequest } from 'fastify';
import { Refusal } from '#libs/kernel';

/** The request's bytes as they arrive, refused as soon as they are known to be too many. */
export async function* readRawBody(
  request: FastifyRequest,
  maxBytes: number,
): AsyncGenerator<Buffer> {
  const encoding = request.headers['content-encoding']?.toLowerCase() ?? 'identity';
  if (encoding !== 'identity') {
    throw new Refusal('unsupported_media_type', 'Send the body without a Content-Encoding.');
  }
  const tooLarge = (): Refusal =>
    new Refusal('payload_too_large', `The body must be at most ${maxBytes} bytes.`, {
      max_bytes: maxBytes,
    });
  if (Number(request.headers['content-length']) > maxBytes) throw tooLarge();

  let size = 0;
  try {
    // The connection has to outlive a refusal, which is sent on it.
    for await (const chunk of request.raw.iterator({ destroyOnReturn: false })) {
      size += (chunk as Buffer).length;
      if (size > maxBytes) break;
      yield chunk as Buffer;
    }
  } catch (error) {
    if (request.raw.complete) throw error;
    throw connectionEnded();
  }
  if (size > maxBytes) throw tooLarge();
}

/** Undefined for a body that comes in chunks. */
export function declaredLength({ headers }: FastifyRequest): number | undefined {
  const length = headers['content-length'];
  return length === undefined ? undefined : Number(length);
}

export function connectionEnded(): Refusal {
  return new Refusal('invalid_request', 'The connection ended before the request did.');
}
