import type { Fold } from '#libs/contracts';

export interface IndexEntry {
  index: string;
  score: number;
  /** Lists a part of the stream, such as one of a payment's refunds, instead of the whole. */
  part?: string;
  /** The entry is taken out when `keepFinishedMs` removes the document. */
  leavesWithDocument?: true;
  /** The score, a whole number, counts towards the index's sum. */
  isSummed?: true;
}

/** Separates the stream id from the part in an index member. No id contains it. */
export const PART_SEPARATOR = '/';

/** Keeps each stream of a category as a document. Its indexes and its timer follow from the state. */
export interface Projection<State extends object, Event> {
  /** Also the name of its timer queue. */
  name: string;
  /** Raise it when the documents, indexes or timers change. The first is 1. */
  version?: number;
  /** The definition before. If it is given, it serves lists and timers while this one is built. */
  previous?: Projection<State, Event>;
  /**
   * A document with no timer leaves the store this long after its last event, but no sooner than
   * ten minutes. Its index entries stay, and readers fold it from its stream.
   */
  keepFinishedMs?: number;
  fold: Fold<State, Event>;
  /** The indexes that list this stream's id, with its score in each. Names with `$` are reserved. */
  indexes?(state: State): IndexEntry[];
  timer?: {
    /** Never changes for a stream. */
    lane(state: State): string;
    dueAt(state: State): number | undefined;
  };
  /** Whose a quarantined stream is, if the state has no `merchantId`. */
  merchantOf?(state: State): string;
}

export type AnyProjection = Projection<object, never>;

/** The name under which that version keeps its checkpoint, documents, indexes and timers. */
export function storageOf({ name, version = 1 }: Pick<AnyProjection, 'name' | 'version'>): string {
  return version === 1 ? name : `${name}.v${version}`;
}
