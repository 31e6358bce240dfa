import { useQueries } from '@tanstack/react-query';
import { useState } from 'react';
import { useHistoryState } from 'wouter/use-browser-location';
import type { Checkout, PaymentCredential } from '../gateway/api.js';
import { checkoutQuery } from '../gateway/queries.js';
import { purchaseOf, purchasesOf } from './purchases.js';

/** What an unpaid checkout passes to the payment link that it leads back to. */
export interface Retry {
  credential: PaymentCredential;
  priceId?: string;
  quantity?: number;
  coupon?: string;
  channel?: string;
  successUrl?: string;
  email?: string;
}

/** Starting again there would make a second subscription beside one that goes on. */
export function leadsToLink({ payment_link, subscription_goes_on }: Checkout): boolean {
  return payment_link !== undefined && !subscription_goes_on;
}

export function useRetry(): Retry | undefined {
  return useHistoryState<Retry | null>() ?? undefined;
}

/** The address typed for a payment. It travels in the tab's history, since the gateway shows it only masked. */
export function useGivenEmail(paymentId: string): string | undefined {
  return useRetry()?.email ?? purchaseOf(paymentId)?.email;
}

/** The payment that a new one takes the place of: this browser's last unpaid one, or without storage the one just left. */
export function useReplaced(serviceId: string): {
  credential?: PaymentCredential;
  isPending: boolean;
} {
  const left = useRetry()?.credential;
  const [last] = useState(() =>
    purchasesOf(serviceId).find((one) => one.isFromLink && !one.isPaid),
  );
  const credential = last ? { paymentId: last.paymentId, secret: last.secret } : left;
  const [query] = useQueries({
    queries: (credential ? [credential] : []).map((one) => ({
      ...checkoutQuery(one),
      refetchInterval: false as const,
    })),
  });
  const status = query?.data?.payment.status;
  // One that the page lists as paid is a purchase of its own, and this is a second.
  const isDone = status === 'succeeded' || query?.isError === true;
  return { credential: isDone ? undefined : credential, isPending: status === 'pending' };
}
