import type { JsonObject } from '#libs/kernel';

/** A place in the log of all events. Opaque, but a later one compares greater as a string. */
export type Position = string;

/** The position before every event. */
export const LOG_START: Position = '';

/** The revision of a stream with no events. The first event has revision 0. */
export const NO_STREAM = -1;

export interface NewEvent {
  /** A UUID. */
  id: string;
  type: string;
  data: JsonObject;
  metadata: JsonObject;
}

export interface StoredEvent extends NewEvent {
  stream: string;
  revision: number;
  position: Position;
}

export class RevisionConflict extends Error {
  override readonly name = 'RevisionConflict';

  constructor(stream: string, expectedRevision: number) {
    super(`Stream ${stream} is not at revision ${expectedRevision}`);
  }
}

/**
 * Someone has deleted the stream, or hidden some of its events, so its state cannot be known.
 * Trying again does not help.
 */
export class HistoryMissing extends Error {
  override readonly name = 'HistoryMissing';

  constructor(
    readonly stream: string,
    readonly reason: 'deleted' | 'truncated',
  ) {
    super(`Stream ${stream} was ${reason} in the event store, so its history is missing`);
  }
}

/**
 * The source of truth. Every method rejects with `Unavailable` when storage cannot serve. Readers may be
 * handed the very `data` and `metadata` that were appended, so nobody may change an event.
 */
export abstract class EventStore {
  /**
   * Appends all of the events or none, and resolves once they are durable. Rejects with
   * `RevisionConflict` if the stream is elsewhere. Repeating an append that succeeded (the same
   * event ids at the same revision) succeeds and writes nothing. An append that rejects with
   * `Unavailable` may still be stored, even seconds later.
   *
   * Rejects with `HistoryMissing` if the stream was deleted. If it was expected to be absent, the
   * events may be in the log all the same, after the deleted ones: only revision 0 begins a stream.
   */
  abstract append(stream: string, expectedRevision: number, events: NewEvent[]): Promise<void>;

  /**
   * The stream's events from that revision on, with every append that has resolved. Rejects with
   * `HistoryMissing` if some are known to be missing. But a deleted stream may read as empty, so to
   * prove that a known event is still the last, read from that event's own revision.
   */
  abstract read(stream: string, fromRevision: number): Promise<StoredEvent[]>;

  /** All events after that position, in order, in bounded batches; waits for more until aborted. */
  abstract subscribe(after: Position, signal: AbortSignal): AsyncIterable<StoredEvent[]>;

  /** The position of the last event that `subscribe` would yield, or `LOG_START`. */
  abstract head(): Promise<Position>;
}
