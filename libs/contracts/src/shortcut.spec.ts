import { type DescField, type DescMessage, ScalarType } from '@bufbuild/protobuf';
import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { CATALOGUE } from './catalogue.js';
import { EventMetadataSchema } from './generated/itpay/events/v1/metadata_pb.js';
import { decodeByLibrary, encodeByLibrary, isOurs } from './library-codec.js';
import { compileShortcut } from './shortcut.js';

const SCHEMAS = [
  ...new Set<DescMessage>([...Object.values(CATALOGUE).flat(), EventMetadataSchema]),
];

const USUAL: Partial<Record<ScalarType, fc.Arbitrary<unknown>>> = {
  [ScalarType.STRING]: fc.string({ unit: 'binary', maxLength: 4 }),
  [ScalarType.BOOL]: fc.boolean(),
  [ScalarType.UINT32]: fc.nat(),
  [ScalarType.INT32]: fc.integer(),
  [ScalarType.INT64]: fc.integer({ min: -1e14, max: 1e14 }),
};
const ODD = fc.constantFrom(
  ...[null, NaN, -0, -1, 0.5, 2 ** 32, 2 ** 53, true, '7', '07', '-0', '1e3', '\ud800'],
  ...[[], [null], {}, { stray: 1 }, new Date(0)],
);

function usualField(field: DescField): fc.Arbitrary<unknown> {
  const { scalar, message, fieldKind } = field;
  const struct = fc.dictionary(fc.constantFrom('a', 'b'), fc.jsonValue({ maxDepth: 1 }));
  const item = scalar ? USUAL[scalar]! : isOurs(message!) ? usualMessage(message!) : struct;
  return fieldKind === 'list' ? fc.array(item, { maxLength: 2 }) : item;
}

function usualMessage({ fields }: DescMessage) {
  const entries = fields.map((field) => [
    field.localName,
    fc.option(usualField(field), { nil: undefined }),
  ]);
  return fc.record(Object.fromEntries(entries), { requiredKeys: [] });
}

const hasMap = ({ fields }: DescMessage) => fields.some(({ fieldKind }) => fieldKind === 'map');

it('gives what the library gives, for every message in its usual form', async () => {
  for (const schema of SCHEMAS.filter((each) => !hasMap(each))) {
    const [store, load] = [compileShortcut(schema, 'store'), compileShortcut(schema, 'load')];
    const property = fc.property(usualMessage(schema), (fields) => {
      const json = encodeByLibrary(schema, fields);
      expect(store(fields, {})).toStrictEqual(json);
      expect(load(json, {})).toStrictEqual(decodeByLibrary(schema, json));
    });
    await fc.assert(property, { seed: 5, numRuns: 15 });
  }
});

it('either agrees with the library on an odd value, or leaves it to the library', async () => {
  const cases = fc.constantFrom(...SCHEMAS).chain((schema) => {
    const names = schema.fields.flatMap(({ localName, name }) => [localName, name]);
    return fc.tuple(fc.constant(schema), fc.constantFrom('stray', ...names), ODD);
  });
  let left = 0;
  const property = fc.property(cases, ([schema, name, value]) => {
    const fields: any = { [name]: value };
    const stored = compileShortcut(schema, 'store')(fields, {});
    const loaded = compileShortcut(schema, 'load')(fields, {});
    if (stored) expect(stored).toStrictEqual(encodeByLibrary(schema, fields));
    if (loaded) expect(loaded).toStrictEqual(decodeByLibrary(schema, fields));
    if (!stored) left += 1;
  });
  await fc.assert(property, { seed: 5, numRuns: 3000 });
  expect(left).toBeGreaterThan(1000);
});
