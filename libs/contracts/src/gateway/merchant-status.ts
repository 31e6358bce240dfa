import { Refusal } from '#libs/kernel';
import type { EventOf } from '../catalogue.js';
import type { WebhookType } from '../webhook-types.js';

export const MERCHANT_STATUSES = ['active', 'suspended', 'closed'] as const;

export type MerchantStatus = (typeof MERCHANT_STATUSES)[number];

/** An index of the `merchants` read model, which discovery reads too. */
export const INACTIVE_MERCHANTS = 'inactive';

export type StatusEvent = EventOf<'MerchantSuspended' | 'MerchantResumed' | 'MerchantClosed'>;

/** The operator's last decision about a merchant. */
export interface StatusChange {
  status: MerchantStatus;
  reason?: string;
  changedAt: string;
}

const STATUS_AFTER: Record<StatusEvent['type'], MerchantStatus> = {
  MerchantSuspended: 'suspended',
  MerchantResumed: 'active',
  MerchantClosed: 'closed',
};

export const STATUS_WEBHOOKS: Record<StatusEvent['type'], WebhookType> = {
  MerchantSuspended: 'merchant.suspended',
  MerchantResumed: 'merchant.resumed',
  MerchantClosed: 'merchant.closed',
};

export function statusChangeOf({ type, reason, changedAt }: StatusEvent): StatusChange {
  return { status: STATUS_AFTER[type], reason, changedAt };
}

export function merchantStatusOf(merchant: { statusChange?: StatusChange }): MerchantStatus {
  return merchant.statusChange?.status ?? 'active';
}

/** Buyers get this refusal too, so it leaves out the operator's reason. */
export function assertActive(status: MerchantStatus): void {
  if (status === 'active') return;
  const message = `The operator has ${status} this merchant's account, so it takes no new payments or changes. Reading, refunds and goods that are paid for still work.`;
  throw new Refusal('merchant_suspended', message, { status });
}
