import { useEffect } from 'react';

/** How long to wait between polls, by how long nothing has happened. */
const STEPS = [
  { quietMs: 15_000, waitMs: 1000 },
  { quietMs: 120_000, waitMs: 3000 },
  { quietMs: 600_000, waitMs: 10_000 },
];
const SLOWEST_MS = 60_000;

let lastActivityAt = performance.now();

/** Something has happened, so more may follow soon. */
export function markActivity(): void {
  lastActivityAt = performance.now();
}

export function useActivityOnChange(state: string): void {
  useEffect(markActivity, [state]);
}

/** It moves in steps, because a query restarts its timer whenever the interval changes. */
export function pollInterval({ leastMs = 0, mostMs = SLOWEST_MS } = {}): number {
  const quiet = performance.now() - lastActivityAt;
  const waitMs = STEPS.find(({ quietMs }) => quiet < quietMs)?.waitMs ?? SLOWEST_MS;
  return Math.min(Math.max(waitMs, leastMs), mostMs);
}
