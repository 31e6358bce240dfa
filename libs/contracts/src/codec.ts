import { type DescMessage, fromJson, isMessage, toJson } from '@bufbuild/protobuf';
import type { JsonObject } from '#libs/kernel';
import { CATALOGUE, type DomainEvent, type EventMetadata } from './catalogue.js';
import { EventMetadataSchema } from './generated/itpay/events/v1/metadata_pb.js';

const SCHEMAS = new Map<string, DescMessage>(
  Object.values(CATALOGUE).flatMap((schemas) =>
    schemas.map((schema: DescMessage) => [schema.name, schema] as const),
  ),
);

/** The repository, the projections and the consumers of a process all decode the same JSON. */
const decoded = new WeakMap<JsonObject, { schema: DescMessage; fields: object }>();

/** The event's data as proto-JSON. */
export function encodeEvent({ type, ...fields }: DomainEvent): JsonObject {
  return encode(schemaOf(type), fields);
}

/** The result's fields are shared between callers, so they must not be changed. */
export function decodeEvent({ type, data }: { type: string; data: JsonObject }): DomainEvent {
  return { type, ...decode(schemaOf(type), data) } as DomainEvent;
}

export function encodeMetadata(metadata: EventMetadata): JsonObject {
  return encode(EventMetadataSchema, metadata);
}

export function decodeMetadata(metadata: JsonObject): EventMetadata {
  return decode(EventMetadataSchema, metadata) as EventMetadata;
}

function schemaOf(type: string): DescMessage {
  const schema = SCHEMAS.get(type);
  if (!schema) throw new Error(`Unknown event type ${type}; was it written by a newer release?`);
  return schema;
}

function encode(schema: DescMessage, fields: object): JsonObject {
  // Parsing checks each field against the schema. JSON first, because it drops `undefined`.
  const message = fromJson(schema, JSON.parse(JSON.stringify(fields)) as JsonObject);
  // Defaults are written out, so that an auditor reads `"livemode": false` and need not infer it.
  const json = toJson(schema, message, { alwaysEmitImplicit: true }) as JsonObject;
  decoded.set(json, { schema, fields: toPlainObject(message, schema) });
  return json;
}

function decode(schema: DescMessage, json: JsonObject): object {
  const known = decoded.get(json);
  if (known?.schema === schema) return known.fields;
  const fields = toPlainObject(fromJson(schema, json, { ignoreUnknownFields: true }), schema);
  decoded.set(json, { schema, fields });
  return fields;
}

/** Without `$typeName`, and with numbers in place of bigints. A `Struct` is plain already. */
function toPlainObject(message: object, schema: DescMessage): object {
  const result: Record<string, unknown> = {};
  for (const field of schema.fields) {
    const value = (message as Record<string, unknown>)[field.localName];
    if (value === undefined) continue;
    const nested = field.message?.file.name.startsWith('itpay/') ? field.message : undefined;
    const convert = (item: unknown): unknown => {
      if (typeof item === 'bigint') return Number(item);
      return nested && isMessage(item) ? toPlainObject(item, nested) : item;
    };
    result[field.localName] = Array.isArray(value) ? value.map(convert) : convert(value);
  }
  return result;
}
