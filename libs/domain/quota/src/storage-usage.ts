import { Injectable } from '@nestjs/common';
import { type Scope, scopeKey } from '#libs/kernel';
import { type IndexEntry, ReadModels } from '#libs/runtime/event-sourcing';

export const STORAGE_KINDS = [
  'uploaded_goods',
  'fetched_goods',
  'images',
  'key_pools',
  'attachments',
] as const;

export type StorageKind = (typeof STORAGE_KINDS)[number];

export interface StoredBytes {
  kind: StorageKind;
  live: number;
  test: number;
}

/** The projection that lists each kind with `sizeEntries`. Its own service runs it. */
const LISTED_BY: Record<StorageKind, string> = {
  uploaded_goods: 'goods',
  fetched_goods: 'goods',
  images: 'images',
  key_pools: 'stock',
  attachments: 'attachments',
};

/** `owner` is a scope key. The score is the size, and so is the part, which can be read without a document. */
export function sizeEntries(owner: string, kind: StorageKind, bytes: number): IndexEntry[] {
  if (bytes === 0) return [];
  return [{ index: indexOf(owner, kind), score: bytes, part: String(bytes), isSummed: true }];
}

export function totalOf(stored: StoredBytes[]): number {
  return stored.reduce((total, { live, test }) => total + live + test, 0);
}

function indexOf(owner: string, kind: StorageKind): string {
  return `${owner}:size:${kind}`;
}

/** What merchants store. No answer costs more for a merchant that stores more. */
@Injectable()
export class StorageUsage {
  constructor(private readonly readModels: ReadModels) {}

  async of(merchantId: string): Promise<StoredBytes[]> {
    const modes = [true, false].map((livemode) => scopeKey({ merchantId, livemode }));
    // A read model's kinds are read together, since an upload can take a fetched copy's place.
    const groups = Map.groupBy(STORAGE_KINDS, (kind) => LISTED_BY[kind]);
    const stored = [...groups].map(async ([name, kinds]) => {
      const indexes = kinds.flatMap((kind) => modes.map((owner) => indexOf(owner, kind)));
      const sums = await this.readModels.named(name).sumsOf(indexes);
      return kinds.map((kind, at) => {
        const [live = 0, test = 0] = sums.slice(at * modes.length);
        return { kind, live, test };
      });
    });
    return (await Promise.all(stored)).flat();
  }

  /** The size of the owner's largest thing of those kinds, up to `maxBytes`. 0 if there is none. */
  async largest(owner: Scope, kinds: StorageKind[], maxBytes?: number): Promise<number> {
    const first = { offset: 0, limit: 1, maxScore: maxBytes };
    const entries = await Promise.all(
      kinds.map((kind) =>
        this.readModels.named(LISTED_BY[kind]).entriesIn([indexOf(scopeKey(owner), kind)], first),
      ),
    );
    return Math.max(0, ...entries.flat(2).map(({ part }) => Number(part)));
  }
}
