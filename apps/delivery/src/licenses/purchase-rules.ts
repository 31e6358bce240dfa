import {
  type Delivery,
  endsSubscription,
  isFullyRefunded,
  lineageOf,
  type PaidPeriod,
  type Payment,
  type SubscriptionStanding,
} from '#libs/contracts';
import { REFUNDED } from '../lifecycle/lifecycle.decider.js';
import type { EndReason, Validity } from './validity.js';

/** A payment for a licence, with the last reissue of the delivery that shows it, if there is one. */
export interface Sale {
  payment: Payment;
  delivery?: Delivery;
}

/** A withdrawal of this delivery in particular. What a full refund means depends on the purchase. */
function withdrawalOf({ payment, delivery }: Sale): EndReason | undefined {
  if (!delivery) return undefined;
  const lineage = lineageOf(delivery);
  const isNamed = payment.refunds.some(
    ({ status, deliveryIds }) =>
      status === 'succeeded' && deliveryIds.some((id) => lineage.includes(id)),
  );
  if (isNamed) return 'refunded';
  const { revocation, replacement } = delivery;
  // A merchant who reissues a revoked delivery gives its goods back.
  if (!revocation || (replacement && !revocation.followsReissue)) return undefined;
  return revocation.reason === REFUNDED && isFullyRefunded(payment) ? undefined : 'revoked';
}

export function oneTimeValidity(sale: Sale): Validity {
  return { reason: isFullyRefunded(sale.payment) ? 'refunded' : withdrawalOf(sale) };
}

/** The periods that are not over. In the grace period, and after it, the last one. */
export function currentPeriods(
  { periods, offsetMs }: SubscriptionStanding,
  now: number,
): PaidPeriod[] {
  const left = periods.filter(({ endsAt }) => Date.parse(endsAt) > now + offsetMs);
  return left.length > 0 ? left : periods.slice(-1);
}

/** `sales` are those of its current periods. Their refunds count before the subscription hears of them. */
export function subscriptionValidity(
  standing: SubscriptionStanding,
  sales: Sale[],
  now: number,
): Validity {
  const isRefunded = sales.every(({ payment }) => endsSubscription(payment));
  const withdrawal = isRefunded ? 'refunded' : sales.map(withdrawalOf).find(Boolean);
  if (withdrawal) return { reason: withdrawal };
  const { periods, isRunning, isCancelled, graceEndsAt, offsetMs } = standing;
  const last = periods.at(-1);
  // The delivery may be made before the subscription has heard of its first payment.
  if (!last) return {};
  if (!isRunning) return { reason: 'subscription_ended' };
  const end = graceEndsAt ?? (isCancelled ? last.endsAt : undefined);
  if (end === undefined) return { renewsAt: Date.parse(last.endsAt) - offsetMs };
  const endsAt = Date.parse(end) - offsetMs;
  return { endsAt, reason: now >= endsAt ? 'subscription_ended' : undefined };
}

/**
 * A purchase that was merged into a subscription has a key of its own, since its buyer has only typed
 * the subscriber's address. That key ends with the period that it paid for: otherwise each such
 * purchase would add seats for good.
 */
export function mergedValidity(standing: SubscriptionStanding, sale: Sale, now: number): Validity {
  const { periods, offsetMs } = standing;
  const own = periods.find(({ paymentId }) => paymentId === sale.payment.paymentIntentId);
  const validity = subscriptionValidity(own ? standing : { ...standing, periods: [] }, [sale], now);
  if (!own || validity.reason) return validity;
  const endsAt = Date.parse(own.endsAt) - offsetMs;
  const isLast = own === periods.at(-1);
  if (isLast) return validity;
  return { endsAt, reason: now >= endsAt ? 'expired' : undefined };
}
