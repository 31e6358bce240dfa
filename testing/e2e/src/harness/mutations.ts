import * as fc from 'fast-check';

/** Names that JavaScript, the validator or Protobuf give a meaning of their own. */
export const SPECIAL_KEYS = [
  ...['constructor', 'prototype', 'toString', 'toJSON', 'valueOf', 'hasOwnProperty', 'length'],
  ...['then', '$typeName', '$unknown', 'fields', 'kind', '@type', '', '\0'],
];

/** A copy with the value at a dotted path replaced. `undefined` leaves it out of the JSON. */
export function withField(body: any, path: string, value: unknown): any {
  const [key = '', ...rest] = path.split('.');
  const child = rest.length > 0 ? withField(body?.[key], rest.join('.'), value) : value;
  if (Array.isArray(body) && /^\d+$/.test(key)) return Object.assign([...body], { [key]: child });
  return { ...body, [key]: child };
}

export function pathsIn(body: unknown): string[] {
  if (typeof body !== 'object' || body === null) return [];
  return Object.entries(body).flatMap(([key, child]) => [
    key,
    ...pathsIn(child).map((path) => `${key}.${path}`),
  ]);
}

const { anything } = fc.letrec((tie) => ({
  anything: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(undefined, null, true, 0, -1, 0.5, 2 ** 31, 2 ** 53, 1e308, '', ' ', '\0'),
    fc.string({ unit: 'binary' }),
    fc.integer(),
    fc.array(tie('anything'), { maxLength: 2 }),
    fc.dictionary(fc.constantFrom(...SPECIAL_KEYS), tie('anything'), { maxKeys: 2 }),
  ),
}));

/** The body with a few values swapped. None is edited in place, so no URL gets a new address. */
export function mutationsOf(body: object) {
  const change = fc.tuple(fc.constantFrom(...pathsIn(body)), anything);
  return fc
    .array(change, { minLength: 1, maxLength: 2 })
    .map((changes) => changes.reduce((next, [path, value]) => withField(next, path, value), body));
}
