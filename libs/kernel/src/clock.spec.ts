import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { exactTime, timestamp } from './clock.js';

it('writes a time as Date does, with or without its milliseconds', async () => {
  const property = fc.property(fc.double({ min: 0, max: 2e14, noNaN: true }), (epochMs) => {
    const expected = new Date(epochMs).toISOString();
    expect([exactTime(epochMs), timestamp(epochMs)]).toEqual([
      expected,
      expected.replace(/\.\d+/, ''),
    ]);
  });
  await fc.assert(property, { seed: 7, numRuns: 500 });
});
