import { Injectable } from '@nestjs/common';
import { type GoodsCopy, goodsId, type GoodsRef } from '#libs/contracts';
import { CheckedBlobs, GoodsDirectory, problemIn } from '#libs/domain/goods';
import { existing, Refusal, type Scope, scopeKey, scopeOf, Unavailable } from '#libs/kernel';
import { type Created, Idempotency } from '#libs/runtime/event-sourcing';
import { GoodsShelf, newCopyKey } from '../goods/goods-shelf.js';
import { replace, upload } from '../goods/goods.decider.js';
import type { UploadQuery, UploadView } from './upload.dto.js';

@Injectable()
export class Uploads {
  constructor(
    private readonly shelf: GoodsShelf,
    private readonly directory: GoodsDirectory,
    private readonly blobs: CheckedBlobs,
    private readonly idempotency: Idempotency,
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
    // Apart from the upload's own events, which a repeat with an idempotency key leaves out.
    await this.repairWith(ref, offered);
    const deleteSpare = async (): Promise<void> =>
      this.shelf.deleteSpare(await this.shelf.find(ref), [offered.blobKey]);

    const { result: goods, replayed } = await this.idempotency
      .create({
        owner: scopeKey(owner),
        operation: 'uploadGoods',
        key,
        request: { checksum, filename },
        repository: this.shelf.repository,
        describe: ({ copy }) => ({ size: existing(copy).size }),
        plan: () => ({
          id: goodsId(owner, checksum),
          decide: (before) =>
            this.shelf.decided(ref, before, (g, now) => upload(g, offered, filename, now)),
        }),
      })
      .catch(async (error: unknown) => {
        // After any other failure the append may yet go through, and the blob be in use.
        if (error instanceof Refusal) await deleteSpare();
        throw error;
      });
    await deleteSpare();

    const created = existing(goods.upload).uploadedAt;
    const { livemode } = owner;
    return {
      result: { checksum, size, filename, livemode, created, created_at: created },
      replayed,
    };
  }

  /** The stored copy is read, since its damage may not have been noticed yet. */
  private async repairWith(ref: GoodsRef, offered: GoodsCopy): Promise<void> {
    const { copy, damage } = (await this.shelf.find(ref)) ?? {};
    if (!copy || (!damage && (await this.isSound(ref, copy)))) return;
    await this.shelf.change(ref, (goods, now) => replace(goods, copy.blobKey, offered, now));
  }

  private async isSound(ref: GoodsRef, copy: GoodsCopy): Promise<boolean> {
    try {
      const problem = await problemIn(this.blobs.scrub({ ...copy, checksum: ref.checksum }));
      if (problem) await this.directory.reportDamage(ref, copy.blobKey, problem);
      return !problem;
    } catch (error) {
      // It may be a bad sector, and the new copy is at hand.
      if (error instanceof Unavailable) return false;
      throw error;
    }
  }
}

function mismatch(declared: string, actual: string): Refusal {
  const message = `checksum does not match the upload, whose SHA-256 is ${actual}.`;
  return new Refusal('checksum_mismatch', message, { field: 'checksum', declared, actual });
}
