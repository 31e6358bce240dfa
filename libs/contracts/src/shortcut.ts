import { type DescField, type DescMessage, fromJson, ScalarType, toJson } from '@bufbuild/protobuf';
import { FeatureSet_FieldPresence, StructSchema } from '@bufbuild/protobuf/wkt';
import { isJsonObject } from '#libs/kernel';
import { isOurs } from './library-codec.js';

/** `store` turns plain data into proto-JSON, and `load` turns it back. */
export type Direction = 'store' | 'load';

/** Gives undefined for any value that is not in its usual form. */
type Convert = (value: unknown) => unknown;

/** `into` is the object to fill. */
export type Shortcut = (fields: object, into: Record<string, unknown>) => object | undefined;

const between =
  (least: number, most: number): Convert =>
  (value) =>
    Number.isInteger(value) &&
    Number(value) >= least &&
    Number(value) <= most &&
    !Object.is(value, -0)
      ? value
      : undefined;

const BOTH_WAYS: Partial<Record<ScalarType, [Convert, zero: unknown]>> = {
  [ScalarType.STRING]: [
    (text) => (typeof text === 'string' && text.isWellFormed() ? text : undefined),
    '',
  ],
  [ScalarType.BOOL]: [(value) => (typeof value === 'boolean' ? value : undefined), false],
  [ScalarType.UINT32]: [between(0, 2 ** 32 - 1), 0],
  [ScalarType.INT32]: [between(-(2 ** 31), 2 ** 31 - 1), 0],
};

const SCALARS: Record<Direction, typeof BOTH_WAYS> = {
  store: {
    ...BOTH_WAYS,
    [ScalarType.INT64]: [(value) => (Number.isSafeInteger(value) ? String(value) : undefined), '0'],
  },
  load: {
    ...BOTH_WAYS,
    [ScalarType.INT64]: [
      (text) =>
        typeof text === 'string' && /^(0|-?[1-9]\d{0,14})$/.test(text) ? Number(text) : undefined,
      0,
    ],
  },
};

/**
 * Converts a message whose fields are all in their usual forms, without the library's slow
 * reflection. For anything else it gives undefined, and the library decides.
 */
export function compileShortcut(schema: DescMessage, direction: Direction): Shortcut {
  if (schema.fields.some(({ fieldKind }) => fieldKind === 'map')) return () => undefined;
  // Stored in the order of the canonical form, an event is far quicker to hash.
  const ordered = direction === 'store' ? schema.fields.toSorted(byName) : schema.fields;
  const steps = ordered.map((field) => ({
    name: field.localName,
    convert:
      field.fieldKind === 'list' ? eachOf(itemOf(field, direction)) : itemOf(field, direction),
    whenAbsent: defaultOf(field, direction),
  }));

  return (fields, into) => {
    let unread = Object.keys(fields).length;
    for (const { name, convert, whenAbsent } of steps) {
      const given = (fields as Record<string, unknown>)[name];
      if (given === undefined) {
        if (name in fields) unread -= 1;
        if (whenAbsent) into[name] = whenAbsent();
        continue;
      }
      const value = convert(given);
      if (value === undefined) return undefined;
      into[name] = value;
      unread -= 1;
    }
    return unread === 0 ? into : undefined;
  };
}

function byName(a: DescField, b: DescField): number {
  return a.localName < b.localName ? -1 : 1;
}

function itemOf({ scalar, message }: DescField, direction: Direction): Convert {
  if (message && isOurs(message)) {
    const nested = compileShortcut(message, direction);
    return (value) => (isPlainObject(value) ? nested(value, {}) : undefined);
  }
  if (message?.typeName === StructSchema.typeName) return copyOfStruct;
  return (scalar && SCALARS[direction][scalar]?.[0]) ?? ((): undefined => undefined);
}

function copyOfStruct(value: unknown): unknown {
  if (!isPlainObject(value)) return undefined;
  const json = JSON.stringify(value);
  return json === '{}'
    ? {}
    : toJson(StructSchema, fromJson(StructSchema, JSON.parse(json) as null));
}

function eachOf(convert: Convert): Convert {
  return (list) => {
    const items = Array.isArray(list) ? Array.from(list, convert) : undefined;
    return items?.includes(undefined) ? undefined : items;
  };
}

function defaultOf(field: DescField, direction: Direction): (() => unknown) | undefined {
  if (field.fieldKind === 'list') return () => [];
  if (!field.scalar || field.presence !== FeatureSet_FieldPresence.IMPLICIT) return undefined;
  const known = SCALARS[direction][field.scalar];
  if (!known) throw new Error(`${field.toString()} has a type that the shortcut lacks`);
  return () => known[1];
}

function isPlainObject(value: unknown): value is object {
  return isJsonObject(value) && typeof value.toJSON !== 'function';
}
