import { setMaxListeners } from 'node:events';
import { awaitAnswer, unavailable } from '../client/failures.js';

const CALL_LIMIT_MS = 30_000;
/** How long a member that is stopping waits for each of its last calls. */
const GRACE_MS = 2000;

/** The life of one call of `consume` or `relay`. It stops when the caller aborts or at its first failure. */
export class Lifecycle {
  readonly stopping: AbortSignal;
  private readonly failing = new AbortController();

  constructor(signal: AbortSignal) {
    this.stopping = AbortSignal.any([signal, this.failing.signal]);
    // Each partition being handled listens, and there may be more than Node expects.
    setMaxListeners(0, this.stopping);
  }

  /** Waits for Kafka, but never for ever, and only briefly once the member is stopping. */
  call<Result>(work: Promise<Result>, limitMs = CALL_LIMIT_MS): Promise<Result> {
    return awaitAnswer(work, limitMs, this.stopping, GRACE_MS);
  }

  /** For a failure of the handler or the event store, which the caller gets as it is. */
  fail(error: unknown): void {
    this.failing.abort({ error });
  }

  /** Ignored once the member is stopping, when the worst outcome is a batch that is seen again. */
  kafkaFailed(error: unknown): void {
    if (!this.stopping.aborted) this.fail(unavailable(error));
  }

  throwIfFailed(): void {
    const { aborted, reason } = this.failing.signal as { aborted: boolean; reason: unknown };
    if (aborted) throw (reason as { error: unknown }).error;
  }
}
