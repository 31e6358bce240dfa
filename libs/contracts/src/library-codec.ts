import { type DescMessage, fromJson, isMessage, toJson } from '@bufbuild/protobuf';
import type { JsonObject } from '#libs/kernel';

/** Plain data to proto-JSON, by protobuf-es. This defines the format; `shortcut.ts` only speeds it up. */
export function encodeByLibrary(schema: DescMessage, fields: object): JsonObject {
  // Parsing checks each field against the schema. JSON first, because it drops `undefined`.
  const message = fromJson(schema, JSON.parse(JSON.stringify(fields)) as JsonObject);
  // Defaults are written out, so that an auditor reads `"livemode": false` and need not infer it.
  return toJson(schema, message, { alwaysEmitImplicit: true }) as JsonObject;
}

export function decodeByLibrary(schema: DescMessage, json: JsonObject): object {
  return plain(fromJson(schema, json, { ignoreUnknownFields: true }), schema);
}

export function isOurs(schema: DescMessage): boolean {
  return schema.file.name.startsWith('itpay/');
}

function plain(message: object, schema: DescMessage): object {
  const result: Record<string, unknown> = {};
  for (const field of schema.fields) {
    const value = (message as Record<string, unknown>)[field.localName];
    if (value === undefined) continue;
    const nested = field.message && isOurs(field.message) ? field.message : undefined;
    const convert = (item: unknown): unknown => {
      if (typeof item === 'bigint') return Number(item);
      return nested && isMessage(item) ? plain(item, nested) : item;
    };
    result[field.localName] = Array.isArray(value) ? value.map(convert) : convert(value);
  }
  return result;
}
