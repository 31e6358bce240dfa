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
  if (event.type === 'StockHeld' || event.type === 'StockHoldsEnded') {
    return { ...after, holds: STOCK_HOLDS_FOLD.evolve(holds, event) };
  }
  if (event.type !== 'CouponRedeemed') return after;
  const { paymentIntentId } = event;
  const ended = { type: 'StockHoldsEnded' as const, paymentIntentIds: [paymentIntentId] };
  const all = [...recent, { paymentIntentId, paidAt: Date.parse(event.paidAt) }];
  const forgotten = all.length > REMEMBERED_REDEMPTIONS ? all.shift() : undefined;
  return {
    ...after,
    holds: STOCK_HOLDS_FOLD.evolve(holds, ended),
    recent: all,
    forgottenUntil: Math.max(forgottenUntil, forgotten?.paidAt ?? 0),
  };
}
