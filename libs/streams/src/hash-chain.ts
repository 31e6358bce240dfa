import type { StoredEvent } from '#libs/event-store';
import { hashJson } from '#libs/kernel';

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
  // In the order of the canonical form, which is then quick to write.
  return hashJson({ data, id, metadata, revision, stream, type });
}
