import type { Schemas } from '#libs/sdk/api-types';
import { FieldError, withFieldNames } from '../../ui/errors.js';
import { idOf, pathOf, type PriceRow } from '../price-rows.js';
import { blankBlock, type BlockDraft, blocksFrom, draftOf, type Source } from './block-draft.js';
import { type Block, goodsOf, type ServiceGoods } from './service-goods.js';
import { WORDS } from './wording.js';

/** The form's name for the shared bundle, which a request holds in several places. */
export const SHARED_PATH = 'fulfillments';

export interface GoodsDraft {
  /** Never empty: one block of source `none` stands for no goods. */
  shared: BlockDraft[];
  /** By the key of the row. */
  own: ReadonlyMap<string, BlockDraft[] | undefined>;
  /** What stays on the service itself, if every offer has goods of its own. */
  fallback?: Block;
}

export function blankGoods(source: Source): GoodsDraft {
  return { shared: [blankBlock(source)], own: new Map() };
}

export function goodsDraftOf(service: Schemas['ServiceView']): GoodsDraft {
  const { shared, own } = goodsOf(service);
  const stocked = [...own].filter(([, blocks]) => blocks.length > 0);
  return {
    shared: shared.length > 0 ? shared.map(draftOf) : [blankBlock('none')],
    own: new Map(stocked.map(([id, blocks]) => [id, blocks.map(draftOf)])),
    fallback: service.fulfillment,
  };
}

export function isSharedUnused({ own }: GoodsDraft, rows: PriceRow[]): boolean {
  return rows.length > 0 && rows.every(({ key }) => own.get(key));
}

export function ownPath(row: PriceRow, rows: PriceRow[]): string {
  return `${pathOf(row, rows)}.fulfillments`;
}

export function goodsFrom(draft: GoodsDraft, rows: PriceRow[]): ServiceGoods {
  const fallback = draft.fallback ? [draftOf(draft.fallback)] : [];
  const shared = blocksFrom(isSharedUnused(draft, rows) ? fallback : draft.shared, SHARED_PATH);
  if (shared.length > 1 && rows.length === 0)
    throw new FieldError(`${SHARED_PATH}.1`, WORDS.bundleNeedsOffer);
  const ownOf = (row: PriceRow): Block[] =>
    blocksFrom(draft.own.get(row.key) ?? [], ownPath(row, rows));
  return { shared, own: new Map(rows.map((row) => [idOf(row), ownOf(row)])) };
}

/** Gives a refusal of a shared block, wherever the request had it, the form's name for that block. */
export function atSharedBlocks(error: unknown, draft: GoodsDraft, rows: PriceRow[]): unknown {
  return withFieldNames(error, (field) =>
    rows
      .filter(({ key }) => !draft.own.get(key))
      .reduce((name, row) => name.replace(ownPath(row, rows), SHARED_PATH), field)
      .replace(/^fulfillment\b/, `${SHARED_PATH}.0`),
  );
}
