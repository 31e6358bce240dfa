import type { Fold } from '#libs/contracts';
import { evolveGoods, type GoodsEvent, type GoodsState } from '#libs/domain/goods';
import { SECOND_MS } from '#libs/kernel';
import type { IndexEntry, Projection } from '#libs/runtime/event-sourcing';

/** Every merchant's, for the operator's metrics. */
export const DAMAGED_INDEX = 'damaged';
/** Every merchant's, by when they were last checked. */
export const SCRUB_INDEX = 'scrub';
/** A request that found the upload just before its deletion has this long to record its use. */
const PURGE_AFTER_MS = 10 * SECOND_MS;

export interface ListedGoods extends GoodsState {
  /** The owner's scope key. */
  owner: string;
}

const fold: Fold<ListedGoods, GoodsEvent> = {
  category: 'goods',
  evolve(goods, event) {
    const after = evolveGoods(goods, event);
    // No event names the owner, but each blob lies in the owner's folder.
    return { ...after, owner: after.copy?.blobKey.split('/')[1] ?? goods?.owner ?? '' };
  },
};

export function goodsIndex(owner: string, status = '*'): string {
  return `${owner}:${status}`;
}

function indexes(goods: ListedGoods): IndexEntry[] {
  const { owner, storedAt, deletedAt, damage } = goods;
  if (!storedAt || deletedAt) return [];
  const score = Date.parse(storedAt);
  return [
    { index: goodsIndex(owner), score },
    { index: goodsIndex(owner, damage ? 'damaged' : 'intact'), score },
    { index: damage ? DAMAGED_INDEX : SCRUB_INDEX, score: lastCheckedAt(goods) ?? score },
  ];
}

/** Undefined for goods that the scrub leaves alone. */
export function lastCheckedAt(goods: GoodsState | undefined): number | undefined {
  if (!goods?.storedAt || goods.damage || goods.deletedAt) return undefined;
  return Date.parse(goods.checkedAt ?? goods.storedAt);
}

export function upkeepDueAt({ deletedAt, damage }: GoodsState): number | undefined {
  if (deletedAt) return Date.parse(deletedAt) + PURGE_AFTER_MS;
  return damage && Date.parse(damage.foundAt);
}

export const GOODS: Projection<ListedGoods, GoodsEvent> = {
  name: 'goods',
  fold,
  indexes,
  timer: { lane: ({ owner }) => owner, dueAt: upkeepDueAt },
};
