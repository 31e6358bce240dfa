import { S3ServiceException } from '@aws-sdk/client-s3';
import { Unavailable } from '#libs/kernel';

const TRANSIENT_ERRORS = [
  'RequestTimeout',
  'RequestTimeTooSkewed',
  'BadDigest',
  'InternalError',
  // MinIO's answer to a put when a delete removes the folder that it has just made.
  'AccessDenied',
];

/** The server has stopped answering. Asking again would only keep the caller waiting longer. */
export class NoAnswer extends Error {
  override readonly name = 'NoAnswer';
}

export function unavailable(cause: unknown): Unavailable {
  return new Unavailable('goods storage', { cause });
}

/** S3 quotes the request in some refusals, session token and all, and the SDK keeps every field. */
export function redactError(error: unknown): unknown {
  if (!(error instanceof S3ServiceException)) return error;
  const { httpStatusCode = 0, requestId } = error.$metadata;
  return Object.assign(new Error(`${httpStatusCode} ${error.name}: ${error.message}`), {
    requestId,
  });
}

/** The HTTP status of the answer behind an error, if there was one. */
export function statusOf(error: unknown): number | undefined {
  return (error as Partial<S3ServiceException> | undefined)?.$metadata?.httpStatusCode;
}

export function hasErrorCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof S3ServiceException && codes.includes(error.name);
}

/** For a `catch`: the refusal with this code means "not there", which is an answer. */
export function absentIf(code: string): (error: unknown) => undefined {
  return (error) => {
    if (!hasErrorCode(error, code)) throw error;
    return undefined;
  };
}

export function isRetryable(error: unknown): boolean {
  if (error instanceof NoAnswer) return false;
  const status = statusOf(error);
  if (status === undefined || status === 429 || status >= 500) return true;
  return hasErrorCode(error, ...TRANSIENT_ERRORS);
}
