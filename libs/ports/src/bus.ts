import type { StoredEvent } from './event-store.js';

export type BatchHandler = (events: StoredEvent[]) => Promise<void>;

/** Carries every stored event to each named consumer, at least once and in order per stream. */
export abstract class Bus {
  /**
   * Hands over batches, starting where this consumer left off, or at the beginning. Progress is
   * saved only after `handle` resolves. Resolves when aborted, after the batch in hand; rejects
   * when `handle` or the bus fails, and the next call sees that batch again.
   */
  abstract consume(consumer: string, handle: BatchHandler, signal: AbortSignal): Promise<void>;
}
