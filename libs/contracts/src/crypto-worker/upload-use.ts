import type { Scope } from '#libs/kernel';
import { type Fulfillment, goodsId } from '../catalogue.js';

/** A service's or a payment's fulfilment, or a delivery. */
export type GoodsOrigin = Pick<Fulfillment, 'checksum' | 'sealedSourceUrl' | 'sealedCallbackUrl'>;

/** Which upload a service needs. Empty if it needs none. */
export interface UploadUse {
  /** The read model's index that lists it, named after the goods' id. */
  index?: string;
  since?: number;
}

/** An index entry that lists a payment or a delivery under the goods that it needs. */
export interface GoodsUse {
  index: string;
  score: number;
  leavesWithDocument?: true;
}

/** The pending payments, or the open deliveries, that need the goods of that id. */
export function usersIndex(goods: string): string {
  return `uses:${goods}`;
}

export function isOfUpload({ checksum, sealedSourceUrl, sealedCallbackUrl }: GoodsOrigin): boolean {
  return checksum !== '' && !sealedSourceUrl && !sealedCallbackUrl;
}

export function uploadUseOf(owner: Scope, origin: GoodsOrigin | undefined, at: string): UploadUse {
  if (!origin || !isOfUpload(origin)) return {};
  return { index: goodsId(owner, origin.checksum), since: Date.parse(at) };
}
