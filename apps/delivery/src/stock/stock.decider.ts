import {
  type FieldsOf,
  type Holds,
  NO_HOLDS,
  type Stock,
  type StockEvent,
  unitsPromised,
} from '#libs/contracts';
import { timestamp } from '#libs/kernel';

export type Taking = Omit<FieldsOf<'StockTaken'>, 'takenAt'>;

/** A payment that holds nothing, such as one paid late, gets no unit that is held for another. */
export function take(
  stock: Stock | undefined,
  taking: Taking,
  now: number,
  holds: Holds = NO_HOLDS,
): StockEvent[] {
  if (stock?.quantity === undefined || stock.takenByCall.has(taking.callId)) return [];
  const spare = stock.quantity - taking.quantity;
  if (spare < 0) return [];
  const isContested = spare < holds.units && !holds.byPayment.has(taking.paymentIntentId);
  if (isContested && spare < unitsPromised(holds, stock, now)) return [];
  return [{ type: 'StockTaken', ...taking, takenAt: timestamp(now) }];
}

export function isProvidedFor(stock: Stock | undefined, callId: string): boolean {
  return stock?.quantity === undefined || Boolean(stock.takenByCall.get(callId));
}

/** A call that has taken nothing is recorded too: its taking may have timed out, and be stored yet. */
export function giveBack(stock: Stock | undefined, callId: string, now: number): StockEvent[] {
  const quantity = stock?.takenByCall.get(callId);
  if (quantity === 0 || (quantity ?? stock?.quantity) === undefined) return [];
  return [{ type: 'StockReturned', callId, quantity: quantity ?? 0, returnedAt: timestamp(now) }];
}
