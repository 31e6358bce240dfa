import { type HoldEvent, type Holds, withoutHold } from '#libs/contracts';
import { Refusal, timestamp } from '#libs/kernel';

/** How long a buyer has to pay for goods of limited stock. */
export const BUYER_HOLD_SECONDS = 300;
/** Many buyers share an address, so a caller's allowance grows with the stock. */
const ALLOWANCE = { least: 2, shareOfStock: 10 };

/** How many overdue holds a request looks at. Few are overdue, since most end with their payment. */
export const REVIEWED = { usually: 2, beforeRefusing: 32 };

export interface Demand {
  paymentIntentId: string;
  name: string;
  quantity: number;
  expiresAt: string;
  attemptId: string;
  callers: string[];
  /** A payment that is about to be cancelled in favour of this one. */
  replacedId?: string;
}

export function outOfStock({ name }: Demand): Refusal {
  return new Refusal('out_of_stock', `${name} is out of stock.`);
}

/** Why the demand cannot be met. `inStock` includes the units that are held. */
export function refusalOf(holds: Holds, demand: Demand, inStock: number): Refusal | undefined {
  const { paymentIntentId, replacedId = paymentIntentId, quantity } = demand;
  const others = [paymentIntentId, replacedId].reduce(withoutHold, holds);
  if (inStock - others.units < quantity) return outOfStock(demand);
  return allowanceRefusal(others, demand, inStock);
}

/** Keeps one caller from holding everything. `others` lacks the holds that the demand replaces. */
export function allowanceRefusal(
  others: Holds,
  { name, quantity, callers }: Demand,
  inStock: number,
): Refusal | undefined {
  const { least, shareOfStock } = ALLOWANCE;
  const limit = Math.max(least, Math.ceil(inStock / quantity / shareOfStock));
  // The wider network may hold twice as much.
  if (callers.every((one, at) => others.countByCaller.get(one, 0) < limit * (at + 1)))
    return undefined;
  return new Refusal(
    'limit_reached',
    `Too many unpaid payments for ${name} come from your network. Pay one, name it in replaces, or try again in a few minutes.`,
    { retry_after: BUYER_HOLD_SECONDS },
  );
}

export function hold(holds: Holds, demand: Demand, now: number): HoldEvent[] {
  const { paymentIntentId, quantity, expiresAt, callers } = demand;
  // An earlier try at the same payment may yet succeed, so from now on neither may roll the hold back.
  const attemptId = holds.byPayment.has(paymentIntentId) ? undefined : demand.attemptId;
  const terms = { paymentIntentId, quantity, expiresAt, callers, attemptId };
  return [{ type: 'StockHeld', ...terms, heldAt: timestamp(now) }];
}

export function release(holds: Holds, paymentIntentId: string): HoldEvent[] {
  return holds.byPayment.has(paymentIntentId) ? [ended(paymentIntentId)] : [];
}

/**
 * Ends the hold of a try that made no payment. If the hold's append is in doubt, an empty event takes
 * its revision, so that the hold cannot commit later.
 */
export function rollBack(
  holds: Holds,
  { paymentIntentId, attemptId }: Pick<Demand, 'paymentIntentId' | 'attemptId'>,
  isInDoubt: boolean,
): HoldEvent[] {
  if (holds.byPayment.get(paymentIntentId)?.attemptId === attemptId)
    return [ended(paymentIntentId)];
  return isInDoubt ? [ended()] : [];
}

function ended(...paymentIntentIds: string[]): HoldEvent {
  return { type: 'StockHoldsEnded', paymentIntentIds };
}
