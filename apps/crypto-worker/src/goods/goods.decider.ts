import { Map as PersistentMap, Set as PersistentSet } from 'immutable';
import {
  type Copy,
  evolveGoods,
  type GoodsEvent,
  type GoodsState,
  NO_GOODS,
} from '#libs/domain/goods';
import { Refusal, timestamp } from '#libs/kernel';

/** A merchant's plain goods with one checksum, and who holds them. */
export interface Goods extends GoodsState {
  /** The deliveries that need a fetched copy. Persistent, as a bestseller has thousands at a time. */
  holders: PersistentSet<string>;
  /** The name that each URL gave the copy, by the digests of the URLs that were seen to serve it. */
  sources: PersistentMap<string, string | undefined>;
  /** Remembered so that a deletion cut short by a crash can be finished. */
  lastPurgedKey?: string;
}

export interface Hold {
  deliveryId: string;
  sourceDigest: string;
  filename?: string;
}

const NOTHING: Goods = { ...NO_GOODS, holders: PersistentSet(), sources: PersistentMap() };

export function evolve(before: Goods | undefined = NOTHING, event: GoodsEvent): Goods {
  const { holders, sources, lastPurgedKey } = before;
  const goods = { ...evolveGoods(before, event), holders, sources, lastPurgedKey };
  switch (event.type) {
    case 'GoodsHeld':
      return {
        ...goods,
        holders: holders.add(event.deliveryId),
        sources: sources.set(event.sourceDigest, event.filename),
      };
    case 'GoodsReleased':
      return { ...goods, holders: holders.remove(event.deliveryId) };
    case 'GoodsPurged':
      return { ...goods, sources: NOTHING.sources, lastPurgedKey: event.blobKey };
    default:
      return goods;
  }
}

/** A sound copy stays; whoever brings another finds that theirs is not needed. */
function store(goods: Goods, offered: Copy, now: number): GoodsEvent[] {
  if (!goods.copy) return [stored(offered, now)];
  return goods.damage ? replace(goods, goods.copy.blobKey, offered, now) : [];
}

function stored({ blobKey, size }: Copy, now: number): GoodsEvent {
  return { type: 'GoodsStored', blobKey, size, storedAt: timestamp(now) };
}

/** Does nothing if the doubtful copy has been replaced or purged meanwhile. */
export function replace(
  goods: Goods | undefined,
  doubtfulKey: string,
  offered: Copy,
  now: number,
): GoodsEvent[] {
  if (goods?.copy?.blobKey !== doubtfulKey) return [];
  return [stored(offered, now), ...noteSound(goods, doubtfulKey, now)];
}

/** All of that blob has just been seen to have the checksum. */
export function noteSound(goods: Goods | undefined, blobKey: string, now: number): GoodsEvent[] {
  if (goods?.copy?.blobKey !== blobKey) return [];
  const at = timestamp(now);
  return [
    goods.damage
      ? { type: 'GoodsRepaired', repairedAt: at }
      : { type: 'GoodsChecked', checkedAt: at },
  ];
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
  const { sources, holders, damage } = goods;
  if (damage || !sources.has(hold.sourceDigest) || holders.has(hold.deliveryId)) return [];
  return [{ type: 'GoodsHeld', ...hold, filename: sources.get(hold.sourceDigest) }];
}

/**
 * Recorded even where there is no hold: one whose append timed out could otherwise commit later, and
 * name a blob that has been deleted.
 */
export function release(
  goods: Goods | undefined = NOTHING,
  deliveryId: string,
  now: number,
): GoodsEvent[] {
  const { holders, copy, upload } = goods;
  const released: GoodsEvent = { type: 'GoodsReleased', deliveryId };
  const isLastUse = holders.has(deliveryId) && holders.size === 1 && !upload;
  return isLastUse && copy ? [released, purged(copy, now)] : [released];
}

/** The caller has found that nothing uses the goods. */
export function deleteUpload(goods: Goods | undefined, now: number): GoodsEvent[] {
  if (!goods?.upload) throw noSuchGoods();
  if (!goods.holders.isEmpty()) {
    throw new Refusal('goods_in_use', 'A new delivery has just begun to use this file.');
  }
  return [{ type: 'GoodsDeleted', deletedAt: timestamp(now) }];
}

/** `deletedAt` is that of the deletion after which the caller found that nothing uses the goods. */
export function purgeDeleted(goods: Goods, deletedAt: string, now: number): GoodsEvent[] {
  return goods.copy && goods.deletedAt === deletedAt ? [purged(goods.copy, now)] : [];
}

function purged({ blobKey }: Copy, now: number): GoodsEvent {
  return { type: 'GoodsPurged', blobKey, purgedAt: timestamp(now) };
}

export function noSuchGoods(): Refusal {
  return new Refusal('not_found', 'None of your stored goods has that SHA-256 checksum.');
}
