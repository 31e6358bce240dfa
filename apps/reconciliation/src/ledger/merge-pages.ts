import type { PageRequest } from '#libs/ports';
import type { Page } from '#libs/runtime/event-sourcing';

/** A list, newest first. */
export type ReadPage<Item> = (request: PageRequest) => Promise<Page<Item>>;

/** A page of two lists as if they were one. Among items of one time, the first list's lead. */
export async function mergePages<Item extends { postedAt: string }>(
  first: ReadPage<Item>,
  second: ReadPage<Item>,
  { offset, limit }: PageRequest,
): Promise<Page<Item>> {
  // Bisects for how many of the skipped items are the first list's, so that none has to be read.
  let [low, high] = [0, Math.min(offset, (await first({ offset: 0, limit: 0 })).total)];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    const [own] = (await first({ offset: middle, limit: 1 })).items;
    const [other] = (await second({ offset: offset - middle - 1, limit: 1 })).items;
    if (own && (!other || own.postedAt >= other.postedAt)) low = middle + 1;
    else high = middle;
  }
  const one = await first({ offset: low, limit });
  const two = await second({ offset: offset - low, limit });
  const items = [...one.items, ...two.items].sort(
    (a, b) => Date.parse(b.postedAt) - Date.parse(a.postedAt),
  );
  return { items: items.slice(0, limit), total: one.total + two.total };
}
