import type { UseQueryOptions } from '@tanstack/react-query';
import {
  type Checkout,
  type Delivery,
  type DeliveryLink,
  getCheckout,
  getLinkStatus,
  type LinkStatus,
  listDeliveries,
  type PaymentCredential,
} from './api.js';
import { pollInterval } from './poll-interval.js';

export interface TimedCheckout extends Checkout {
  /** On the `performance.now()` scale, which the device's date and time do not move. */
  deadline: number;
}

/** Whole seconds and latency make each reading differ a little, which would make the countdown jump. */
const JITTER_MS = 2000;

export function checkoutQuery(credential: PaymentCredential): UseQueryOptions<TimedCheckout> {
  return {
    queryKey: ['checkout', credential],
    queryFn: async ({ client, queryKey }) => {
      const checkout = await getCheckout(credential);
      const read = performance.now() + checkout.seconds_left * 1000;
      const known = client.getQueryData<TimedCheckout>(queryKey)?.deadline ?? -Infinity;
      return { ...checkout, deadline: Math.abs(read - known) < JITTER_MS ? known : read };
    },
    refetchInterval: ({ state: { data, error } }) => {
      if (error || (data?.payment.status === 'failed' && !data.payment.livemode)) return false;
      // Late money and refunds can still change any other payment.
      const isPending = data?.payment.status === 'pending';
      return pollInterval(isPending ? { leastMs: 2000, mostMs: 3000 } : { leastMs: 5000 });
    },
  };
}

export const LISTED_POLL_MS = 60_000;

function isUnderWay({ status, download, items }: Delivery): boolean {
  const isPrepared = ['ready', 'delivered', 'confirmed', 'expired', 'revoked', 'failed'].includes(
    status,
  );
  return (
    !isPrepared ||
    download?.running === true ||
    items?.some((item) => item.status === 'pending') === true
  );
}

/** A purchase that is `listed` among others is watched closely only while something is happening to it. */
export function deliveriesQuery(
  credential: PaymentCredential,
  listed?: { promised: number },
): UseQueryOptions<Delivery[]> {
  return {
    queryKey: ['deliveries', credential],
    queryFn: () => listDeliveries(credential),
    refetchInterval: ({ state: { data, error } }) => {
      const isQuiet = listed && data && data.length >= listed.promised && !data.some(isUnderWay);
      return error ? false : pollInterval({ leastMs: isQuiet ? LISTED_POLL_MS : 0 });
    },
  };
}

export function linkStatusQuery(link: DeliveryLink): UseQueryOptions<LinkStatus> {
  return {
    queryKey: ['link status', link],
    queryFn: () => getLinkStatus(link),
    refetchInterval: ({ state: { data, error } }) => {
      // Each reply has all of an order's keys.
      const isSettled = data?.delivery.items?.every(({ status }) => status !== 'pending');
      return error ? false : pollInterval({ leastMs: isSettled ? 5000 : 0 });
    },
  };
}
