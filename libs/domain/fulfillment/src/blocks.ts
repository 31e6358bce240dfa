import { Injectable } from '@nestjs/common';
import {
  type Bundle,
  type Fulfillment,
  MAX_TTL_SECONDS,
  type OrderItem,
  poolStockId,
  type Stock,
  STOCK_FOLD,
} from '#libs/contracts';
import { invalidField, isId, type Scope } from '#libs/kernel';
import { Journal, type StreamReader } from '#libs/runtime/event-sourcing';
import type { FulfillmentBlock } from './block.dto.js';
import { checkFields } from './field-rules.js';
import { Fulfillments } from './fulfillments.js';

/** Checks the blocks of a service and of its prices, and turns them into their stored form and back. */
@Injectable()
export class Blocks {
  private readonly stocks: StreamReader<Stock>;

  constructor(
    private readonly fulfillments: Fulfillments,
    journal: Journal,
  ) {
    this.stocks = journal.reader(STOCK_FOLD);
  }

  /** Null for type `none`. `field` is the block's name in the request. */
  async accept(owner: Scope, block: FulfillmentBlock, field: string): Promise<Fulfillment | null> {
    const { goods, callback_url, items, type = defaultType(block) } = block;
    const path = `${field}.`;
    if (type === 'none') {
      const { type: _, ...rest } = block;
      if (Object.values<unknown>(rest).every((value) => value === undefined)) return null;
      throw invalidField(field, 'takes no other field with type none');
    }
    checkFieldsFitType(type, block, path);
    if (block.pool_id !== undefined) await this.checkPool(owner, block.pool_id, `${path}pool_id`);
    if (type === 'keys' || type === 'license') {
      return {
        deliveryType: type,
        goodsType: goods?.type ?? type,
        checksum: '',
        ttlSeconds: goods?.ttl_seconds ?? MAX_TTL_SECONDS,
        filename: goods?.filename,
        items: [itemOf(block)],
      };
    }
    if (!goods) throw invalidField(field, 'needs goods');
    return this.fulfillments.accept(owner, { type, goods, callback_url, items }, path);
  }

  async acceptBundle(owner: Scope, given: FulfillmentBlock[], field: string): Promise<Bundle> {
    const blocks: Fulfillment[] = [];
    for (const [at, block] of given.entries()) {
      const accepted = await this.accept(owner, block, `${field}.${at}`);
      if (!accepted) {
        throw invalidField(`${field}.${at}.type`, 'cannot be none here: send an empty list');
      }
      blocks.push(accepted);
    }
    return { blocks };
  }

  present(owner: Scope, stored: Fulfillment): FulfillmentBlock {
    const shown = this.fulfillments.present(owner, stored);
    const [item] = stored.items;
    if (!item?.fromPool && !item?.license) return shown;
    const { type, goods } = shown;
    const isDefault =
      goods.type === type && goods.ttl_seconds === MAX_TTL_SECONDS && goods.filename === undefined;
    return {
      type,
      goods: isDefault ? undefined : goods,
      name: item.name || undefined,
      ...(item.license
        ? { max_activations: item.license.maxActivations, valid_days: item.license.validDays }
        : { pool_id: item.productId, quantity: item.quantity }),
    };
  }

  private async checkPool(owner: Scope, id: string, field: string): Promise<void> {
    const stock = isId('pool', id) ? await this.stocks.load(poolStockId(owner, id)) : undefined;
    if (stock?.pool && !stock.pool.deletedAt) return;
    throw invalidField(field, `names none of your ${owner.livemode ? 'live' : 'test'} key pools`);
  }
}

function defaultType({ pool_id, items }: FulfillmentBlock): string {
  return pool_id === undefined ? (items ? 'dynamic' : 'signed_url') : 'keys';
}

/** An empty name is filled in at the purchase, so that it follows a renamed service. */
function itemOf(block: FulfillmentBlock): OrderItem {
  const { name = '', pool_id, quantity = 1, max_activations, valid_days } = block;
  if (pool_id !== undefined) return { productId: pool_id, name, quantity, fromPool: true };
  const license = { maxActivations: max_activations, validDays: valid_days };
  return { productId: 'license', name, quantity, license };
}

function checkFieldsFitType(type: string, block: FulfillmentBlock, path: string): void {
  const [isKeys, isLicense] = [type === 'keys', type === 'license'];
  checkFields(type, path, [
    ['pool_id', block.pool_id, isKeys ? 'required' : 'barred'],
    ['quantity', block.quantity, isKeys ? 'allowed' : 'barred'],
    ['max_activations', block.max_activations, isLicense ? 'allowed' : 'barred'],
    ['valid_days', block.valid_days, isLicense ? 'allowed' : 'barred'],
    ['name', block.name, isKeys || isLicense ? 'allowed' : 'barred'],
  ]);
  if (!isKeys && !isLicense) return;
  checkFields(type, path, [
    ['callback_url', block.callback_url, 'barred'],
    ['items', block.items, 'barred'],
    ['goods.checksum', block.goods?.checksum, 'barred'],
    ['goods.source_url', block.goods?.source_url, 'barred'],
    ['goods.max_downloads', block.goods?.max_downloads, 'barred'],
  ]);
}
