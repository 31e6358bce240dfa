import { useMutation, useQueryClient } from '@tanstack/react-query';
import { useRef, useState } from 'react';
import { useLocation } from 'wouter';
import { type Amount, ApiError, newIdempotencyKey } from '#libs/web';
import {
  buy,
  checkoutPath,
  type Choice,
  getLink,
  type Offer,
  type PaymentCredential,
} from '../gateway/api.js';
import { type Retry, useReplaced } from './retry.js';

interface Attempt {
  choice: Choice;
  /** The total on the button. */
  shown: Amount;
  /** The goods on the page. */
  includes: Offer['includes'];
}

export interface Purchasing {
  start: (attempt: Attempt) => void;
  isPending: boolean;
  /** The gateway's answer to that choice. */
  refusal?: { choice: Choice; error: ApiError };
  /** The last attempt came to more than was shown, so the buyer was not sent on to pay it. */
  rise?: { was: Amount; now: Amount };
  /** The client secret of the unpaid payment that a new one takes the place of. */
  replaces?: string;
  replacesUnpaid: boolean;
  reset: () => void;
}

/** The gateway refuses a stale price, but does not know which goods the page has shown. */
async function assertSameGoods(serviceId: string, { choice, includes }: Attempt): Promise<void> {
  // If the link cannot be read, the purchase itself will say why.
  const link = await getLink(serviceId).catch(() => undefined);
  const offer = link?.offers.find(({ price_id }) => price_id === choice.price_id);
  if (offer && JSON.stringify(offer.includes) !== JSON.stringify(includes))
    throw new ApiError(409, 'goods_changed', 'The goods have changed.');
}

/** Starts a payment, and takes the buyer to its checkout. */
export function usePurchase(serviceId: string, onRefusal: (error: ApiError) => void): Purchasing {
  const [, navigate] = useLocation();
  const client = useQueryClient();
  const earlier = useReplaced(serviceId);
  const [unshown, setUnshown] = useState<PaymentCredential>();
  const replaced = unshown ?? earlier.credential;
  // One key for each choice, so that pressing again after a lost reply makes no second payment.
  const keys = useRef(new Map<string, string>());

  /** The link may have been paused, repriced or sold out since it was read, and a coupon used up. */
  function reread(): void {
    keys.current.clear();
    for (const name of ['link', 'quote']) void client.invalidateQueries({ queryKey: [name] });
  }

  const { mutate, isPending, data, error, variables, reset } = useMutation({
    mutationKey: ['purchase'],
    mutationFn: async (attempt: Attempt) => {
      const request = { ...attempt.choice, replaces: replaced?.secret };
      const name = JSON.stringify(request);
      // A repeat must find the payment that a lost reply has made, whatever has changed since.
      if (!keys.current.has(name)) await assertSameGoods(serviceId, attempt);
      const key = keys.current.get(name) ?? newIdempotencyKey();
      keys.current.set(name, key);
      return buy(serviceId, request, key);
    },
    onSuccess: ({ id, client_secret = '', amount }, { choice, shown }) => {
      const credential = { paymentId: id, secret: client_secret };
      if (amount.value > shown.value) {
        setUnshown(credential);
        reread();
        return;
      }
      const {
        price_id: priceId,
        quantity,
        coupon,
        channel,
        payer,
        success_url: successUrl,
      } = choice;
      const state: Retry = {
        credential,
        priceId,
        quantity,
        coupon,
        channel,
        successUrl,
        email: payer.email,
      };
      // Going Back is another way to change wallet.
      history.replaceState(state, '');
      navigate(checkoutPath(credential), { state });
    },
    onError: (failure) => {
      // It was paid after all, so the buyer gets that purchase and not a second code.
      if (replaced && failure.details.current_status === 'succeeded')
        navigate(checkoutPath(replaced));
      onRefusal(failure);
      if (!failure.isTransient || failure.code === 'goods_unavailable') reread();
    },
  });
  const hasRisen = data && data.amount.value > variables.shown.value;
  return {
    start: (attempt) => {
      // `isPending` changes only with the next render, which a second tap can come before.
      if (client.isMutating({ mutationKey: ['purchase'] }) === 0) mutate(attempt);
    },
    isPending,
    refusal: error ? { choice: variables.choice, error } : undefined,
    rise: hasRisen ? { was: variables.shown, now: data.amount } : undefined,
    replaces: replaced?.secret,
    replacesUnpaid: earlier.isPending,
    reset: () => !isPending && reset(),
  };
}
