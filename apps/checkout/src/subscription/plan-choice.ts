import { useQueries, useQueryClient } from '@tanstack/react-query';
import { useState } from 'react';
import { ApiError } from '#libs/web';
import type { Offer, PaymentCredential, PaymentLink } from '../gateway/api.js';
import { checkoutQuery } from '../gateway/queries.js';
import { purchasesOf } from '../link/purchases.js';
import { useRetry } from '../link/retry.js';
import { type SingleTap, useSingleTap } from '../ui/single-tap.js';
import { requestTrial, type Subscription, type TrialRequest } from './api.js';

interface Owned {
  credential: PaymentCredential;
  subscription: Subscription;
  goesOn: boolean;
}

/** What the payment link's main button does for the chosen offer. */
export interface PlanChoice {
  step: 'pay' | 'trial' | 'open';
  /** A running subscription that this browser remembers: to the chosen plan if there is one. */
  owned?: Owned;
  /** False if this browser remembers a subscription that rules a trial out. */
  mayTry: boolean;
  trial: SingleTap<unknown, TrialRequest>;
  /** Set if the buyer has chosen to pay in place of a trial that they can have. */
  backToTrial?: () => void;
  payInstead: () => void;
}

export function usePlanChoice({ service_id }: PaymentLink, offer: Offer): PlanChoice {
  const client = useQueryClient();
  // Whoever comes back from a checkout has chosen to pay already.
  const [skipsTrialOf, setSkipsTrialOf] = useState(useRetry()?.priceId);
  const [buysAnotherOf, setBuysAnotherOf] = useState<string>();
  const known = useOwnSubscriptions(service_id);
  const all = known.filter(({ goesOn }) => goesOn);
  const mayTry = all.length === 0 && !known.some(({ subscription }) => subscription.trial_end);
  const same = all.find(({ subscription }) => subscription.plan_id === offer.plan_id);
  const trial = useSingleTap((request: TrialRequest) =>
    requestTrial(service_id, request).catch((error: unknown) => {
      // The link may have been paused or repriced, or have lost its trial, since it was read.
      if (error instanceof ApiError && !error.isTransient)
        void client.invalidateQueries({ queryKey: ['link'] });
      throw error;
    }),
  );
  const usual = same ? 'open' : offer.trial_days && mayTry ? 'trial' : 'pay';
  const [paysFor, setPaysFor] =
    usual === 'trial' ? [skipsTrialOf, setSkipsTrialOf] : [buysAnotherOf, setBuysAnotherOf];
  const step = paysFor === offer.price_id ? 'pay' : usual;
  return {
    step,
    owned: offer.plan_id === undefined ? undefined : (same ?? all[0]),
    mayTry,
    trial,
    backToTrial: usual === 'trial' ? () => setPaysFor(undefined) : undefined,
    payInstead: () => setPaysFor(offer.price_id),
  };
}

/** Read afresh, since a subscription may have ended after its page was closed. */
function useOwnSubscriptions(serviceId: string): Owned[] {
  const [credentials] = useState(() =>
    purchasesOf(serviceId).map(({ paymentId, secret }) => ({ paymentId, secret })),
  );
  const results = useQueries({
    queries: credentials.map((one) => ({ ...checkoutQuery(one), refetchInterval: false as const })),
  });
  return credentials.flatMap((credential, at) => {
    const { subscription, subscription_goes_on: goesOn = false } = results[at]?.data ?? {};
    return subscription ? [{ credential, subscription, goesOn }] : [];
  });
}
