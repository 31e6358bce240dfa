import { useQueries } from '@tanstack/react-query';
import { useState } from 'react';
import { useHistoryState } from 'wouter/use-browser-location';
import type { Ticket } from '../gateway/api.js';
import { checkoutQuery } from '../gateway/queries.js';
import { purchasesOf } from './purchases.js';

/** What an unpaid checkout passes to the payment link that it leads back to. */
export interface Retry {
  ticket: Ticket;
  priceId?: string;
}

export function useRetry(): Retry | undefined {
  return useHistoryState<Retry | null>() ?? undefined;
}

/** The payment that a new one takes the place of: the one just left, or this browser's last unpaid one. */
export function useReplaced(serviceId: string): { ticket?: Ticket; isPending: boolean } {
  const left = useRetry()?.ticket;
  const [last] = useState(() => purchasesOf(serviceId).find(({ isPaid }) => !isPaid));
  const ticket = left ?? (last && { paymentId: last.paymentId, secret: last.secret });
  const [query] = useQueries({
    queries: (ticket ? [ticket] : []).map((one) => ({
      ...checkoutQuery(one),
      refetchInterval: false as const,
    })),
  });
  const status = query?.data?.payment.status;
  // One that the page lists as paid is a purchase of its own, and this is a second.
  const isDone = status === 'succeeded' || query?.isError === true;
  return { ticket: isDone ? undefined : ticket, isPending: status === 'pending' };
}
