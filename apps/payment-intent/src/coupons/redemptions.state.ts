import { foldOf, type Holds, NO_HOLDS, STOCK_HOLDS_FOLD } from '#libs/contracts';
import { existing } from '#libs/kernel';
import { type Coupon, type CouponEvent, evolveCoupon } from './coupon.state.js';

export const REMEMBERED_REDEMPTIONS = 500;

/** A coupon with what its limit is decided on. It does not grow with the redemptions. */
export interface Redemptions extends Coupon {
  holds: Holds;
  /** The latest, oldest first, so that none is counted twice. */
  recent: { paymentIntentId: string; paidAt: number }[];
  /** No redemption that has left `recent` was paid later than this. */
  forgottenUntil: number;
}

const HOLDS_FORM = existing(STOCK_HOLDS_FOLD.snapshots) as Required<
  NonNullable<typeof STOCK_HOLDS_FOLD.snapshots>
>;

export const REDEMPTIONS_FOLD = foldOf('coupon', evolve, {
  version: HOLDS_FORM.version,
  pack: (state) => ({ ...state, holds: HOLDS_FORM.pack(state.holds) }),
  unpack: (packed: Omit<Redemptions, 'holds'> & { holds: never }) => ({
    ...packed,
    holds: HOLDS_FORM.unpack(packed.holds),
  }),
});

function evolve(before: Redemptions | undefined, event: CouponEvent): Redemptions {
  const { holds = NO_HOLDS, recent = [], forgottenUntil = 0 } = before ?? {};
  const after = { ...evolveCoupon(before, event), holds, recent, forgottenUntil };
  switch (event.type) {
    case 'StockHeld':
    case 'StockHoldsEnded':
      return { ...after, holds: STOCK_HOLDS_FOLD.evolve(holds, event) };
    case 'CouponRedeemed':
      return withRedemption(after, event.paymentIntentId, Date.parse(event.paidAt));
    case 'CouponCreated':
    case 'CouponUpdated':
    case 'CouponEnded':
    case 'WebhookRaised':
      return after;
  }
}

function withRedemption(before: Redemptions, paymentIntentId: string, paidAt: number): Redemptions {
  const ended = { type: 'StockHoldsEnded' as const, paymentIntentIds: [paymentIntentId] };
  const recent = [...before.recent, { paymentIntentId, paidAt }];
  const forgotten = recent.length > REMEMBERED_REDEMPTIONS ? recent.shift() : undefined;
  return {
    ...before,
    holds: STOCK_HOLDS_FOLD.evolve(before.holds, ended),
    recent,
    forgottenUntil: Math.max(before.forgottenUntil, forgotten?.paidAt ?? 0),
  };
}
