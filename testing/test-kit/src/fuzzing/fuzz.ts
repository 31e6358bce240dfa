import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { FUZZ_ROUNDS, FUZZ_SEED } from './rounds.js';

/** Far above what any input takes, and below the parsers' own time limits. Reaching it means a hang. */
const HUNG_AFTER_MS = 20_000;
const ROUND_TIMEOUT_MS = 60_000;

export interface FuzzTarget<Input, Result> {
  /** Valid inputs, which have to be taken. */
  samples: Input[];
  inputs: fc.Arbitrary<Input>;
  /** In one round. */
  runs: number;
  parse(input: Input): Result | Promise<Result>;
  /** The only errors that the parser may throw. */
  refusals: (new (...args: any[]) => Error)[];
  /** Asserts what holds of whatever the parser takes. */
  check(result: Result, input: Input): void;
}

/** A test that the parser ends on every input, with its own refusal or a result that passes `check`. */
export function fuzz<Input, Result>(
  name: string,
  setUp: () => FuzzTarget<Input, Result> | Promise<FuzzTarget<Input, Result>>,
) {
  const timeout = ROUND_TIMEOUT_MS * FUZZ_ROUNDS;
  it(`${name} (TEST_SEED=${FUZZ_SEED})`, { timeout }, async () => {
    const { samples, inputs, runs, parse, refusals, check } = await setUp();
    for (const sample of samples) check(await parse(sample), sample);
    let refused = 0;
    const property = fc.asyncProperty(inputs, async (input) => {
      let result: Result;
      try {
        result = await parse(input);
      } catch (error) {
        if (!refusals.some((refusal) => error instanceof refusal)) throw error;
        refused++;
        return;
      }
      check(result, input);
    });
    const numRuns = runs * FUZZ_ROUNDS;
    await fc.assert(property, { seed: FUZZ_SEED, numRuns, timeout: HUNG_AFTER_MS });
    expect(refused, 'inputs that were refused').toBeGreaterThan(0);
  });
}
