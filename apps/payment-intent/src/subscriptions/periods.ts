import { DateTime } from 'luxon';
import { DAY_MS, existing, HOUR_MS, timestamp } from '#libs/kernel';
import type { Span, Subscription } from './subscription.state.js';

const UNITS: Record<string, string> = {
  daily: 'days',
  weekly: 'weeks',
  monthly: 'months',
  yearly: 'years',
};

const REMINDER_LEAD_MS: Record<string, number> = {
  daily: 6 * HOUR_MS,
  weekly: 2 * DAY_MS,
  monthly: 5 * DAY_MS,
  yearly: 14 * DAY_MS,
};

/** Always from the anchor: 31 January gives 28 February, and then 31 March again. */
export function periodEnd(anchorAt: string, interval: string, period: number): string {
  const anchor = DateTime.fromISO(anchorAt, { zone: 'utc' });
  return timestamp(anchor.plus({ [existing(UNITS[interval])]: period }).toMillis());
}

/** Never longer than a period, which would otherwise be over before it was paid for. */
export function graceMs(interval: string): number {
  return interval === 'daily' ? DAY_MS : 3 * DAY_MS;
}

/** Never in a period's first half, so that a short trial's reminder does not come with its start. */
export function reminderLeadMs(interval: string, { startsAt, endsAt }: Span): number {
  const half = (Date.parse(endsAt) - Date.parse(startsAt)) / 2;
  return Math.min(existing(REMINDER_LEAD_MS[interval]), half);
}

/** The end of the period or of the grace period, on the real clock. */
export function boundaryOf(subscription: Subscription): number | undefined {
  const { status, period, graceEndsAt, offsetMs } = subscription;
  const at = status === 'active' ? period?.endsAt : graceEndsAt;
  return at === undefined ? undefined : Date.parse(at) - offsetMs;
}

/** That period since the anchor. There is a period 0 only after a trial. */
export function spanOf(
  { period, trial, interval }: Subscription,
  number: number,
): Span | undefined {
  if (!period || number < 0) return undefined;
  const { anchorAt } = period;
  if (number === 0) return trial?.endsAt === anchorAt ? trial : undefined;
  return {
    startsAt: periodEnd(anchorAt, interval, number - 1),
    endsAt: periodEnd(anchorAt, interval, number),
  };
}

/** The payments that pay for its periods, oldest first. */
export function payingIds({ countedPaymentIds, refundedPaymentIds }: Subscription): string[] {
  return countedPaymentIds.filter((id) => !refundedPaymentIds?.includes(id));
}

/** The period that a payment has bought or would buy. Unknown for one from before a lapse. */
export function spanPaidBy(subscription: Subscription, paymentId: string): Span | undefined {
  const { period, openPaymentId } = subscription;
  if (!period) return undefined;
  if (paymentId === openPaymentId) return spanOf(subscription, period.number + 1);
  const later = payingIds(subscription).toReversed().indexOf(paymentId);
  return later < 0 ? undefined : spanOf(subscription, period.number - later);
}

/** Whether the last period that is paid for has yet to begin. */
export function isPaidAhead(subscription: Subscription, now: number): boolean {
  const { status, period, offsetMs } = subscription;
  const running = period && spanOf(subscription, period.number - 1);
  return (
    status === 'active' && running !== undefined && Date.parse(running.endsAt) > now + offsetMs
  );
}
