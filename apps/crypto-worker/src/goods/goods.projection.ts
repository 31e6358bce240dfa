import {
  GOODS_DOCUMENT_FOLD,
  type GoodsDocument,
  type GoodsEvent,
  type GoodsSummary,
} from '#libs/contracts';
import { sizeEntries } from '#libs/domain/quota';
import { withProblems } from '#libs/domain/problems';
import { DAY_MS, scopeFromKey } from '#libs/kernel';
import type { IndexEntry, Projection } from '#libs/runtime/event-sourcing';
import { goodsProblem } from '../repairs/goods-problem.js';
import { purgeDueAt } from './goods.decider.js';

/** Every merchant's, for the operator's metrics. */
export const DAMAGED_INDEX = 'damaged';
/** Every merchant's, by when they were last checked. */
export const SCRUB_INDEX = 'scrub';

export function goodsIndex(owner: string, status = '*'): string {
  return `${owner}:${status}`;
}

function indexes(goods: GoodsDocument): IndexEntry[] {
  const { owner, storedAt, deletedAt, damage, takedown } = goods;
  const barred = takedown
    ? [{ index: goodsIndex(owner, 'taken_down'), score: Date.parse(takedown.takenDownAt) }]
    : [];
  if (!storedAt || deletedAt) return barred;
  const score = Date.parse(storedAt);
  return [
    ...barred,
    { index: goodsIndex(owner), score },
    { index: goodsIndex(owner, damage ? 'damaged' : 'intact'), score },
    { index: damage ? DAMAGED_INDEX : SCRUB_INDEX, score: lastCheckedAt(goods) ?? score },
    ...sizeEntries(owner, goods.upload ? 'uploaded_goods' : 'fetched_goods', goods.copy?.size ?? 0),
  ];
}

/** Undefined for goods that the scrub leaves alone. */
export function lastCheckedAt(goods: GoodsSummary | undefined): number | undefined {
  if (!goods?.storedAt || goods.damage || goods.deletedAt) return undefined;
  return Date.parse(goods.checkedAt ?? goods.storedAt);
}

/** A fetched copy that release 0.1.0 held is due for its lease. */
export function needsLease({ hasHolds, upload }: GoodsSummary): boolean {
  return hasHolds === true && !upload;
}

export function maintenanceDueAt(goods: GoodsSummary): number | undefined {
  const { storedAt, deletedAt, damage } = goods;
  if (storedAt && needsLease(goods)) return Date.parse(storedAt);
  const purgeAt = purgeDueAt(goods);
  if (deletedAt || !damage) return purgeAt;
  return Math.min(Date.parse(damage.foundAt), purgeAt ?? Infinity);
}

export const GOODS: Projection<GoodsDocument, GoodsEvent> = withProblems<GoodsDocument, GoodsEvent>(
  {
    name: 'goods',
    version: 3,
    // The scrub gives stored goods an event each week, so in practice only purged ones leave.
    keepFinishedMs: 30 * DAY_MS,
    fold: GOODS_DOCUMENT_FOLD,
    indexes,
    timer: { lane: ({ owner }) => owner, dueAt: maintenanceDueAt },
  },
  { kinds: ['damaged_goods'], of: (goods) => goodsProblem(scopeFromKey(goods.owner), goods) },
);
