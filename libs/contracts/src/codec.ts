import type { DescMessage } from '@bufbuild/protobuf';
import type { JsonObject } from '#libs/kernel';
import { CATALOGUE, type DomainEvent, type EventMetadata } from './catalogue.js';
import { EventMetadataSchema } from './generated/itpay/events/v1/metadata_pb.js';
import { decodeByLibrary, encodeByLibrary } from './library-codec.js';
import { compileShortcut } from './shortcut.js';

interface Codec {
  encode(fields: object): JsonObject;
  decode(json: JsonObject, into: Record<string, unknown>): object;
}

function codecFor(schema: DescMessage): Codec {
  const [store, load] = [compileShortcut(schema, 'store'), compileShortcut(schema, 'load')];
  return {
    encode: (fields) => (store(fields, {}) ?? encodeByLibrary(schema, fields)) as JsonObject,
    decode: (json, into) => load(json, into) ?? Object.assign(into, decodeByLibrary(schema, json)),
  };
}

const METADATA = codecFor(EventMetadataSchema);
const EVENTS = new Map<string, Codec>(
  Object.values(CATALOGUE).flatMap((schemas) =>
    schemas.map((schema: DescMessage) => [schema.name, codecFor(schema)] as const),
  ),
);

/** The event's data as proto-JSON. */
export function encodeEvent({ type, ...fields }: DomainEvent): JsonObject {
  return codecOf(type).encode(fields);
}

export function decodeEvent({ type, data }: { type: string; data: JsonObject }): DomainEvent {
  return codecOf(type).decode(data, { type }) as DomainEvent;
}

export function encodeMetadata(metadata: EventMetadata): JsonObject {
  return METADATA.encode(metadata);
}

export function decodeMetadata(metadata: JsonObject): EventMetadata {
  return METADATA.decode(metadata, {}) as EventMetadata;
}

function codecOf(type: string): Codec {
  const codec = EVENTS.get(type);
  if (!codec) throw new Error(`Unknown event type ${type}; was it written by a newer release?`);
  return codec;
}
