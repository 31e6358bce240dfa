import { Injectable } from '@nestjs/common';
import { BLOB_FOLDERS, BlobStore, digesting } from '#libs/blobs';
import { goodsId } from '#libs/events';
import { Clock, existing, newId, Refusal, type Scope, scopeKey } from '#libs/kernel';
import { type Created, Idempotency } from '#libs/streams';
import { Brake } from '../brake.js';
import { GoodsShelf } from '../goods/goods-shelf.js';
import { upload } from '../goods/goods.decider.js';
import type { UploadQuery, UploadView } from './upload.dto.js';

@Injectable()
export class Uploads {
  constructor(
    private readonly shelf: GoodsShelf,
    private readonly blobs: BlobStore,
    private readonly brake: Brake,
    private readonly idempotency: Idempotency,
    private readonly clock: Clock,
  ) {}

  async store(
    owner: Scope,
    content: AsyncIterable<Uint8Array>,
    { filename, checksum: declared }: UploadQuery,
    key: string | undefined,
  ): Promise<Created<UploadView>> {
    const blobKey = `${BLOB_FOLDERS.goods}/${scopeKey(owner)}/${newId('blob')}`;
    let checksum = '';
    const size = await this.blobs.put(
      blobKey,
      digesting(this.brake.applyTo(content), (actual) => {
        checksum = actual;
        if (declared && declared !== actual) throw mismatch(declared, actual);
      }),
    );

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
          decide: (before) => upload(before, { blobKey, size }, filename, this.clock.now()),
        }),
      })
      .catch(async (error: unknown) => {
        // After any other failure the append may have gone through, and the blob be in use.
        if (error instanceof Refusal) await this.blobs.delete(blobKey);
        throw error;
      });
    await this.shelf.deleteSpare(goods, [blobKey]);

    const created = existing(goods.upload).uploadedAt;
    const { livemode } = owner;
    return {
      result: { checksum, size, filename, livemode, created, created_at: created },
      replayed,
    };
  }
}

function mismatch(declared: string, actual: string): Refusal {
  const message = `checksum does not match the upload, whose SHA-256 is ${actual}.`;
  return new Refusal('checksum_mismatch', message, { field: 'checksum', declared, actual });
}
