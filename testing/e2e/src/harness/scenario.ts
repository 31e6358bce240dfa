/**
 * Costly steps that several tests look at, run by whichever test asks first. `beforeAll` cannot do
 * this, because `expect.poll` works only inside a test.
 */
export function scenario<Result>(steps: () => Promise<Result>) {
  let result: Promise<Result> | undefined;
  return () => (result ??= steps());
}
