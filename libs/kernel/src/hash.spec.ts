import canonicalize from 'canonicalize';
import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { hashJson, sha256Hex } from './hash.js';

it("hashes what RFC 8785's reference package writes", () => {
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: 'binary-ascii' }));
  const values = fc.oneof(
    fc.jsonValue({ stringUnit: 'binary' }),
    fc.dictionary(text, fc.option(text, { nil: undefined }), { size: 'xlarge', maxKeys: 300 }),
    fc.array(fc.oneof(fc.constant(undefined), fc.date({ noInvalidDate: true }))),
  );
  const property = fc.property(values, (value) => {
    expect(hashJson([value])).toBe(sha256Hex(canonicalize([value])!));
  });
  fc.assert(property, { seed: 8785, numRuns: 1000 });
});

it('orders keys that look like numbers as text, and keeps a text that looks like an escape', () => {
  expect(hashJson({ 9: -0, 10: '\\ud800' })).toBe(sha256Hex('{"10":"\\\\ud800","9":0}'));
});

it.each([NaN, Infinity, '\ud800', '\\\ud800', { '\udc00': 1 }])(
  'refuses %j, as the RFC requires',
  (value) => {
    expect(() => hashJson([value])).toThrow();
  },
);
