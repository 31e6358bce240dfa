import { Injectable } from '@nestjs/common';
import { type GoodsCopy, goodsId, type GoodsRef } from '#libs/contracts';
import { CheckedBlobs } from '#libs/domain/goods';
import { type ClaimRoom, StorageQuota } from '#libs/domain/quota';
import { existing, Refusal, type Scope, scopeKey, scopeOf } from '#libs/kernel';
import { type Created, Idempotency } from '#libs/runtime/event-sourcing';
import { GoodsStore, newCopyKey } from '../goods/goods-store.js';
import { replace, upload } from '../goods/goods.decider.js';
import { Scrubber } from '../scrub/scrubber.js';
import type { UploadQuery, UploadView } from './upload.dto.js';

@Injectable()
export class Uploads {
  constructor(
    private readonly goodsStore: GoodsStore,
    private readonly scrubber: Scrubber,
    private readonly blobs: CheckedBlobs,
    private readonly idempotency: Idempotency,
    private readonly quota: StorageQuota,
  ) {}

  async store(
    owner: Scope,
    content: AsyncIterable<Uint8Array>,
    { filename, checksum: declared }: UploadQuery,
    key: string | undefined,
  ): Promise<Created<UploadView>> {
    const offered = await this.blobs.putPlain(newCopyKey(owner), content, (actual) => {
      if (declared && declared !== actual) throw mismatch(declared, actual);
    });
    const { checksum, size } = offered;
    const ref = { ...scopeOf(owner), checksum };
    // A separate append, so that a repeat with an idempotency key repairs too.
    await this.repairWith(ref, offered);
    const deleteIfUnused = async (): Promise<void> =>
      this.goodsStore.deleteUnusedBlobs(await this.goodsStore.find(ref), [offered.blobKey]);

    const { result: goods, replayed } = await this.quota
      .within(ref, (claim) =>
        this.idempotency.create({
          owner: scopeKey(owner),
          operation: 'uploadGoods',
          key,
          request: { checksum, filename },
          repository: this.goodsStore.repository,
          describe: ({ copy }) => ({ size: existing(copy).size }),
          plan: async () => {
            await this.claimRoom(ref, size, claim);
            return {
              id: goodsId(owner, checksum),
              decide: (before) =>
                this.goodsStore.decideAndAnnounce(ref, before, (g, now) =>
                  upload(g, offered, filename, now),
                ),
            };
          },
        }),
      )
      .catch(async (error: unknown) => {
        // After any other failure the append may yet go through, and the blob be in use.
        if (error instanceof Refusal) await deleteIfUnused();
        throw error;
      });
    await deleteIfUnused();

    const created = existing(goods.upload).uploadedAt;
    const { livemode } = owner;
    return {
      result: { checksum, size, filename, livemode, created, created_at: created },
      replayed,
    };
  }

  /** Bytes that are stored already take no more room, so a repeat or a repair fits in a full quota. */
  private async claimRoom(ref: GoodsRef, size: number, claim: ClaimRoom): Promise<void> {
    const { copy, upload: uploaded, deletedAt } = (await this.goodsStore.find(ref)) ?? {};
    if (uploaded) return;
    // A fetched copy counts already. But no quota stops a fetch, so keeping it for good is checked.
    const bytes = copy && !deletedAt ? 0 : size;
    await claim(bytes, async () => (await this.goodsStore.find(ref))?.upload !== undefined);
  }

  /** Replaces a stored copy that is damaged or unreadable, whether or not that was known. */
  private async repairWith(ref: GoodsRef, offered: GoodsCopy): Promise<void> {
    const { copy, damage } = (await this.goodsStore.find(ref)) ?? {};
    if (!copy || (!damage && (await this.scrubber.inspect(ref, copy)) === 'intact')) return;
    await this.goodsStore.change(ref, (goods, now) => replace(goods, copy.blobKey, offered, now));
  }
}

function mismatch(declared: string, actual: string): Refusal {
  const message = `checksum does not match the upload, whose SHA-256 is ${actual}.`;
  return new Refusal('checksum_mismatch', message, { field: 'checksum', declared, actual });
}
