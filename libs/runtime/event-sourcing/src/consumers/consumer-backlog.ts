import { Injectable } from '@nestjs/common';
import { Clock, SECOND_MS } from '#libs/kernel';
import type { StoredEvent } from '#libs/ports';
import { ageOf } from '../lag.js';

/** A consumer that has been idle for less than this may only be waiting for its next batch. */
const BETWEEN_BATCHES_MS = 50;

/** How far this process's consumers are behind, judged from their batches and with no call to storage. */
@Injectable()
export class ConsumerBacklog {
  private readonly inProgress = new Set<{ consumer: string; first: StoredEvent }>();
  private handled: { last: StoredEvent; at: number } | undefined;

  constructor(private readonly clock: Clock) {}

  async during(consumer: string, batch: StoredEvent[], handle: () => Promise<void>): Promise<void> {
    const [first] = batch;
    if (!first) return;
    const entry = { consumer, first };
    this.inProgress.add(entry);
    await handle().finally(() => this.inProgress.delete(entry));
    this.handled = { last: batch.at(-1) ?? first, at: this.clock.now() };
  }

  /** The first event of each batch that the consumer is handling. */
  firstEventsOf(consumer: string): StoredEvent[] {
    return [...this.inProgress]
      .filter((entry) => entry.consumer === consumer)
      .map(({ first }) => first);
  }

  /** The age of the oldest event that is being handled, or zero when the consumers are idle. */
  ageMs(): number {
    const now = this.clock.now();
    const events = Array.from(this.inProgress, ({ first }) => first);
    if (this.handled && now - this.handled.at < BETWEEN_BATCHES_MS) events.push(this.handled.last);
    return Math.max(0, ...events.map(({ metadata }) => ageOf(metadata, now) * SECOND_MS));
  }
}
