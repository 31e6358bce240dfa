import * as fc from 'fast-check';
import { expect } from 'vitest';
import type { Delivery } from '#libs/contracts';
import { Refusal } from '#libs/kernel';
import { damagedText, fuzz } from '#testing/test-kit';
import { requestedRange } from './download-headers.js';

const SIZE = 1000;
const checksum = 'ab'.repeat(32);
const delivery = {
  checksum,
  link: { goods: { size: SIZE }, readyAt: '2026-05-27T09:30:00Z' },
} as Delivery;
const VALIDATORS = [`"${checksum}"`, 'Wed, 27 May 2026 09:30:00 GMT'];
const RANGES = ['bytes=10-499', 'bytes=990-', 'bytes=-20'];

/** RFC 9110's reading of one range, in numbers that cannot overflow. */
function askedFor(header: string) {
  const [first, last] = header.replace(/[^\d-]/g, '').split('-');
  const size = BigInt(SIZE);
  const within = (offset: bigint) => Number(offset < 0n ? 0n : offset > size ? size : offset);
  if (!first) return { start: within(size - BigInt(last!)), end: SIZE };
  return { start: Number(first), end: last ? within(BigInt(last) + 1n) : SIZE };
}

fuzz('Range and If-Range give the bytes that were asked for, of the same file only', () => {
  const words = ['bytes=', '=', ',', '999', '1000', '+', '.', 'W/'];
  const range = fc.oneof(...RANGES.map((text) => damagedText(text, words)));
  const validator = fc.oneof(...VALIDATORS.map((text) => damagedText(text, words)));
  type Headers = { range: string; 'if-range'?: string };
  return {
    samples: RANGES.map((text, at): Headers => ({ range: text, 'if-range': VALIDATORS[at] })),
    inputs: fc.oneof(
      fc.record({ range, 'if-range': fc.constantFrom(undefined, ...VALIDATORS) }),
      fc.record({ range: fc.constantFrom(...RANGES), 'if-range': validator }),
    ),
    runs: 1000,
    parse: (headers) => requestedRange(delivery, headers),
    refusals: [Refusal],
    check(part, headers) {
      const isSameFile = [undefined, ...VALIDATORS].includes(headers['if-range']);
      const isInBytes = headers.range.split('=')[0]!.trim().toLowerCase() === 'bytes';
      const wantsPart = isSameFile && isInBytes && headers.range.includes('=');
      // The whole file in place of a part would spend the link.
      expect(part).toEqual(wantsPart ? askedFor(headers.range) : undefined);
      if (part) expect(part.start).toBeLessThan(part.end);
    },
  };
});
