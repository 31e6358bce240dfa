import { Injectable } from '@nestjs/common';
import type { GoodsRef } from '#libs/contracts';
import { type ClaimRoom, StorageQuota, StorageUsage } from '#libs/domain/quota';
import type { Scope } from '#libs/kernel';
import { GoodsStore } from '../goods/goods-store.js';

/**
 * The storage quota, for uploads. Bytes that are stored already take no more room, so a repeat or a
 * repair goes through when the quota is full.
 */
@Injectable()
export class UploadQuota {
  constructor(
    private readonly quota: StorageQuota,
    private readonly usage: StorageUsage,
    private readonly goodsStore: GoodsStore,
  ) {}

  /** Refuses the content as soon as its size shows that it neither fits nor is a stored file. */
  async limit(
    owner: Scope,
    content: AsyncIterable<Uint8Array>,
    declaredBytes: number | undefined,
  ): Promise<AsyncIterable<Uint8Array>> {
    const room = await this.quota.roomOf(owner);
    if (!room) return content;
    const free = room.limitBytes - room.usedBytes;
    if (declaredBytes !== undefined && declaredBytes <= free) return content;
    const stored = await this.storedSizes(owner);
    if (declaredBytes === undefined) {
      const most = stored.reduce((largest, size) => Math.max(largest, size), free);
      return atMost(most, content, () => this.quota.refusal(room));
    }
    if (stored.includes(declaredBytes)) return content;
    throw this.quota.refusal(room, declaredBytes);
  }

  /** `work` calls its argument just before it records the upload. */
  within<Result>(
    ref: GoodsRef,
    size: number,
    work: (claim: () => Promise<void>) => Promise<Result>,
  ): Promise<Result> {
    return this.quota.within(ref, (claim) => work(() => this.claim(ref, size, claim)));
  }

  private async claim(ref: GoodsRef, size: number, claim: ClaimRoom): Promise<void> {
    const { copy, upload, deletedAt } = (await this.goodsStore.find(ref)) ?? {};
    if (upload) return;
    // A fetched copy counts already. But no quota stops a fetch, so keeping it for good is checked.
    const bytes = copy && !deletedAt ? 0 : size;
    await claim(bytes, async () => (await this.goodsStore.find(ref))?.upload !== undefined);
  }

  private async storedSizes(owner: Scope): Promise<number[]> {
    const kinds = ['uploaded_goods', 'fetched_goods'] as const;
    return (await Promise.all(kinds.map((kind) => this.usage.sizesOf(kind, [owner])))).flat(2);
  }
}

async function* atMost(
  maxBytes: number,
  content: AsyncIterable<Uint8Array>,
  refusal: () => Error,
): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of content) {
    size += chunk.length;
    if (size > maxBytes) throw refusal();
    yield chunk;
  }
}
