import { type Scope, scopeKey } from '#libs/kernel';
import { goodsId } from '../catalogue.js';
import { type GoodsUse, isOfUpload, usersIndex } from '../crypto-worker/upload-use.js';
import { type Delivery, DELIVERY_DOCUMENT_FOLD, isBeingPrepared } from './delivery.state.js';

/** delivery runs this read model. Others read the indexes that this file names. */
export const DELIVERIES_READ_MODEL = {
  name: 'deliveries',
  version: 4,
  fold: DELIVERY_DOCUMENT_FOLD,
};

/** The deliveries that the merchant asked for. Those that the payment was promised need no index. */
export function requestedIndex(owner: Scope, paymentId: string): string {
  return `${scopeKey(owner)}:${paymentId}:*`;
}

export function goodsUsesOf(delivery: Delivery): GoodsUse[] {
  if (!needsPlainCopy(delivery)) return [];
  const index = usersIndex(goodsId(delivery, delivery.checksum));
  return [{ index, score: Date.parse(delivery.createdAt) }];
}

function needsPlainCopy(delivery: Delivery): boolean {
  const { keyDerivation, sealedCallbackUrl, status, usage } = delivery;
  // An encrypted delivery has its own payload once it is ready, and never stores a source's plaintext.
  if (keyDerivation !== undefined) return isOfUpload(delivery) && isBeingPrepared(delivery);
  const isFile = sealedCallbackUrl === undefined && delivery.items.length === 0;
  return isFile && status !== 'failed' && !usage.isClosed;
}
