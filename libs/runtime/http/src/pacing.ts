import { LRUCache } from 'lru-cache';
import { type Refusal, SECOND_MS } from '#libs/kernel';
import { tooManyRequests } from './admission.js';

/** Consumers that are no further behind than this are keeping up. */
const TOLERATED_LAG_MS = 100;
/** How many of one caller's creations may be waiting for the consumers. */
const MAX_IN_BACKLOG = 32;
const MAX_WAIT_MS = 2 * SECOND_MS;
/** A shorter queue means a slow machine and not a flood, so it is never shed. */
const LONG_QUEUE = 128;
const POLL_MS = 10;
const MAX_CALLERS = 10_000;
const TOO_FAST = 'You are creating faster than the gateway can follow up. Send at a lower rate.';

type Proceed = (refusal?: Refusal) => void;

interface Waiter {
  proceed: Proceed;
  since: number;
}

/**
 * Backpressure from the event consumers to the requests that create objects. Consumers serve all
 * callers in log order, so one caller's backlog delays everyone. While they lag, a caller with many
 * creations in the backlog has to wait.
 */
export class Pacing {
  /** When each caller's latest creations began, oldest first. */
  private readonly starts = new LRUCache<string, number[]>({ max: MAX_CALLERS });
  private readonly queues = new Map<string, Set<Waiter>>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly lagMs: () => number,
    private readonly now: () => number = () => performance.now(),
  ) {}

  get waiting(): number {
    return this.queues.values().reduce((sum, { size }) => sum + size, 0);
  }

  /** Calls `proceed` once, perhaps at once, unless what it returns is called first. */
  enter(caller: string, proceed: Proceed): () => void {
    if (!this.queues.has(caller) && !this.isOverLimit(caller)) {
      this.start(caller, proceed);
      return () => undefined;
    }
    const waiter = { proceed, since: this.now() };
    const queue = this.queues.get(caller) ?? new Set();
    this.queues.set(caller, queue.add(waiter));
    this.timer ??= setTimeout(() => this.poll(), POLL_MS);
    return () => queue.delete(waiter);
  }

  private poll(): void {
    for (const [caller, queue] of this.queues) {
      this.serve(caller, queue);
      if (queue.size === 0) this.queues.delete(caller);
    }
    this.timer = this.queues.size > 0 ? setTimeout(() => this.poll(), POLL_MS) : undefined;
  }

  private serve(caller: string, queue: Set<Waiter>): void {
    let started = 0;
    for (const waiter of queue) {
      const isOverdue = this.now() - waiter.since > MAX_WAIT_MS;
      if (started < MAX_IN_BACKLOG && !this.isOverLimit(caller)) {
        started += 1;
        this.start(caller, waiter.proceed);
      } else if (!isOverdue) return;
      else if (queue.size > LONG_QUEUE) waiter.proceed(tooManyRequests(TOO_FAST));
      else this.start(caller, waiter.proceed);
      queue.delete(waiter);
    }
  }

  private isOverLimit(caller: string): boolean {
    const oldest = this.starts.get(caller)?.at(-MAX_IN_BACKLOG);
    if (oldest === undefined) return false;
    const lagMs = this.lagMs();
    return lagMs > TOLERATED_LAG_MS && this.now() - oldest < lagMs;
  }

  private start(caller: string, proceed: Proceed): void {
    this.starts.set(caller, [
      ...(this.starts.get(caller) ?? []).slice(1 - MAX_IN_BACKLOG),
      this.now(),
    ]);
    proceed();
  }
}
