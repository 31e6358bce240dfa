import {
  blocksOf,
  type EncryptionRequest,
  type Fulfillment,
  type Manifest,
  MAX_QUANTITY,
  type Promised,
} from '#libs/contracts';
import { encryptionFrom, invalidEncryption, forUnits } from '#libs/domain/fulfillment';
import { invalidField } from '#libs/kernel';
import type { ListedPriceRequest } from './payment-requests.dto.js';

/** What a buyer may choose besides the price and the wallet. */
export interface PurchaseOptions {
  quantity?: number;
  coupon?: string;
  successUrl?: string;
  encryption?: EncryptionRequest;
}

/** Refuses the options that do not fit the service, or what the price delivers. */
export function purchaseOptions(
  request: ListedPriceRequest,
  service: Pick<Manifest, 'maxQuantity'>,
  promised: Promised,
): PurchaseOptions {
  const { quantity, coupon, success_url: successUrl, encryption } = request;
  checkQuantity(service, quantity);
  if (encryption && !blocksOf(promised).some(({ deliveryType }) => deliveryType === 'signed_url')) {
    throw invalidEncryption(
      'encryption',
      'applies only to a purchase that delivers a file by itself',
    );
  }
  return {
    quantity: quantity === 1 ? undefined : quantity,
    coupon,
    successUrl,
    encryption: encryption && encryptionFrom(encryption),
  };
}

export function checkQuantity(
  { maxQuantity = MAX_QUANTITY }: Pick<Manifest, 'maxQuantity'>,
  quantity = 1,
): void {
  if (quantity > maxQuantity) {
    throw invalidField('quantity', `must be at most ${maxQuantity}, the service's max_quantity`);
  }
}

/** What one payment is promised: each block for all its units, and each item with a name. */
export function promisedFor({ fulfillment, bundle }: Promised, name: string, units = 1): Promised {
  const scaled = (block: Fulfillment): Fulfillment => {
    const items = block.items.map((item) => ({ ...item, name: item.name || name }));
    return forUnits({ ...block, items }, units);
  };
  if (bundle) return { bundle: { blocks: bundle.blocks.map(scaled) } };
  return { fulfillment: fulfillment && scaled(fulfillment) };
}
