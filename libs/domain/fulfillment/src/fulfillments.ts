import { Injectable } from '@nestjs/common';
import {
  type Fulfillment,
  isOfUpload,
  type PreparedGoods,
  sealedAs,
  takenDown,
} from '#libs/contracts';
import { GoodsDirectory } from '#libs/domain/goods';
import { filenameInUrl, type Scope, scopeOf } from '#libs/kernel';
import { Keyring } from '#libs/runtime/secrets';
import { checkFields, refuse } from './field-rules.js';
import type { FulfillmentOrder } from './fulfillment.dto.js';
import { itemFrom, presentOrderItem } from './item.dto.js';

/** Checks what a merchant asks to have delivered, and turns it into its stored form and back. */
@Injectable()
export class Fulfillments {
  constructor(
    private readonly goods: GoodsDirectory,
    private readonly keyring: Keyring,
  ) {}

  /** `path` goes before the name of a field that is refused. */
  async accept(owner: Scope, order: FulfillmentOrder, path = ''): Promise<Fulfillment> {
    checkFieldsFitType(order, path);
    const { type, goods, callback_url, items = [] } = order;
    const sourceName = callback_url ? undefined : await this.defaultFilename(owner, order, path);
    const { checksum = '' } = goods;
    if (checksum && !callback_url && (await this.goods.isTakenDown({ ...owner, checksum }))) {
      throw takenDown('file', { checksum });
    }
    return {
      deliveryType: type,
      goodsType: goods.type,
      checksum,
      ttlSeconds: goods.ttl_seconds,
      filename: goods.filename ?? sourceName,
      filenameFromUrl: (goods.source_url !== undefined && !goods.filename) || undefined,
      maxDownloads: goods.max_downloads,
      sealedSourceUrl:
        goods.source_url && this.keyring.seal(goods.source_url, sealedAs('source-url', owner)),
      sealedCallbackUrl:
        callback_url && this.keyring.seal(callback_url, sealedAs('call-url', owner)),
      items: items.map(itemFrom),
    };
  }

  /**
   * The stored copy that a plain link for this order can serve at once, if there is one. An upload
   * may be damaged: its link then waits.
   */
  async storedCopyFor(owner: Scope, order: Fulfillment): Promise<PreparedGoods | undefined> {
    const ref = { ...scopeOf(owner), checksum: order.checksum };
    if (order.sealedSourceUrl)
      return this.goods.reuse(ref, order.sealedSourceUrl, order.ttlSeconds);
    const goods = isOfUpload(order) ? await this.goods.find(ref) : undefined;
    return goods?.upload && goods.copy;
  }

  present(owner: Scope, fulfillment: Fulfillment): FulfillmentOrder {
    const { sealedSourceUrl, sealedCallbackUrl, checksum, items } = fulfillment;
    return {
      type: fulfillment.deliveryType,
      goods: {
        type: fulfillment.goodsType,
        checksum: checksum || undefined,
        ttl_seconds: fulfillment.ttlSeconds,
        source_url:
          sealedSourceUrl && this.keyring.open(sealedSourceUrl, sealedAs('source-url', owner)),
        filename: fulfillment.filenameFromUrl ? undefined : fulfillment.filename,
        max_downloads: fulfillment.maxDownloads,
      },
      callback_url:
        sealedCallbackUrl && this.keyring.open(sealedCallbackUrl, sealedAs('call-url', owner)),
      items: items.length > 0 ? items.map(presentOrderItem) : undefined,
    };
  }

  private async defaultFilename(
    owner: Scope,
    { goods }: FulfillmentOrder,
    path: string,
  ): Promise<string | undefined> {
    if (goods.source_url) return filenameInUrl(goods.source_url);
    const { upload } = (await this.goods.find({ ...owner, checksum: goods.checksum ?? '' })) ?? {};
    if (upload) return upload.filename;
    const problem =
      'matches none of your uploads. Upload the file to POST /v1/goods, or give goods.source_url';
    throw refuse(path, 'goods.checksum', problem);
  }
}

function checkFieldsFitType(
  { type, goods, callback_url, items }: FulfillmentOrder,
  path: string,
): void {
  const isDynamic = type === 'dynamic';
  const isCalled = isDynamic || type === 'callback';
  checkFields(type, path, [
    ['goods.checksum', goods.checksum, isDynamic ? 'barred' : 'required'],
    ['callback_url', callback_url, isCalled ? 'required' : 'barred'],
    ['items', items?.[0], isDynamic ? 'required' : 'barred'],
    ['goods.source_url', goods.source_url, isCalled ? 'barred' : 'allowed'],
    ['goods.max_downloads', goods.max_downloads, isCalled ? 'barred' : 'allowed'],
  ]);
}
