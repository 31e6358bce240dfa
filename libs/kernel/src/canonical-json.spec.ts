import canonicalize from 'canonicalize';
import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { canonicalJson } from './canonical-json.js';

it('writes what the reference package writes', async () => {
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: 'binary-ascii' }));
  const values = fc.oneof(
    fc.jsonValue({ stringUnit: 'binary' }),
    fc.dictionary(text, fc.option(text, { nil: undefined }), { size: 'large' }),
    fc.array(fc.oneof(fc.constant(undefined), fc.date({ noInvalidDate: true }))),
  );
  const property = fc.property(values, (value) => {
    const expected = canonicalize(value)!;
    expect(canonicalJson(value)).toBe(expected);
    // Now with most keys in order already.
    expect(canonicalJson(JSON.parse(expected))).toBe(expected);
  });
  await fc.assert(property, { seed: 8785, numRuns: 1000 });
});

it('orders keys that look like numbers as text, and keeps a text that looks like an escape', () => {
  expect(canonicalJson({ 9: 0, 10: '\\ud800' })).toBe('{"10":"\\\\ud800","9":0}');
});

it.each([NaN, Infinity, '\ud800', { '\udc00': 1 }])('refuses %j, as the RFC requires', (value) => {
  expect(() => canonicalJson([value])).toThrow('has no form in JSON');
});
