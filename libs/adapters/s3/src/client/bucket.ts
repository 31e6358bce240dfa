import { HeadBucketCommand, type S3Client } from '@aws-sdk/client-s3';
import { backoffMs, type Logger, pause, SECOND_MS } from '#libs/kernel';
import { Agents } from './agents.js';
import { fitForLog, isRefusal, isWorthRetrying, Silence, unavailable } from './failures.js';
import { createClient } from './s3-client.js';
import type { S3Location } from './s3-url.js';
import { type Attempt, Watchdog } from './watchdog.js';

const ATTEMPTS = 3;
const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 1000;
const PATIENCE_MS = 30 * SECOND_MS;

export interface ObjectId {
  Bucket: string;
  Key: string;
}

/** Requests to one bucket, with the manners of a port: bounded waits, and `Unavailable`. */
export class Bucket {
  readonly name: string;
  readonly prefix: string;
  private readonly agents = new Agents();
  private readonly client: S3Client;
  private readonly watchdog: Watchdog;
  private failing = false;
  private closed = false;

  constructor(
    location: S3Location,
    private readonly logger: Logger,
  ) {
    this.name = location.bucket;
    this.prefix = location.prefix;
    this.client = createClient(location, this.agents);
    this.watchdog = new Watchdog((abortSignal) =>
      this.client.send(new HeadBucketCommand({ Bucket: this.name }), { abortSignal }),
    );
  }

  object(key: string): ObjectId {
    return { Bucket: this.name, Key: this.prefix + key };
  }

  /** `send` may be called more than once, and has to make its body anew each time. */
  async request<Result>(
    send: (client: S3Client, attempt: Attempt) => Promise<Result>,
    patienceMs = PATIENCE_MS,
  ): Promise<Result> {
    for (let failures = 1; ; failures += 1) {
      if (this.closed) throw unavailable(new Error('The store has been closed'));
      try {
        const result = await this.watchdog.watch(
          (attempt) => send(this.client, attempt),
          patienceMs,
        );
        this.noteSuccess();
        return result;
      } catch (error) {
        // The caller's mistake, which waiting cannot cure.
        if (isRefusal(error, 'KeyTooLongError')) throw error;
        if (failures === ATTEMPTS || !isWorthRetrying(error)) throw this.noteFailure(error);
      }
      await pause(backoffMs(failures, FIRST_RETRY_MS, LONGEST_RETRY_MS));
    }
  }

  /** Bounds a wait for more of an answer that has already begun. */
  awaitMore<Result>(more: Promise<Result>): Promise<Result> {
    return this.watchdog.watch(() => more, PATIENCE_MS);
  }

  /** Logs the start of an outage, and returns the error for the caller. */
  noteFailure(error: unknown): Error {
    if (error instanceof Silence) this.agents.closeIdle();
    const cause = fitForLog(error);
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

  private noteSuccess(): void {
    if (this.failing) this.logger.info({ bucket: this.name }, 'goods storage is available again');
    this.failing = false;
  }
}
