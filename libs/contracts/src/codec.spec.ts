import { readdirSync, readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { CATALOGUE } from './catalogue.js';
import { decodeEvent, encodeEvent } from './codec.js';

it('stores proto-JSON, with defaults written out and absent fields left out', () => {
  const goods = { blobKey: 'goods/a', size: 10 * 1024 ** 3, salt: undefined };
  const event = {
    type: 'PreparationCompleted',
    deliveryId: 'del_1',
    goods,
    completedAt: '',
  } as const;
  const data = encodeEvent(event);
  expect(data).toStrictEqual({
    deliveryId: 'del_1',
    goods: { blobKey: 'goods/a', size: '10737418240' },
    completedAt: '',
  });
  expect(decodeEvent({ type: event.type, data })).toEqual(event);
});

it('refuses to store a field that the schema lacks', () => {
  expect(() => encodeEvent({ type: 'CallCancelled', secret: 'x' } as any)).toThrow('secret');
});

it("reads past a newer release's field, but not past its event type", () => {
  expect(decodeEvent({ type: 'CallCancelled', data: { cancelledAt: 't', added: 1 } })).toEqual({
    type: 'CallCancelled',
    cancelledAt: 't',
  });
  expect(() => decodeEvent({ type: 'CallInvented', data: {} })).toThrow('CallInvented');
});

it("gives a merchant's metadata back as it came", async () => {
  const key = fc.oneof(fc.string(), fc.constantFrom('$typeName', 'constructor', 'fields', 'type'));
  const values = fc.dictionary(key, fc.jsonValue({ maxDepth: 3 }));
  const property = fc.property(values, (value) => {
    const text = JSON.stringify(value);
    fc.pre(!text.includes('__proto__'));
    const data = encodeEvent({ type: 'PaymentCreated', metadata: JSON.parse(text) } as any);
    expect(JSON.stringify((decodeEvent({ type: 'PaymentCreated', data }) as any).metadata)).toBe(
      text,
    );
  });
  await fc.assert(property, { seed: 11, numRuns: 300 });
});

it('lists every message of the schemas that is not part of another', () => {
  const folder = new URL('../../../proto/itpay/events/v1/', import.meta.url);
  const source = readdirSync(folder)
    .map((name) => readFileSync(new URL(name, folder), 'utf8'))
    .join('');
  const declared = [...source.matchAll(/^message (\w+)/gm)].map(([, name]) => name!);
  const events = declared.filter(
    (name) =>
      !['EventMetadata', 'EventEnvelope'].includes(name) &&
      !new RegExp(`\\b${name} \\w+ = \\d`).test(source),
  );
  const listed = Object.values(CATALOGUE).flatMap((schemas) => schemas.map(({ name }) => name));
  expect(new Set(listed)).toEqual(new Set(events));
});
