import { Injectable } from '@nestjs/common';
import { existing, type Scope, scopeKey } from '#libs/kernel';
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

/** `owner` is a scope key. The size is the entry's part, so a sum needs no documents. */
export function sizeEntries(owner: string, kind: StorageKind, bytes: number): IndexEntry[] {
  return bytes > 0 ? [{ index: indexOf(owner, kind), part: String(bytes), score: 0 }] : [];
}

export function totalOf(stored: StoredBytes[]): number {
  return sum(stored.map(({ live, test }) => live + test));
}

function indexOf(owner: string, kind: StorageKind): string {
  return `${owner}:size:${kind}`;
}

function sum(sizes: number[]): number {
  return sizes.reduce((total, size) => total + size, 0);
}

/** What merchants store. It is added up from the things themselves, so it cannot drift. */
@Injectable()
export class StorageUsage {
  constructor(private readonly readModels: ReadModels) {}

  of(merchantId: string): Promise<StoredBytes[]> {
    const modes = [true, false].map((livemode) => ({ merchantId, livemode }));
    return Promise.all(
      STORAGE_KINDS.map(async (kind) => {
        const [live = 0, test = 0] = (await this.sizesOf(kind, modes)).map(sum);
        return { kind, live, test };
      }),
    );
  }

  /** For each owner, the size of each thing of that kind. */
  async sizesOf(kind: StorageKind, owners: Scope[]): Promise<number[][]> {
    const projection = existing(this.readModels.all.find(({ name }) => name === LISTED_BY[kind]));
    const indexes = owners.map((owner) => indexOf(scopeKey(owner), kind));
    const entries = await this.readModels
      .foreign({ ...projection, previous: undefined })
      .entriesIn(indexes);
    return entries.map((listed) => listed.map(({ part }) => Number(part)));
  }
}
