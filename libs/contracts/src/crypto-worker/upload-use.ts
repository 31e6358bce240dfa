import type { Scope } from '#libs/kernel';
import { type Fulfillment, goodsId } from '../catalogue.js';

/** A service's or a payment's fulfilment, or a delivery. */
export type GoodsOrigin = Pick<Fulfillment, 'checksum' | 'sealedSourceUrl' | 'sealedCallbackUrl'>;

/** Which uploads a service needs. Empty if it needs none. */
export interface UploadUse {
  /** The read model's index that lists it, named after the goods' id. */
  index?: string;
  /** The same, for each further upload. */
  moreIndexes?: string[];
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

/** The ids of the uploads that those blocks deliver, each once. */
export function uploadsOf(owner: Scope, blocks: GoodsOrigin[]): string[] {
  return [...new Set(blocks.filter(isOfUpload).map(({ checksum }) => goodsId(owner, checksum)))];
}

export function uploadUseOf(owner: Scope, blocks: GoodsOrigin[], at: string): UploadUse {
  const [index, ...more] = uploadsOf(owner, blocks);
  if (index === undefined) return {};
  return { index, ...(more.length > 0 && { moreIndexes: more }), since: Date.parse(at) };
}
