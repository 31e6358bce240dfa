import { type Goods, type GoodsCopy, type GoodsEvent, NO_GOODS } from '#libs/contracts';
import { Refusal, timestamp } from '#libs/kernel';

export interface GoodsHold {
  deliveryId: string;
  sourceDigest: string;
  filename?: string;
}

/** Keeps an intact copy, and replaces a damaged one. */
function store(goods: Goods, offered: GoodsCopy, now: number): GoodsEvent[] {
  if (!goods.copy) return [stored(offered, now)];
  return goods.damage ? replace(goods, goods.copy.blobKey, offered, now) : [];
}

function stored({ blobKey, size }: GoodsCopy, now: number): GoodsEvent {
  return { type: 'GoodsStored', blobKey, size, storedAt: timestamp(now) };
}

/** Does nothing if the old copy has been replaced or purged meanwhile. */
export function replace(
  goods: Goods | undefined,
  oldKey: string,
  offered: GoodsCopy,
  now: number,
): GoodsEvent[] {
  if (goods?.copy?.blobKey !== oldKey) return [];
  return [stored(offered, now), ...markIntact(goods, oldKey, now)];
}

/** All of that blob has just been seen to have the checksum. */
export function markIntact(goods: Goods | undefined, blobKey: string, now: number): GoodsEvent[] {
  if (goods?.copy?.blobKey !== blobKey) return [];
  const at = timestamp(now);
  return [
    goods.damage
      ? { type: 'GoodsRepaired', repairedAt: at }
      : { type: 'GoodsChecked', checkedAt: at },
  ];
}

export function upload(
  goods: Goods | undefined = NO_GOODS,
  offered: GoodsCopy,
  filename: string | undefined,
  now: number,
): GoodsEvent[] {
  const uploadedAt = timestamp(now);
  return [...store(goods, offered, now), { type: 'GoodsUploaded', filename, uploadedAt }];
}

export function holdFetched(
  goods: Goods | undefined = NO_GOODS,
  offered: GoodsCopy,
  hold: GoodsHold,
  now: number,
): GoodsEvent[] {
  return [...store(goods, offered, now), { type: 'GoodsHeld', ...hold }];
}

/**
 * A copy spares a fetch only for a URL that has served it. A new URL with an old checksum is most
 * likely a new edition with a stale checksum, and the buyer must not silently get the old one.
 */
export function holdIfKnown(goods: Goods | undefined = NO_GOODS, hold: GoodsHold): GoodsEvent[] {
  const { sources, holders, damage } = goods;
  if (damage || !sources.has(hold.sourceDigest) || holders.has(hold.deliveryId)) return [];
  return [{ type: 'GoodsHeld', ...hold, filename: sources.get(hold.sourceDigest) }];
}

/**
 * Recorded even where there is no hold: one whose append timed out could otherwise commit later, and
 * name a blob that has been deleted.
 */
export function release(
  goods: Goods | undefined = NO_GOODS,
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

function purged({ blobKey }: GoodsCopy, now: number): GoodsEvent {
  return { type: 'GoodsPurged', blobKey, purgedAt: timestamp(now) };
}

export function noSuchGoods(): Refusal {
  return new Refusal('not_found', 'None of your stored goods has that SHA-256 checksum.');
}
