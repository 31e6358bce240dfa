import { randomUUID } from 'node:crypto';
import shared from '@eventstore/db-client/generated/shared_pb.js';
import messages from '@eventstore/db-client/generated/streams_pb.js';
import type { Entry } from './log.js';
import { DELETED, TOMBSTONE } from './stream-metadata.js';

const { ReadResp } = messages;
const TICKS_PER_MILLISECOND = 10_000n;

const serialised = new WeakMap<Entry, Buffer>();

export function eventResponse(entry: Entry): Buffer {
  const response = serialised.get(entry) ?? serialise(entry);
  serialised.set(entry, response);
  return response;
}

function serialise(entry: Entry): Buffer {
  const { stream, revision, position } = entry;
  // Commit and prepare positions differ only in explicit transactions, which gRPC does not offer.
  const event = new ReadResp.ReadEvent.RecordedEvent()
    .setId(new shared.UUID().setString(entry.id))
    .setStreamIdentifier(identifier(stream))
    .setStreamRevision(entry.type === TOMBSTONE ? DELETED : String(revision))
    .setCommitPosition(String(position))
    .setPreparePosition(String(position))
    .setData(entry.data)
    .setCustomMetadata(entry.metadata);
  event
    .getMetadataMap()
    .set('type', entry.type)
    .set('content-type', entry.contentType)
    .set('created', String(BigInt(entry.writtenAt) * TICKS_PER_MILLISECOND));
  const read = new ReadResp.ReadEvent().setEvent(event).setCommitPosition(String(position));
  return bytes(new ReadResp().setEvent(read));
}

export function streamNotFoundResponse(stream: string): Buffer {
  const notFound = new ReadResp.StreamNotFound().setStreamIdentifier(identifier(stream));
  return bytes(new ReadResp().setStreamNotFound(notFound));
}

export function confirmationResponse(): Buffer {
  const confirmation = new ReadResp.SubscriptionConfirmation().setSubscriptionId(randomUUID());
  return bytes(new ReadResp().setConfirmation(confirmation));
}

export function checkpointResponse(position: number): Buffer {
  const checkpoint = new ReadResp.Checkpoint()
    .setCommitPosition(String(position))
    .setPreparePosition(String(position));
  return bytes(new ReadResp().setCheckpoint(checkpoint));
}

export function caughtUpResponse(): Buffer {
  return bytes(new ReadResp().setCaughtUp(new ReadResp.CaughtUp()));
}

export function fellBehindResponse(): Buffer {
  return bytes(new ReadResp().setFellBehind(new ReadResp.FellBehind()));
}

export function streamNameOf(stream: shared.StreamIdentifier | undefined): string {
  const name = Buffer.from(stream?.getStreamName_asU8() ?? []).toString();
  if (name === '') throw new Error('No stream is named');
  return name;
}

export function identifier(stream: string): shared.StreamIdentifier {
  return new shared.StreamIdentifier().setStreamName(new TextEncoder().encode(stream));
}

function bytes(response: messages.ReadResp): Buffer {
  return Buffer.from(response.serializeBinary());
}
