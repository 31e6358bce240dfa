import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect, useRef } from 'react';
import type { Checkout, PaymentCredential } from '../gateway/api.js';
import { deliveriesQuery } from '../gateway/queries.js';
import { useLanguage } from '../ui/language.js';

/** Leads to the payment's `success_url`, by itself only if that leaves no goods behind. */
export function BackToSeller(props: {
  url: string;
  credential: PaymentCredential;
  checkout: Checkout;
  /** This page saw it become paid. One that is opened later, as by Back, stays. */
  isJustPaid: boolean;
}): ReactNode {
  const { url, credential, checkout, isJustPaid } = props;
  const { words } = useLanguage();
  // The seller's server may have made a delivery of its own already.
  const { data } = useQuery({ ...deliveriesQuery(credential), refetchInterval: false });
  const hasGoods = checkout.delivers || Boolean(data?.length);
  const leaves = isJustPaid && data !== undefined && !hasGoods;
  const hasLeft = useRef(false);
  useEffect(() => {
    if (!leaves || hasLeft.current) return;
    hasLeft.current = true;
    location.assign(url);
  }, [leaves, url]);
  return (
    <section className="card onward">
      <a className="primary" href={url} rel="noreferrer">
        {words.continueTo(checkout.merchant_name)}
      </a>
      {hasGoods && <p className="hint">{words.collectFirst}</p>}
    </section>
  );
}
