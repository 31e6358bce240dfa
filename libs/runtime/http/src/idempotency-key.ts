import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isJsonObject, Refusal } from '#libs/kernel';
import type { Created } from '#libs/runtime/event-sourcing';
import { TextField } from './requests/fields.js';

export const MAX_IDEMPOTENCY_KEY_LENGTH = 255;

/** The base of every body that creates something. */
export class CreateRequest {
  @TextField({
    description: 'The same as the `Idempotency-Key` header.',
    max: MAX_IDEMPOTENCY_KEY_LENGTH,
    optional: true,
    withheld: true,
  })
  idempotency_key?: string;
}

export interface IdempotentRequest {
  key: string | undefined;
  /** Sets `Idempotent-Replayed` if the request is a repeat, and returns the result. */
  answer<Result>(created: Created<Result>): Result;
}

/** The request's idempotency key, from the header or the body. */
export const Idempotent = createParamDecorator(
  (_: unknown, context: ExecutionContext): IdempotentRequest => {
    const http = context.switchToHttp();
    const request = http.getRequest<FastifyRequest>();
    return {
      key: readKey(request),
      answer({ result, replayed, firstActor }) {
        request.repeatsAnother = replayed && firstActor !== request.principal?.actor;
        if (replayed) http.getResponse<FastifyReply>().header('Idempotent-Replayed', 'true');
        return result;
      },
    };
  },
);

function readKey({ headers, body }: FastifyRequest): string | undefined {
  const field = isJsonObject(body) ? body.idempotency_key : undefined;
  const inBody = typeof field === 'string' ? field : undefined;
  const header = headers['idempotency-key'];
  if (typeof header !== 'string') return inBody;
  // Node reads header bytes as Latin-1.
  const inHeader = Buffer.from(header, 'latin1').toString();
  if (inHeader.length === 0 || inHeader.length > MAX_IDEMPOTENCY_KEY_LENGTH) {
    throw badKey(`must be 1 to ${MAX_IDEMPOTENCY_KEY_LENGTH} characters long`);
  }
  if (inBody !== undefined && inBody !== inHeader) {
    throw badKey('differs from the idempotency_key field; send one of them');
  }
  return inHeader;
}

function badKey(problem: string): Refusal {
  return new Refusal('invalid_request', `The Idempotency-Key header ${problem}.`, {
    field: 'Idempotency-Key',
  });
}
