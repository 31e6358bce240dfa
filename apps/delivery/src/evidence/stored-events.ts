import { isDeepStrictEqual } from 'node:util';
import { decodeEvent, decodeMetadata, type DomainEvent, type Fold } from '#libs/contracts';
import { existing, inSeconds, type JsonObject, type Scope } from '#libs/kernel';
import type { StoredEvent } from '#libs/ports';
import { BrokenChain, CHAIN_START, eventHash } from '#libs/runtime/event-sourcing';
import type { StoredEventView } from './stored-event.dto.js';

export interface Recorded<Event> {
  event: Event;
  revision: number;
  actor: string;
  recordedAt: number;
}

/**
 * Leaves the data unread, so any type of event will do. Nothing needs hiding either: a link or a
 * client secret cannot be made from the log without the master key.
 */
export function presentStored(
  event: StoredEvent,
  { livemode, erasedAt }: Scope & { erasedAt?: string },
): StoredEventView {
  const { stream, revision, id, type, data, metadata } = event;
  const redacted = erasedAt && type === 'DeliveryCreated' ? withoutPersonal(data) : undefined;
  const { recordedAt, actor, previousHash } = decodeMetadata(metadata);
  const created = inSeconds(recordedAt);
  return {
    stream,
    revision,
    id,
    type,
    livemode,
    created,
    created_at: created,
    actor,
    data: redacted ?? data,
    redacted: redacted && true,
    metadata,
    hash: eventHash(event),
    previous_hash: previousHash,
  };
}

/** Undefined if the event has none of it in clear. Only release 0.1.0 stored a named buyer's so. */
function withoutPersonal(data: JsonObject): JsonObject | undefined {
  const { metadata, ...rest } = data;
  const items = (rest.items as JsonObject[] | undefined)?.map(({ customFields, ...item }) => item);
  const left = items ? { ...rest, items } : rest;
  return isDeepStrictEqual(left, data) ? undefined : left;
}

/** Checks the whole chain afresh, since the gateway is about to put its signature to it. */
export function decodeChain<Event extends DomainEvent>(stream: StoredEvent[]): Recorded<Event>[] {
  let head = CHAIN_START;
  return stream.map((stored) => {
    const { recordedAt, actor, previousHash } = decodeMetadata(stored.metadata);
    if (previousHash !== head) throw new BrokenChain(stored);
    head = eventHash(stored);
    const event = decodeEvent(stored) as Event;
    return { event, revision: stored.revision, actor, recordedAt: Date.parse(recordedAt) };
  });
}

export function stateAfter<State, Event>(
  fold: Fold<State, Event>,
  events: Recorded<Event>[],
): State {
  return existing(
    events.reduce<State | undefined>((state, { event }) => fold.evolve(state, event), undefined),
  );
}
