import type { EventIn } from '#libs/contracts';
import { type Scope, timestamp } from '#libs/kernel';
import type { Problem } from './damage.js';

export type GoodsEvent = EventIn<'goods'>;

export interface GoodsRef extends Scope {
  checksum: string;
}

export interface Copy {
  blobKey: string;
  size: number;
}

/** A merchant's plain goods with one checksum, as every service may know them. */
export interface GoodsState {
  /** Replaced by a repair, so a link's own blob key may be out of date. */
  copy?: Copy;
  storedAt?: string;
  /** When all of the copy was last seen to be right. */
  checkedAt?: string;
  upload?: { filename?: string; uploadedAt: string };
  /** Set from the deletion of the upload until its copy is purged, or kept as a fetched one. */
  deletedAt?: string;
  damage?: { problem: Problem; foundAt: string };
  webhookCount: number;
}

export const NO_GOODS: GoodsState = { webhookCount: 0 };

export function evolveGoods(
  goods: GoodsState | undefined = NO_GOODS,
  event: GoodsEvent,
): GoodsState {
  switch (event.type) {
    case 'GoodsStored': {
      const { blobKey, size, storedAt } = event;
      return { ...goods, copy: { blobKey, size }, storedAt: goods.storedAt ?? storedAt };
    }
    case 'GoodsUploaded': {
      const filename = event.filename ?? goods.upload?.filename;
      return { ...goods, upload: { filename, uploadedAt: event.uploadedAt }, deletedAt: undefined };
    }
    case 'GoodsChecked':
      return { ...goods, checkedAt: event.checkedAt };
    case 'GoodsDamaged':
      return { ...goods, damage: { problem: event.problem as Problem, foundAt: event.foundAt } };
    case 'GoodsRepaired':
      return { ...goods, damage: undefined, checkedAt: event.repairedAt };
    case 'GoodsDeleted':
      return { ...goods, upload: undefined, deletedAt: event.deletedAt };
    case 'GoodsPurged':
      return { webhookCount: goods.webhookCount };
    case 'WebhookRaised':
      return { ...goods, webhookCount: goods.webhookCount + 1 };
    case 'GoodsHeld':
      return { ...goods, deletedAt: undefined };
    case 'GoodsReleased':
      return goods;
  }
}

/** Says nothing twice, nor of a copy that has been replaced or purged since it was read. */
export function noteDamage(
  goods: GoodsState | undefined,
  blobKey: string,
  problem: Problem,
  now: number,
): GoodsEvent[] {
  if (goods?.copy?.blobKey !== blobKey || goods.damage) return [];
  return [{ type: 'GoodsDamaged', blobKey, problem, foundAt: timestamp(now) }];
}
