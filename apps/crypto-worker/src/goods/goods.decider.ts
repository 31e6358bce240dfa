import { Set as PersistentSet } from 'immutable';
import type { EventIn } from '#libs/events';
import { timestamp } from '#libs/kernel';

export type GoodsEvent = EventIn<'goods'>;

export interface Copy {
  blobKey: string;
  size: number;
}

/** A merchant's plain goods with one checksum. */
export interface Goods {
  copy?: Copy;
  upload?: { filename?: string; uploadedAt: string };
  /** The deliveries that need the copy. Persistent, as a bestseller has thousands at a time. */
  holders: PersistentSet<string>;
  /** Digests of the URLs that were seen to serve the copy. */
  sources: PersistentSet<string>;
  /** Remembered so that a deletion cut short by a crash can be finished. */
  lastPurgedKey?: string;
}

export interface Hold {
  deliveryId: string;
  sourceDigest: string;
}

const NOTHING: Goods = { holders: PersistentSet(), sources: PersistentSet() };

export function evolve(goods: Goods | undefined = NOTHING, event: GoodsEvent): Goods {
  switch (event.type) {
    case 'GoodsStored':
      return { ...goods, copy: { blobKey: event.blobKey, size: event.size } };
    case 'GoodsUploaded':
      return { ...goods, upload: { filename: event.filename, uploadedAt: event.uploadedAt } };
    case 'GoodsHeld': {
      const holders = goods.holders.add(event.deliveryId);
      return { ...goods, holders, sources: goods.sources.add(event.sourceDigest) };
    }
    case 'GoodsReleased':
      return { ...goods, holders: goods.holders.remove(event.deliveryId) };
    case 'GoodsPurged':
      return { ...NOTHING, lastPurgedKey: event.blobKey };
    default:
      return goods;
  }
}

/** The first copy stays; whoever brings another finds that theirs is not needed. */
function store({ copy }: Goods, offered: Copy, now: number): GoodsEvent[] {
  return copy ? [] : [{ type: 'GoodsStored', ...offered, storedAt: timestamp(now) }];
}

export function upload(
  goods: Goods | undefined = NOTHING,
  offered: Copy,
  filename: string | undefined,
  now: number,
): GoodsEvent[] {
  const uploadedAt = timestamp(now);
  return [...store(goods, offered, now), { type: 'GoodsUploaded', filename, uploadedAt }];
}

export function holdFetched(
  goods: Goods | undefined = NOTHING,
  offered: Copy,
  hold: Hold,
  now: number,
): GoodsEvent[] {
  return [...store(goods, offered, now), { type: 'GoodsHeld', ...hold }];
}

/**
 * A copy spares a fetch only for a URL that has served it. A new URL with an old checksum is most
 * likely a new edition with a stale checksum, and the buyer must not silently get the old one.
 */
export function holdIfKnown(goods: Goods | undefined = NOTHING, hold: Hold): GoodsEvent[] {
  const isKnown = goods.sources.has(hold.sourceDigest) && !goods.holders.has(hold.deliveryId);
  return isKnown ? [{ type: 'GoodsHeld', ...hold }] : [];
}

export function release(
  goods: Goods | undefined = NOTHING,
  deliveryId: string,
  now: number,
): GoodsEvent[] {
  const { holders, copy } = goods;
  if (!holders.has(deliveryId) || !copy) return [];
  const released: GoodsEvent = { type: 'GoodsReleased', deliveryId };
  if (holders.size > 1 || goods.upload) return [released];
  return [released, { type: 'GoodsPurged', blobKey: copy.blobKey, purgedAt: timestamp(now) }];
}
