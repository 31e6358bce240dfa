import { expect } from 'vitest';
import { MINUTE_MS } from '#libs/kernel';
import type { ViewChange, ViewStore } from '#libs/ports';

const START = Date.now();

/** That many minutes into the test, in milliseconds since the Unix epoch. */
export function minute(count: number): number {
  return START + count * MINUTE_MS;
}

/** Commits from wherever the projection stands, for tests that do not care about checkpoints. */
export async function apply(
  views: ViewStore,
  projection: string,
  ...changes: ViewChange[]
): Promise<void> {
  expect(await views.commit(projection, await views.checkpoint(projection), '1', changes)).toBe(
    true,
  );
}
