import { Map as ImmutableMap } from 'immutable';
import type { EventIn, FieldsOf, Fold } from '#libs/contracts';
import { MINUTE_MS } from '#libs/kernel';
import { type Heap, pop, push } from './stock-heap.js';
import type { Stock } from './stock.state.js';

export type HoldEvent = EventIn<'stockhold'>;
export type Hold = FieldsOf<'StockHeld'>;

/** The default life of a payment, and a little more, so that most holds end before they are due. */
const UNCONFIRMED_FOR_MS = 16 * MINUTE_MS;

/** With running totals, so that no decision has to go through all the holds. */
export interface Holds {
  byPayment: ImmutableMap<string, Hold>;
  units: number;
  countByCaller: ImmutableMap<string, number>;
  /** By when each is due. One that has ended is dropped when it comes to the top. */
  queue?: Heap<Hold>;
  takingsSeen: number;
}

export const NO_HOLDS: Holds = {
  byPayment: ImmutableMap(),
  units: 0,
  countByCaller: ImmutableMap(),
  takingsSeen: 0,
};

/** When its payment has to be looked at: it may be over, or may never have been stored. */
function dueAt({ heldAt, expiresAt, confirmed }: Hold): number {
  const checkAt = confirmed ? Infinity : Date.parse(heldAt) + UNCONFIRMED_FOR_MS;
  return expiresAt === undefined ? checkAt : Math.min(checkAt, Date.parse(expiresAt));
}

function counted(holds: Holds, { quantity, callers }: Hold, sign: 1 | -1): Holds {
  const countByCaller = callers.reduce((counts, caller) => {
    const count = counts.get(caller, 0) + sign;
    return count === 0 ? counts.delete(caller) : counts.set(caller, count);
  }, holds.countByCaller);
  return { ...holds, units: holds.units + sign * quantity, countByCaller };
}

export function withoutHold(holds: Holds, paymentIntentId: string): Holds {
  const hold = holds.byPayment.get(paymentIntentId);
  if (!hold) return holds;
  const byPayment = holds.byPayment.delete(paymentIntentId);
  return { ...counted(holds, hold, -1), byPayment };
}

function firstStanding({ byPayment }: Holds, queue: Holds['queue']): Holds['queue'] {
  let rest = queue;
  while (rest && byPayment.get(rest.value.paymentIntentId) !== rest.value) rest = pop(rest);
  return rest;
}

function evolve(before: Holds | undefined = NO_HOLDS, event: HoldEvent): Holds {
  if (event.type === 'StockHoldsEnded') {
    const after = event.paymentIntentIds.reduce(withoutHold, before);
    const takingsSeen = event.takingsSeen ?? before.takingsSeen;
    return { ...after, queue: firstStanding(after, after.queue), takingsSeen };
  }
  const { type, ...hold } = event;
  const others = withoutHold(before, hold.paymentIntentId);
  const byPayment = others.byPayment.set(hold.paymentIntentId, hold);
  const after = { ...counted(others, hold, 1), byPayment };
  return { ...after, queue: firstStanding(after, push(after.queue, dueAt(hold), hold)) };
}

export const HOLDS: Fold<Holds, HoldEvent> = { category: 'stockhold', evolve };

/** The longest overdue first. */
export function* dueHolds(holds: Holds, now: number): Generator<Hold> {
  let queue = firstStanding(holds, holds.queue);
  for (; queue && queue.key <= now; queue = firstStanding(holds, pop(queue))) yield queue.value;
}

/** Units that have left the stock are no longer held, or they would count twice. */
export function allowForTakings(holds: Holds, { takings }: Stock): HoldEvent[] {
  if (takings.size <= holds.takingsSeen) return [];
  const reduced = new Map<string, Hold>();
  for (const { paymentIntentId: id, quantity } of takings.slice(holds.takingsSeen)) {
    const hold = reduced.get(id) ?? holds.byPayment.get(id);
    if (hold) reduced.set(id, { ...hold, quantity: hold.quantity - quantity });
  }
  const paymentIntentIds = [...reduced.keys()];
  const rest = [...reduced.values()].filter(({ quantity }) => quantity > 0);
  return [
    { type: 'StockHoldsEnded', paymentIntentIds, takingsSeen: takings.size },
    ...rest.map((hold) => ({ type: 'StockHeld' as const, ...hold })),
  ];
}

/** The units that are promised to payments which can still be paid. */
export function unitsPromised(stored: Holds, stock: Stock, now: number): number {
  const holds = allowForTakings(stored, stock).reduce(evolve, stored);
  return dueHolds(holds, now)
    .filter(({ expiresAt }) => expiresAt === undefined || Date.parse(expiresAt) <= now)
    .reduce((units, { quantity }) => units - quantity, holds.units);
}
