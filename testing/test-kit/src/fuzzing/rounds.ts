/** Multiplies the number of inputs that each fuzz test tries. */
export const FUZZ_ROUNDS = Number(process.env.TEST_FUZZ_ROUNDS ?? 1);
export const FUZZ_SEED = Number(process.env.TEST_SEED ?? 1);

if (!Number.isSafeInteger(FUZZ_ROUNDS) || FUZZ_ROUNDS < 1 || !Number.isSafeInteger(FUZZ_SEED)) {
  throw new Error('TEST_FUZZ_ROUNDS must be a whole number from 1, and TEST_SEED a whole number.');
}
