import { setTimeout } from 'node:timers/promises';
import { ItPayError, systemCode } from '../errors.js';

const FIRST_DELAY_MS = 500;
const LONGEST_DELAY_MS = 5000;
/** A longer wait is the caller's to decide on. */
const LONGEST_RETRY_AFTER_SECONDS = 60;
const NEVER_CONNECTED = new Set(['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN']);

/** Whether the same request may fare better later. */
export function isTransient(error: unknown): error is ItPayError {
  if (!(error instanceof ItPayError)) return false;
  const { code, status = 0, retryAfterSeconds } = error;
  // A payer is waiting, and `details.alternatives` names the channels that work.
  if (code === 'channel_unavailable') return false;
  // A repair waits for the seller.
  if (code === 'goods_unavailable') return false;
  if (retryAfterSeconds !== undefined) return retryAfterSeconds <= LONGEST_RETRY_AFTER_SECONDS;
  if (code === 'connection_failed' || code === 'timeout') return true;
  return status === 408 || status === 429 || status >= 500;
}

/** Whether it is certain that the gateway did nothing. */
export function hadNoEffect({ status, cause }: ItPayError): boolean {
  return status === 429 || NEVER_CONNECTED.has(systemCode(cause) ?? '');
}

/** The jitter keeps clients that failed together from coming back together. */
export function backoffMs(failures: number, { retryAfterSeconds = 0 }: ItPayError): number {
  const ceilingMs = Math.min(FIRST_DELAY_MS * 2 ** (failures - 1), LONGEST_DELAY_MS);
  return retryAfterSeconds * 1000 + ceilingMs * (0.5 + Math.random() / 2);
}

export async function pause(durationMs: number, signal?: AbortSignal): Promise<void> {
  await setTimeout(durationMs, undefined, { signal }).catch(() => signal?.throwIfAborted());
}

export async function retrying<Result>(
  policy: { maxRetries: number; signal?: AbortSignal; allows?: (error: ItPayError) => boolean },
  attempt: (number: number) => Promise<Result>,
): Promise<Result> {
  for (let number = 1; ; number++) {
    try {
      return await attempt(number);
    } catch (error) {
      if (number > policy.maxRetries || !isTransient(error)) throw error;
      if (policy.allows?.(error) === false) throw error;
      await pause(backoffMs(number, error), policy.signal);
    }
  }
}
