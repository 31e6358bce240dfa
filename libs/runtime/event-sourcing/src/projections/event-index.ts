import type { Category } from '#libs/contracts';
import type { EventStore, StoredEvent, ViewChange } from '#libs/ports';
import type { AnyProjection, IndexEntry } from './projection.js';

/** Members sort as text, and the events of one append have one score. */
const REVISION_DIGITS = 10;

/**
 * A read model that lists single events, of any number of categories. It keeps no documents: a
 * reader gets the events themselves from the store.
 */
export interface EventIndex {
  name: string;
  /** Raise it when the categories or the entries of stored events change. The first is 1. */
  version?: number;
  categories: Category[];
  /** Gets unreadable events and those of a newer format too. Rejects only with `Unavailable`. */
  entriesOf(event: StoredEvent, store: EventStore): Promise<Pick<IndexEntry, 'index' | 'score'>[]>;
}

export type ReadModelDefinition = AnyProjection | EventIndex;

export function isProjection(definition: ReadModelDefinition): definition is AnyProjection {
  return 'fold' in definition;
}

export function categoriesOf(definition: ReadModelDefinition): Category[] {
  return isProjection(definition) ? [definition.fold.category] : definition.categories;
}

/** Applying them twice changes nothing, so the two readers of a rebuild may overlap. */
export async function changesFor(
  definition: EventIndex,
  events: StoredEvent[],
  store: EventStore,
): Promise<ViewChange[]> {
  const changes = events.map(async (event) =>
    (await definition.entriesOf(event, store)).map((entry): ViewChange => ({
      kind: 'index',
      member: memberFor(event),
      ...entry,
    })),
  );
  return (await Promise.all(changes)).flat();
}

function memberFor({ stream, revision }: StoredEvent): string {
  return `${stream}@${String(revision).padStart(REVISION_DIGITS, '0')}`;
}

export function placeOf(member: string): Pick<StoredEvent, 'stream' | 'revision'> {
  return {
    stream: member.slice(0, -REVISION_DIGITS - 1),
    revision: Number(member.slice(-REVISION_DIGITS)),
  };
}
