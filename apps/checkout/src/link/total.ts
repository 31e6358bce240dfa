import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type Amount, ApiError } from '#libs/web';
import type { Wording } from '#libs/web/wording';
import { getQuote, type Offer, type QuoteRequest } from '../gateway/api.js';
import type { Sums } from '../ui/order-facts.js';
import { pause } from '../ui/single-tap.js';

/** Several taps on "+" make one request. */
const SETTLE_MS = 250;

type CouponProblem = keyof Wording['couponProblems'];

/** What an order comes to. With a `couponProblem`, that is without its coupon. */
interface Quoted extends Sums, Pick<Offer, 'channels' | 'charges'> {
  subtotal: Amount;
  couponProblem?: CouponProblem;
}

export interface Total extends Quoted {
  /** False while these are the figures of an earlier order, which nobody may be asked to pay. */
  isCurrent: boolean;
  error: ApiError | null;
  askAgain: () => void;
}

export function useTotal(
  serviceId: string,
  offer: Offer,
  order: Omit<QuoteRequest, 'price_id'>,
): Total {
  const { price_id, amount, channels, charges } = offer;
  const listed: Quoted = { quantity: 1, subtotal: amount, amount, channels, charges };
  const isListed = order.quantity === 1 && order.coupon === undefined;
  const request = { price_id, ...order, replaces: order.coupon && order.replaces };
  const { data, error, isFetching, refetch } = useQuery({
    queryKey: ['quote', serviceId, amount, request],
    queryFn: async ({ client, signal }) => {
      await pause(SETTLE_MS);
      signal.throwIfAborted();
      const rereadLink = (): void => void client.invalidateQueries({ queryKey: ['link'] });
      const quoted = await quote(serviceId, request).catch((failure: unknown) => {
        if (failure instanceof ApiError && !failure.isTransient) rereadLink();
        throw failure;
      });
      if (quoted.subtotal.value !== amount.value * quoted.quantity) rereadLink();
      return quoted;
    },
    enabled: !isListed,
    placeholderData: keepPreviousData,
    // A total changes only when the buyer does something, and a failure has a button.
    staleTime: Infinity,
    gcTime: 0,
    retry: false,
    networkMode: 'always',
    refetchOnReconnect: true,
  });
  const askAgain = (): void => void refetch();
  if (isListed) return { ...listed, isCurrent: true, error: null, askAgain };
  const isCurrent = data !== undefined && !isFetching && !error;
  return { ...(data ?? listed), isCurrent, error: isFetching ? null : error, askAgain };
}

async function quote(serviceId: string, request: QuoteRequest): Promise<Quoted> {
  try {
    return await getQuote(serviceId, request);
  } catch (error) {
    if (!request.coupon || !(error instanceof ApiError)) throw error;
    const couponProblem = couponProblemOf(error);
    if (!couponProblem) throw error;
    const { price_id, quantity } = request;
    return { ...(await getQuote(serviceId, { price_id, quantity })), couponProblem };
  }
}

export function couponProblemOf({ code, details }: ApiError): CouponProblem | undefined {
  if (code === 'invalid_coupon') return details.reason as CouponProblem;
  // The limits on wrong codes and on free copies last longer than the one on requests.
  if (code === 'rate_limit_exceeded' && Number(details.window_seconds) > 60) return 'too_many';
  return details.field === 'coupon' ? 'unknown' : undefined;
}
