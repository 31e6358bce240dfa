import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { Copyable, IdLink, Time } from '../ui/values.js';
import { linkStateOf } from './link-state.js';

type Delivery = Schemas['DeliveryView'];

const DEAD_LINKS = {
  used: 'Used. It serves no more downloads.',
  expired: 'Expired. It no longer works.',
  replaced: 'Replaced. It no longer works.',
  revoked: 'Revoked. It no longer works.',
  failed: 'It no longer works.',
};

/** Facts about the buyer's link, and about the deliveries before and after this one. */
export function linkFacts(delivery: Delivery): Record<string, ReactNode> {
  const { access, reissue_of, reissued_as, reissued_at, reissued_by } = delivery;
  const state = linkStateOf(delivery);
  const open = state === 'open' && access;
  return {
    "Buyer's link": open ? (
      <Copyable text={open.page_url ?? open.url} label="the buyer's link" />
    ) : (
      state && state !== 'open' && DEAD_LINKS[state]
    ),
    'Link expires': open && <Time at={open.expires_at} />,
    Replaces: reissue_of && <IdLink section="deliveries" id={reissue_of} />,
    'Replaced by': reissued_as && <IdLink section="deliveries" id={reissued_as} />,
    Reissued: reissued_at && (
      <>
        <Time at={reissued_at} />, by {reissued_by === 'payer' ? 'the buyer' : 'you'}
      </>
    ),
  };
}
