import {
  GOODS_DOCUMENT_FOLD,
  type GoodsDocument,
  type GoodsEvent,
  type GoodsSummary,
} from '#libs/contracts';
import { SECOND_MS } from '#libs/kernel';
import type { IndexEntry, Projection } from '#libs/runtime/event-sourcing';

/** Every merchant's, for the operator's metrics. */
export const DAMAGED_INDEX = 'damaged';
/** Every merchant's, by when they were last checked. */
export const SCRUB_INDEX = 'scrub';
/** A request that found the upload just before its deletion has this long to record its use. */
const PURGE_AFTER_MS = 10 * SECOND_MS;

export function goodsIndex(owner: string, status = '*'): string {
  return `${owner}:${status}`;
}

function indexes(goods: GoodsDocument): IndexEntry[] {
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
export function lastCheckedAt(goods: GoodsSummary | undefined): number | undefined {
  if (!goods?.storedAt || goods.damage || goods.deletedAt) return undefined;
  return Date.parse(goods.checkedAt ?? goods.storedAt);
}

export function maintenanceDueAt({ deletedAt, damage }: GoodsSummary): number | undefined {
  if (deletedAt) return Date.parse(deletedAt) + PURGE_AFTER_MS;
  return damage && Date.parse(damage.foundAt);
}

export const GOODS: Projection<GoodsDocument, GoodsEvent> = {
  name: 'goods',
  fold: GOODS_DOCUMENT_FOLD,
  indexes,
  timer: { lane: ({ owner }) => owner, dueAt: maintenanceDueAt },
};
