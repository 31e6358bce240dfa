import type { StoredEvent } from '#libs/event-store';
import { hashJson, type JsonObject } from '#libs/kernel';

/** What the first event of a stream has as its previous hash. */
export const CHAIN_START = '';

export class BrokenChain extends Error {
  override readonly name = 'BrokenChain';

  constructor({ stream, revision }: StoredEvent) {
    super(`Event ${revision} of ${stream} does not follow from the event before it`);
  }
}

/** Leaves out the position, so that a chain holds when its events move to another store. */
export function eventHash(event: Omit<StoredEvent, 'position'>): string {
  const { stream, revision, id, type, data, metadata } = event;
  return hashJson({ stream, revision, id, type, data, metadata });
}

/** By the metadata, an object that every reader's copy of an event shares. */
const known = new WeakMap<JsonObject, { event: StoredEvent; hash: string }>();

/** `eventHash` of an event just as a store takes or gives it, worked out once for all its readers. */
export function sharedEventHash(event: StoredEvent): string {
  const earlier = known.get(event.metadata);
  if (earlier && isCopyOf(earlier.event, event)) return earlier.hash;
  const hash = eventHash(event);
  known.set(event.metadata, { event, hash });
  return hash;
}

function isCopyOf({ stream, revision, id, type, data }: StoredEvent, other: StoredEvent): boolean {
  return (
    data === other.data &&
    id === other.id &&
    type === other.type &&
    stream === other.stream &&
    revision === other.revision
  );
}
