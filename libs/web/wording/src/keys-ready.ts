import type { Wording } from './english.js';

/** The heading over a delivery whose items are all there. */
export function keysReadyTitle(
  { type, items = [] }: { type: string; items?: { quantity?: number }[] },
  words: Wording,
): string {
  const count = items.reduce((sum, { quantity = 1 }) => sum + quantity, 0);
  if (type === 'keys') return words.poolKeysReady(count);
  return type === 'license' ? words.licensesReady(count) : words.keysReady;
}
