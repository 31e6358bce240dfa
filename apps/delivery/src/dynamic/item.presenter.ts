import { Injectable } from '@nestjs/common';
import {
  type Delivery,
  type DeliveryItem,
  type ItemFailure,
  receiptedDeliverables,
  sealedAs,
} from '#libs/contracts';
import { type BuyerKey, BuyerKeys } from '#libs/domain/buyers';
import {
  DeliverablesStore,
  isMarkupOrJson,
  type OpenDeliverables,
  presentOrderItem,
} from '#libs/domain/fulfillment';
import { shortfallOf } from './item-rules.js';
import type { ItemView } from './item.dto.js';

type FailureFields = Pick<ItemView, 'error' | 'error_code' | 'cause' | 'response_body'>;

@Injectable()
export class ItemPresenter {
  constructor(
    private readonly store: DeliverablesStore,
    private readonly buyers: BuyerKeys,
  ) {}

  /** Without the deliverables that are too long to be in the log. */
  presentWith(key: BuyerKey, delivery: Delivery): ItemView[] {
    return key.revealDelivery(delivery).items.map((item) => {
      const receipted = receiptedDeliverables(item);
      return this.presentOne(
        key,
        delivery,
        item,
        receipted && this.store.openInline(delivery, receipted),
      );
    });
  }

  async presentWhole(delivery: Delivery): Promise<ItemView[]> {
    const key = await this.buyers.of(delivery);
    return Promise.all(
      key.revealDelivery(delivery).items.map(async (item) => {
        const receipted = receiptedDeliverables(item);
        const opened = receipted && (await this.store.open(delivery, receipted));
        return this.presentOne(key, delivery, item, opened);
      }),
    );
  }

  private presentOne(
    key: BuyerKey,
    delivery: Delivery,
    item: DeliveryItem,
    opened?: OpenDeliverables,
  ): ItemView {
    const { number, status, failure, isReceipted } = item;
    const receipted = receiptedDeliverables(item);
    return Object.assign(presentOrderItem(item), {
      number,
      status: status === 'completed' && !isReceipted ? 'pending' : status,
      deliverables: opened?.lines ?? [],
      salt: opened?.salt,
      deliverables_omitted: receipted && !opened ? true : undefined,
      replaced_indexes: item.replaced?.indexes,
      checksum: receipted?.checksum,
      shortfall: shortfallOf(item, opened?.lines.length ?? receipted?.count),
      ...(failure ? this.presentFailure(key, delivery, failure) : { error: null }),
    });
  }

  /** The cause may name the merchant's hosts, so the buyer gets only what was meant for them. */
  private presentFailure(key: BuyerKey, delivery: Delivery, failure: ItemFailure): FailureFields {
    const { code, cause, sealedMessage, sealedExcerpt } = failure;
    if (code === 'out_of_stock') {
      return { error: 'This item is out of stock.', error_code: code, cause };
    }
    const sealed = sealedMessage ?? sealedExcerpt;
    const body = sealed && key.open(sealed, sealedAs('call-response', delivery));
    const forMerchant = { cause, response_body: body };
    if (sealedMessage && body && !isMarkupOrJson(body)) {
      return { error: body, error_code: 'seller_message', ...forMerchant };
    }
    const error = 'The seller could not deliver this item.';
    return { error, error_code: 'not_delivered', ...forMerchant };
  }
}
