import { randomUUID } from 'node:crypto';
import type { JsonObject } from '#libs/kernel';
import type { NewEvent } from '#libs/ports';

/**
 * Called before each test. It may hand out one shared adapter every time, or open a new one and
 * close it with Vitest's `onTestFinished`.
 */
export type AdapterFactory<Adapter> = () => Adapter | Promise<Adapter>;

/** Fixed, so that a failure repeats on every run. */
export const MODEL_SEED = 20_261_221;

/** The store under test may hold other tests' data. */
export function unique(label: string): string {
  return `${label}-${randomUUID()}`;
}

export function times<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

export function newEvent(data: JsonObject = {}): NewEvent {
  return { id: randomUUID(), type: 'SomethingHappened', data, metadata: {} };
}

export function idsOf(events: NewEvent[]): string[] {
  return events.map(({ id }) => id);
}
