import { pause, SECOND_MS } from '#libs/kernel';

const GIVE_UP_AFTER_MS = 300 * SECOND_MS;

export async function until(
  what: string,
  condition: () => boolean | Promise<boolean>,
  everyMs = 10,
): Promise<void> {
  const giveUpAt = performance.now() + GIVE_UP_AFTER_MS;
  while (!(await condition())) {
    if (performance.now() > giveUpAt) throw new Error(`Gave up waiting until ${what}`);
    await pause(everyMs);
  }
}

/** Does the work for each item, with that many under way at a time. */
export async function mapConcurrently<Item, Result>(
  items: Item[],
  atOnce: number,
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const left = items.entries();
  const worker = async (): Promise<void> => {
    for (const [at, item] of left) results[at] = await work(item);
  };
  await Promise.all(Array.from({ length: atOnce }, worker));
  return results;
}

/** Starts work at that rate whether or not earlier work has ended, as independent callers would. */
export async function atRate<Result>(
  perSecond: number,
  shouldContinue: (started: number) => boolean,
  work: (index: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Promise<Result>[] = [];
  const startedAt = performance.now();
  while (shouldContinue(results.length)) {
    if (results.length > ((performance.now() - startedAt) * perSecond) / SECOND_MS) {
      await pause(1);
      continue;
    }
    const result = work(results.length);
    // It is awaited below, which may be after it has failed.
    result.catch(() => undefined);
    results.push(result);
  }
  return Promise.all(results);
}
