import {
  extendLease,
  type Goods,
  type GoodsCopy,
  type GoodsEvent,
  type GoodsSource,
  type GoodsSummary,
  MAX_TTL_SECONDS,
  NO_GOODS,
  takenDown,
} from '#libs/contracts';
import { Refusal, SECOND_MS, timestamp } from '#libs/kernel';

/** A request that found the goods just before their deletion has this long to record its use. */
const PURGE_AFTER_MS = 10 * SECOND_MS;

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
  if (goods.takedown) throw takenDown('file');
  const uploadedAt = timestamp(now);
  return [...store(goods, offered, now), { type: 'GoodsUploaded', filename, uploadedAt }];
}

export function keepFetched(
  goods: Goods | undefined = NO_GOODS,
  offered: GoodsCopy,
  source: GoodsSource,
  ttlSeconds: number,
  now: number,
): GoodsEvent[] {
  return [...store(goods, offered, now), ...extendLease(goods, ttlSeconds, now, source)];
}

/** Puts a lease in the place of the holds of release 0.1.0. */
export function leaseHeld(goods: Goods | undefined, now: number): GoodsEvent[] {
  return goods?.hasHolds ? extendLease(goods, MAX_TTL_SECONDS, now) : [];
}

/** The caller has found that nothing uses the goods. */
export function deleteGoods(goods: Goods | undefined, now: number): GoodsEvent[] {
  if (!goods?.copy || goods.deletedAt) throw noSuchGoods();
  return [{ type: 'GoodsDeleted', deletedAt: timestamp(now) }];
}

/** From when the copy may go, once nothing uses it. */
export function purgeDueAt(goods: GoodsSummary): number | undefined {
  const { copy, upload, deletedAt, keptUntil, hasHolds } = goods;
  if (!copy || upload || hasHolds) return undefined;
  if (deletedAt) return Date.parse(deletedAt) + PURGE_AFTER_MS;
  return keptUntil ? Date.parse(keptUntil) : undefined;
}

/** The caller has found that nothing used the goods at `unusedAt`, which must be after they were due. */
export function purge(goods: Goods | undefined, unusedAt: number, now: number): GoodsEvent[] {
  if (!goods?.copy || unusedAt < (purgeDueAt(goods) ?? Infinity)) return [];
  return [{ type: 'GoodsPurged', blobKey: goods.copy.blobKey, purgedAt: timestamp(now) }];
}

export function noSuchGoods(): Refusal {
  return new Refusal('not_found', 'None of your stored goods has that SHA-256 checksum.');
}
