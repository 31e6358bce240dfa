import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { Time } from '../ui/values.js';
import { WORDS } from './wording.js';

type Bought = Pick<Schemas['PaymentView'], 'payer' | 'buyer_erased_at'>;

/** The buyer of a payment or a subscription, and the ways to the rest of their data. */
export function BuyerLinks({ of: { payer, buyer_erased_at } }: { of: Bought }): ReactNode {
  if (buyer_erased_at) return WORDS.erasedAt(<Time at={buyer_erased_at} />);
  const name = payer?.email ?? payer?.human_id ?? payer?.agent_id;
  if (!name) return WORDS.noAddress;
  const encoded = encodeURIComponent(name);
  return (
    <div className="row">
      <bdi>{name}</bdi>
      <span>
        <Link href={`/payments?q=${encoded}`}>{WORDS.allPayments}</Link>
        <span aria-hidden> · </span>{' '}
        <Link href={`/buyers?buyer=${encoded}`}>{WORDS.exportOrErase}</Link>
      </span>
    </div>
  );
}
