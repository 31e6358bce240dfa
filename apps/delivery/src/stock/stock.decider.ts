import {
  type FieldsOf,
  type Holds,
  NO_HOLDS,
  type Stock,
  type StockEvent,
  unitsPromised,
} from '#libs/contracts';
import { timestamp } from '#libs/kernel';

export type UnitsRequest = Omit<FieldsOf<'StockTaken'>, 'takenAt'>;

/** A payment that holds nothing, such as one paid late, gets no unit that is held for another. */
export function takeUnits(
  stock: Stock | undefined,
  request: UnitsRequest,
  now: number,
  holds: Holds = NO_HOLDS,
): StockEvent[] {
  if (stock?.quantity === undefined || stock.takenByCall.has(request.callId)) return [];
  const spare = stock.quantity - request.quantity;
  if (spare < 0) return [];
  const isContested = spare < holds.units && !holds.byPayment.has(request.paymentIntentId);
  if (isContested && spare < unitsPromised(holds, stock, now)) return [];
  return [{ type: 'StockTaken', ...request, takenAt: timestamp(now) }];
}

export function hasUnitsFor(stock: Stock | undefined, callId: string): boolean {
  return stock?.quantity === undefined || Boolean(stock.takenByCall.get(callId));
}

/** Recorded even if the call took nothing, so that a take whose append timed out cannot commit later. */
export function returnUnits(stock: Stock | undefined, callId: string, now: number): StockEvent[] {
  const quantity = stock?.takenByCall.get(callId);
  if (quantity === 0 || (quantity ?? stock?.quantity) === undefined) return [];
  return [{ type: 'StockReturned', callId, quantity: quantity ?? 0, returnedAt: timestamp(now) }];
}
