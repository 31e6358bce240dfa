import { SECOND_MS } from '#libs/kernel';
import type { EventStore } from '#libs/ports';
import type { Metrics } from '#libs/runtime/telemetry';

/** The same store, with its appends counted and timed. */
export function withAppendMetrics(store: EventStore, metrics: Metrics): EventStore {
  const appended = metrics.counter('events_appended_total', 'Events stored', { category: [] });
  const durations = metrics.histogram(
    'event_append_duration_seconds',
    'Time until an append is durable',
    {},
  );
  return {
    read: (stream, fromRevision) => store.read(stream, fromRevision),
    subscribe: (after, signal) => store.subscribe(after, signal),
    head: () => store.head(),
    async append(stream, expectedRevision, events) {
      const startedAt = performance.now();
      await store.append(stream, expectedRevision, events);
      durations.observe((performance.now() - startedAt) / SECOND_MS);
      appended.inc({ category: stream.slice(0, stream.indexOf('-')) }, events.length);
    },
  };
}
