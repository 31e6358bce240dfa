import { LRUCache } from 'lru-cache';
import { Refusal, SECOND_MS } from '#libs/kernel';

/** Consumers that are no further behind than this are keeping up. */
const TOLERATED_LAG_MS = 100;
/** How many of one caller's creations may lie in a backlog. */
const AHEAD = 32;
const LONGEST_WAIT_MS = 2 * SECOND_MS;
/** A shorter queue is a few careful clients on a slow machine, and is never shed. */
const LONG_QUEUE = 128;
const LOOK_EVERY_MS = 10;
const REMEMBERED_CALLERS = 10_000;
const RETRY_SECONDS = 1;

type Proceed = (refusal?: Refusal) => void;

interface Waiter {
  proceed: Proceed;
  since: number;
}

/**
 * Creating is cheap, and what follows from it is not: it runs in consumers that serve all callers in
 * the order of the log. So while they are behind, a caller with much in their backlog waits for them.
 */
export class Pacing {
  /** When each caller's latest creations began, oldest first. */
  private readonly starts = new LRUCache<string, number[]>({ max: REMEMBERED_CALLERS });
  private readonly queues = new Map<string, Set<Waiter>>();
  private looking: NodeJS.Timeout | undefined;

  constructor(
    private readonly lagMs: () => number,
    private readonly now: () => number = () => performance.now(),
  ) {}

  get waiting(): number {
    return this.queues.values().reduce((sum, { size }) => sum + size, 0);
  }

  /** Calls `proceed` once, perhaps at once, unless what it returns is called first. */
  enter(caller: string, proceed: Proceed): () => void {
    if (!this.queues.has(caller) && !this.isAhead(caller)) {
      this.start(caller, proceed);
      return () => undefined;
    }
    const waiter = { proceed, since: this.now() };
    const queue = this.queues.get(caller) ?? new Set();
    this.queues.set(caller, queue.add(waiter));
    this.looking ??= setTimeout(() => this.look(), LOOK_EVERY_MS);
    return () => queue.delete(waiter);
  }

  private look(): void {
    for (const [caller, queue] of this.queues) {
      this.serve(caller, queue);
      if (queue.size === 0) this.queues.delete(caller);
    }
    this.looking = this.queues.size > 0 ? setTimeout(() => this.look(), LOOK_EVERY_MS) : undefined;
  }

  private serve(caller: string, queue: Set<Waiter>): void {
    let started = 0;
    for (const waiter of queue) {
      const isOverdue = this.now() - waiter.since > LONGEST_WAIT_MS;
      if (started < AHEAD && !this.isAhead(caller)) {
        started += 1;
        this.start(caller, waiter.proceed);
      } else if (!isOverdue) return;
      else if (queue.size > LONG_QUEUE) waiter.proceed(tooFast());
      else this.start(caller, waiter.proceed);
      queue.delete(waiter);
    }
  }

  private isAhead(caller: string): boolean {
    const oldest = this.starts.get(caller)?.at(-AHEAD);
    if (oldest === undefined) return false;
    const lagMs = this.lagMs();
    return lagMs > TOLERATED_LAG_MS && this.now() - oldest < lagMs;
  }

  private start(caller: string, proceed: Proceed): void {
    this.starts.set(caller, [...(this.starts.get(caller) ?? []).slice(1 - AHEAD), this.now()]);
    proceed();
  }
}

function tooFast(): Refusal {
  const message = 'You are creating faster than the gateway can follow up. Send at a lower rate.';
  return new Refusal('rate_limit_exceeded', message, { retry_after: RETRY_SECONDS }, RETRY_SECONDS);
}
