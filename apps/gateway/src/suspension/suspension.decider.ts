import {
  type MerchantProfile,
  type MerchantStatus,
  merchantStatusOf,
  type StatusEvent,
} from '#libs/contracts';
import { Refusal, timestamp } from '#libs/kernel';

const EVENT_FOR: Record<MerchantStatus, StatusEvent['type']> = {
  active: 'MerchantResumed',
  suspended: 'MerchantSuspended',
  closed: 'MerchantClosed',
};

/** A repeat changes nothing, except that a suspension can be given another reason. */
export function changeStatus(
  merchant: MerchantProfile,
  status: MerchantStatus,
  reason: string | undefined,
  now: number,
): StatusEvent[] {
  const current = merchantStatusOf(merchant);
  const isNewReason = reason !== undefined && reason !== merchant.statusChange?.reason;
  if (status === current && !(status === 'suspended' && isNewReason)) return [];
  if (current === 'closed') {
    const message = 'The merchant is closed, and that cannot be undone. Create a new merchant.';
    throw new Refusal('invalid_state', message, { current_status: current });
  }
  return [{ type: EVENT_FOR[status], reason, changedAt: timestamp(now) }];
}
