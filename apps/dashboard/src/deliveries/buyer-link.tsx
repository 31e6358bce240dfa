import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { Copyable, IdLink, Time } from '../ui/values.js';
import { linkStateOf } from './link-state.js';
import { WORDS } from './wording.js';

type Delivery = Schemas['DeliveryView'];

/** Facts about the buyer's link, and about the deliveries before and after this one. */
export function linkFacts(delivery: Delivery): Record<string, ReactNode> {
  const { access, reissue_of, reissued_as, reissued_at, reissued_by } = delivery;
  const state = linkStateOf(delivery);
  const open = state === 'open' && access;
  return {
    [WORDS.link]: open ? (
      <Copyable text={open.page_url ?? open.url} label={WORDS.theLink} />
    ) : (
      state && state !== 'open' && WORDS.deadLinks[state]
    ),
    [WORDS.linkExpires]: open && <Time at={open.expires_at} />,
    [WORDS.replaces]: reissue_of && <IdLink section="deliveries" id={reissue_of} />,
    [WORDS.replacedBy]: reissued_as && <IdLink section="deliveries" id={reissued_as} />,
    [WORDS.reissued]:
      reissued_at && WORDS.reissuedBy[reissued_by ?? 'merchant'](<Time at={reissued_at} />),
  };
}
