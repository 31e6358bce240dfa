import type { ViewChange, ViewStore } from '#libs/ports';
import type { IndexEntry } from './projection.js';

/** What one stream adds to each index's sum. */
type Shares = Partial<Record<string, number>>;

/** No stream's id begins with `$`. */
const sumKey = (index: string): string => `$sum/${index}`;
const sharesKey = (id: string): string => `$shares/${id}`;

/** The sum of each index's summed scores, from one read however many entries there are. */
export async function readSums(
  views: ViewStore,
  storage: string,
  indexes: string[],
): Promise<number[]> {
  const found = (await views.get(storage, indexes.map(sumKey))) as ({ sum: number } | undefined)[];
  return found.map((document) => document?.sum ?? 0);
}

/**
 * Brings the sums in line with those streams' entries. Each stream's shares are stored beside the
 * sums, so a stream that is folded again, or has lost its document, still counts once.
 */
export async function sumChanges(
  views: ViewStore,
  storage: string,
  entriesById: Map<string, IndexEntry[]>,
): Promise<ViewChange[]> {
  if (entriesById.size === 0) return [];
  const streams = [...entriesById];
  const earlier = (await views.get(
    storage,
    streams.map(([id]) => sharesKey(id)),
  )) as (Shares | undefined)[];
  const steps = new Map<string, number>();
  const step = (index: string, by: number): unknown =>
    steps.set(index, (steps.get(index) ?? 0) + by);
  const shareChanges = streams.map(([id, entries], at): ViewChange => {
    for (const [index, share = 0] of Object.entries(earlier[at] ?? {})) step(index, -share);
    const shares: Shares = {};
    for (const { index, score } of entries) {
      shares[index] = (shares[index] ?? 0) + score;
      step(index, score);
    }
    const key = sharesKey(id);
    return entries.length > 0 ? { kind: 'put', key, value: shares } : { kind: 'remove', key };
  });
  const sums = await readSums(views, storage, [...steps.keys()]);
  return shareChanges.concat(
    [...steps].map(([index, by], at) => {
      return { kind: 'put', key: sumKey(index), value: { sum: (sums[at] ?? 0) + by } };
    }),
  );
}
