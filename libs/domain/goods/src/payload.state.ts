import type { EventIn } from '#libs/contracts';
import { timestamp } from '#libs/kernel';
import type { StoredGoods } from './checked-blobs.js';
import { type Problem, PROBLEM_WORDING } from './damage.js';

/** The encrypted payload of a delivery, while the delivery needs it. */
export interface PayloadState {
  stored?: StoredGoods;
}

export function evolvePayload(
  payload: PayloadState | undefined = {},
  event: EventIn<'preparation'>,
): PayloadState {
  if (event.type === 'PreparationCompleted' && event.goods?.ephemeralPublicKey) {
    const { blobKey, size } = event.goods;
    return { stored: { blobKey, size, blocksDigest: event.blocksDigest } };
  }
  return event.type === 'PreparationFailed' || event.type === 'PreparationReleased' ? {} : payload;
}

/** Its key was never kept, so no payload can be made again for the published ephemeral key. */
export function losePayload(
  payload: PayloadState | undefined,
  deliveryId: string,
  problem: Problem,
  now: number,
): EventIn<'preparation'>[] {
  if (!payload?.stored) return [];
  const message = `The encrypted file ${PROBLEM_WORDING[problem]} in storage, and cannot be made again with the same key. Create a new delivery for this payment.`;
  const failedAt = timestamp(now);
  return [{ type: 'PreparationFailed', deliveryId, code: 'goods_damaged', message, failedAt }];
}
