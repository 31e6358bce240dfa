import { type EventStore, LOG_START, type Position, type StoredEvent } from '#libs/ports';

/** Every event that is in the log now, or in that part of it, in order and in batches. */
export async function* readLog(
  store: Pick<EventStore, 'head' | 'subscribe'>,
  { after = LOG_START, upTo }: { after?: Position; upTo?: Position } = {},
): AsyncGenerator<StoredEvent[]> {
  const head = upTo ?? (await store.head());
  if (head <= after) return;
  const done = new AbortController();
  try {
    for await (const batch of store.subscribe(after, done.signal)) {
      yield batch.filter(({ position }) => position <= head);
      if (batch.some(({ position }) => position >= head)) return;
    }
  } finally {
    done.abort();
  }
}
