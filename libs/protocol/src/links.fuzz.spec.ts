import { parse } from 'node:querystring';
import * as fc from 'fast-check';
import { expect } from 'vitest';
import { damagedText, fuzz } from '#testing/test-kit';
import { linkMatches, signLink } from './index.js';

class NoMatch extends Error {}

fuzz('a link is taken only with the three values that were signed', () => {
  const key = new Uint8Array(32).fill(1);
  const claims = {
    deliveryId: 'del_1',
    expiresAt: '2026-05-28T09:10:00Z',
    checksum: 'ab'.repeat(32),
    nonce: '0f'.repeat(16),
  };
  const link = signLink(claims, key);
  const query = `token=${link.token}&expires=${link.expires}&sig=${link.sig}`;
  const fromQuery = damagedText(query, ['&', '=', '+', '&sig=', '&token=']).map((text) => ({
    ...parse(text),
  }));
  const withOtherValue = fc
    .tuple(fc.constantFrom(...Object.keys(link)), fc.anything())
    .map(([name, value]) => ({ ...link, [name]: value }));
  return {
    samples: [{ ...link }],
    inputs: fc.oneof<fc.Arbitrary<Record<string, unknown>>[]>(fromQuery, withOtherValue),
    runs: 600,
    parse(presented) {
      if (!linkMatches(claims, key, presented)) throw new NoMatch();
    },
    refusals: [NoMatch],
    check: (_, presented) => expect(presented).toMatchObject(link),
  };
});
