import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { useRead } from '../api/hooks.js';
import type { Status } from '../ui/statuses.js';
import { Money, Time } from '../ui/values.js';
import { WORDS } from './wording.js';

export type View = Schemas['SubscriptionView'];

export function isInTrial({ trial_end, current_period_end }: View): boolean {
  return trial_end !== undefined && trial_end === current_period_end;
}

export function statusOf(subscription: View): Status {
  const { status, cancel_at_period_end, merged_into } = subscription;
  if (merged_into) return 'merged';
  if (cancel_at_period_end) return 'ending';
  return status === 'active' && isInTrial(subscription) ? 'trial' : status;
}

export function subscriberOf({ payer, buyer_erased_at }: View): string {
  if (buyer_erased_at) return WORDS.erasedBuyer;
  return payer?.email ?? payer?.human_id ?? payer?.agent_id ?? WORDS.anonymous;
}

export function Price({ of: { amount, interval } }: { of: View }): ReactNode {
  return (
    <>
      <Money of={amount} /> {WORDS.intervals[interval as Schemas['SubscriptionPlan']['interval']]}
    </>
  );
}

export function ServiceLink({ id }: { id: string }): ReactNode {
  const { data, isError } = useRead<Schemas['ServiceView']>(`/services/${id}`);
  if (!data) return isError && id;
  return (
    <Link href={`/services/${id}`}>
      <bdi>{data.name}</bdi>
    </Link>
  );
}

/** The one date that matters in its state. */
export function NextDate({ of }: { of: View }): ReactNode {
  const { ended_at, grace_ends_at, next_billing_date, current_period_end } = of;
  const dates = {
    [WORDS.ended]: ended_at,
    [WORDS.expires]: grace_ends_at,
    [WORDS.renews]: next_billing_date,
    [WORDS.ends]: current_period_end,
  };
  const [label, at] = Object.entries(dates).find(([, date]) => date) ?? [];
  return (
    at && (
      <span>
        {label} <Time at={at} />
      </span>
    )
  );
}
