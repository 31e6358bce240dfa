import { entryOf } from '#libs/kernel';

export interface QueuedAttempt {
  /** Resolves true after a fast success. Never rejects. */
  send(): Promise<boolean>;
  /** Called instead of `send`, to return the attempt to the job runner. */
  defer(): void;
}

interface Queue {
  running: number;
  waiting: QueuedAttempt[];
}

/**
 * Limits the concurrent webhooks to each endpoint, and sends the next as soon as one is answered. Without
 * this queue, a fast endpoint's backlog drains a third slower. After a failure or a slow answer, all
 * waiting attempts are deferred, so that the circuit breaker and the endpoint are checked again.
 */
export class EndpointQueues {
  private readonly queues = new Map<string, Queue>();

  constructor(private readonly concurrency: number) {}

  add(endpoint: string, attempt: QueuedAttempt): void {
    const queue = entryOf(this.queues, endpoint, () => ({ running: 0, waiting: [] }));
    queue.waiting.push(attempt);
    if (queue.running < this.concurrency) void this.drain(endpoint, queue);
  }

  private async drain(endpoint: string, queue: Queue): Promise<void> {
    queue.running += 1;
    for (let attempt; (attempt = queue.waiting.shift());) {
      if (await attempt.send()) continue;
      for (const waiting of queue.waiting.splice(0)) waiting.defer();
    }
    queue.running -= 1;
    if (queue.running === 0) this.queues.delete(endpoint);
  }
}
