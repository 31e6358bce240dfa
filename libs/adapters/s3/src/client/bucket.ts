import { HeadBucketCommand, type S3Client } from '@aws-sdk/client-s3';
import { backoffMs, type Logger, pause, SECOND_MS, Watchdog, withTimeout } from '#libs/kernel';
import { Agents } from './agents.js';
import {
  redactError,
  hasErrorCode,
  isRetryable,
  NoAnswer,
  statusOf,
  unavailable,
} from './failures.js';
import { createClient } from './s3-client.js';
import type { S3Location } from './s3-url.js';

const ATTEMPTS = 3;
const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 1000;
const TIMEOUT_MS = 30 * SECOND_MS;
const PING_AFTER_MS = SECOND_MS;
const SILENCE_MS = 4 * SECOND_MS;

export interface Attempt {
  /** Aborts when the attempt has failed or timed out. */
  abortSignal: AbortSignal;
  /** Restarts the attempt's timeout. */
  progress: () => void;
}

export interface ObjectId {
  Bucket: string;
  Key: string;
}

/** Requests to one bucket, with retries and timeouts. A failure becomes `Unavailable`. */
export class Bucket {
  readonly name: string;
  readonly prefix: string;
  private readonly agents = new Agents();
  private readonly client: S3Client;
  /** Joining a thousand parts may take minutes, yet an outage has to show within seconds. */
  private readonly watchdog = new Watchdog({
    silenceMs: SILENCE_MS,
    onSilence: () => new NoAnswer(`No answer for ${SILENCE_MS} ms`),
    ping: { afterMs: PING_AFTER_MS, send: () => this.ping() },
  });
  private failing = false;
  private closed = false;

  constructor(
    location: S3Location,
    private readonly logger: Logger,
  ) {
    this.name = location.bucket;
    this.prefix = location.prefix;
    this.client = createClient(location, this.agents);
  }

  object(key: string): ObjectId {
    return { Bucket: this.name, Key: this.prefix + key };
  }

  /** `send` may be called more than once, and has to make its body anew each time. */
  async request<Result>(
    send: (client: S3Client, attempt: Attempt) => Promise<Result>,
    timeoutMs = TIMEOUT_MS,
  ): Promise<Result> {
    for (let failures = 1; ; failures += 1) {
      if (this.closed) throw unavailable(new Error('The store has been closed'));
      try {
        const result = await this.attempt((attempt) => send(this.client, attempt), timeoutMs);
        this.reportRecovery();
        return result;
      } catch (error) {
        // The caller's mistake, which waiting cannot cure.
        if (hasErrorCode(error, 'KeyTooLongError')) throw error;
        if (failures === ATTEMPTS || !isRetryable(error)) throw this.reportFailure(error);
      }
      await pause(backoffMs(failures, FIRST_RETRY_MS, LONGEST_RETRY_MS));
    }
  }

  /** Bounds a wait for more of an answer that has already begun. */
  awaitMore<Result>(more: Promise<Result>): Promise<Result> {
    return this.attempt(() => more, TIMEOUT_MS);
  }

  /** Logs the start of an outage, and returns the error for the caller. */
  reportFailure(error: unknown): Error {
    if (error instanceof NoAnswer) this.agents.closeIdle();
    const cause = redactError(error);
    if (!this.failing && !this.closed) {
      this.logger.error({ bucket: this.name, err: cause }, 'goods storage is unavailable');
    }
    this.failing = true;
    return unavailable(cause);
  }

  close(): void {
    this.closed = true;
    this.client.destroy();
  }

  private async attempt<Result>(
    work: (attempt: Attempt) => Promise<Result>,
    timeoutMs: number,
  ): Promise<Result> {
    const abort = new AbortController();
    let steps = 0;
    const call = work({ abortSignal: abort.signal, progress: () => (steps += 1) });
    const timedOut = (): Error => new Error(`No progress for ${timeoutMs} ms`);
    try {
      return await withTimeout(this.watchdog.watch(call), timeoutMs, timedOut, () => steps);
    } catch (error) {
      abort.abort();
      throw error;
    }
  }

  private async ping(): Promise<void> {
    const abortSignal = AbortSignal.timeout(SILENCE_MS - PING_AFTER_MS);
    try {
      await this.client.send(new HeadBucketCommand({ Bucket: this.name }), { abortSignal });
    } catch (error) {
      // A refusal is an answer too. A 5xx may come from a proxy whose server is gone.
      if ((statusOf(error) ?? 500) >= 500) throw error;
    }
  }

  private reportRecovery(): void {
    if (this.failing) this.logger.info({ bucket: this.name }, 'goods storage is available again');
    this.failing = false;
  }
}
