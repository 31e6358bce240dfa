import { type Scope, scopeKey } from '#libs/kernel';
import type { EventIn, PreparedGoods } from '../catalogue.js';
import { foldOf } from '../fold.js';
import type { Takedown } from '../takedown.js';

export const DAMAGE_KINDS = ['changed', 'short', 'long', 'missing'] as const;

/** A merchant may sign a new URL for every sale, so only the latest are remembered. */
const MAX_SOURCES = 32;

export type DamageKind = (typeof DAMAGE_KINDS)[number];
export type GoodsEvent = EventIn<'goods'>;

export interface GoodsRef extends Scope {
  checksum: string;
}

/** What a delivery's link serves. */
export interface LinkedGoods extends GoodsRef {
  deliveryId: string;
  goods: PreparedGoods;
}

export interface GoodsCopy {
  blobKey: string;
  size: number;
}

/** A URL that has served the copy, and the name that it gave. */
export interface GoodsSource {
  digest: string;
  filename?: string;
}

/** A merchant's plain goods with one checksum. */
export interface Goods {
  /** Replaced by a repair, so a link's own blob key may be out of date. */
  copy?: GoodsCopy;
  storedAt?: string;
  /** When all of the copy was last seen to be right. */
  checkedAt?: string;
  upload?: { filename?: string; uploadedAt: string };
  /** Set from the deletion until the copy is purged, uploaded again or fetched again. */
  deletedAt?: string;
  damage?: { problem: DamageKind; foundAt: string; dismissedAt?: string };
  /** Outlasts the copy, so that the same bytes cannot be stored again. */
  takedown?: Takedown & { owner: string; filename?: string };
  /** The lease: a fetched copy is not purged before this. */
  keptUntil?: string;
  /** How many events have named that same date. */
  appendsInLease: number;
  /** Release 0.1.0 held the copy for its deliveries, and no lease covers those yet. */
  hasHolds?: true;
  /** Oldest first. */
  sources: GoodsSource[];
  webhookCount: number;
}

export type GoodsSummary = Omit<Goods, 'sources' | 'appendsInLease'>;

export interface GoodsDocument extends GoodsSummary {
  /** The owner's scope key. */
  owner: string;
}

const NO_LEASE = { keptUntil: undefined, appendsInLease: 0, hasHolds: undefined, sources: [] };

export const NO_GOODS: Goods = { ...NO_LEASE, webhookCount: 0 };

export const GOODS_FOLD = foldOf('goods', evolve, { version: 1 });

/** The documents of the `goods` read model. */
export const GOODS_DOCUMENT_FOLD = foldOf('goods', evolveDocument);

function evolveDocument(document: GoodsDocument | undefined, event: GoodsEvent): GoodsDocument {
  const { sources, appendsInLease, ...after } = evolve({ ...NO_GOODS, ...document }, event);
  // Only a takedown names the owner, but each blob lies in the owner's folder.
  const owner = after.copy?.blobKey.split('/')[1] ?? after.takedown?.owner;
  return { ...after, owner: owner ?? document?.owner ?? '' };
}

function evolve(goods: Goods | undefined = NO_GOODS, event: GoodsEvent): Goods {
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
      return { ...goods, damage: { problem: event.problem as DamageKind, foundAt: event.foundAt } };
    case 'ProblemDismissed':
      return {
        ...goods,
        damage: goods.damage && { ...goods.damage, dismissedAt: event.dismissedAt },
      };
    case 'GoodsRepaired':
      return { ...goods, damage: undefined, checkedAt: event.repairedAt };
    case 'GoodsDeleted':
      return { ...goods, ...NO_LEASE, upload: undefined, deletedAt: event.deletedAt };
    case 'GoodsPurged': {
      const { webhookCount, takedown } = goods;
      return { ...NO_GOODS, webhookCount, ...(takedown && { takedown }) };
    }
    case 'GoodsTakenDown': {
      const { reason, takenDownAt, filename } = event;
      return { ...goods, takedown: { reason, takenDownAt, filename, owner: scopeKey(event) } };
    }
    case 'GoodsRestored':
      return { ...goods, takedown: undefined };
    case 'MailRequested':
      return goods;
    case 'WebhookRaised':
      return { ...goods, webhookCount: goods.webhookCount + 1 };
    case 'GoodsKeptUntil': {
      const { keptUntil } = event;
      const appendsInLease = keptUntil === goods.keptUntil ? goods.appendsInLease + 1 : 1;
      return { ...fetchedFrom(goods, event), keptUntil, appendsInLease, hasHolds: undefined };
    }
    case 'GoodsHeld':
      return { ...fetchedFrom(goods, event), hasHolds: true };
    // Release 0.1.0 purged a fetched copy together with its last hold, so holds need no counting.
    case 'GoodsReleased':
      return goods;
  }
}

function fetchedFrom(
  goods: Goods,
  { sourceDigest: digest, filename }: { sourceDigest?: string; filename?: string },
): Goods {
  if (digest === undefined) return goods;
  const others = goods.sources.filter((source) => source.digest !== digest);
  const sources = [...others, { digest, filename }].slice(-MAX_SOURCES);
  return { ...goods, sources, deletedAt: undefined };
}
