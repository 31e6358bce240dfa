import { expect, it } from 'vitest';
import { STOCK_FOLD, STOCK_HOLDS_FOLD } from '#libs/contracts';
import { timestamp } from '#libs/kernel';
import { deciderSpec } from '#testing/test-kit';
import { hasUnitsFor, returnUnits, takeUnits } from './stock.decider.js';

const given = deciderSpec(STOCK_FOLD.evolve);
const set = (quantity?) => ({ type: 'StockSet', productId: '1', quantity });
const taken = { type: 'StockTaken', callId: 'first', quantity: 2 };
const taking = (callId, quantity) => (stock) =>
  takeUnits(stock, { callId, paymentIntentId: 'pi_1', quantity }, 0);

it('takes what is there, once for each call', () => {
  expect(
    given(set(3), taken).when(taking('second', 1)).thenEmits({ type: 'StockTaken' }).quantity,
  ).toBe(0);
  given(set(9), taken).when(taking('first', 2)).thenNothing();
  given(set(3), taken).when(taking('second', 2)).thenNothing();
  expect(['first', 'second'].map((id) => hasUnitsFor(given(set(3), taken).state(), id))).toEqual([
    true,
    false,
  ]);
});

it('keeps no count of infinite stock', () => {
  given(set(0), set()).when(taking('first', 5)).thenNothing();
  expect(hasUnitsFor(given(set(0), set()).state(), 'first')).toBe(true);
});

it('gives back once', () => {
  const after = given(set(3), taken)
    .when((stock) => returnUnits(stock, 'first', 0))
    .thenEmits({ quantity: 2 });
  expect([after.quantity, returnUnits(after, 'first', 0)]).toEqual([3, []]);
});

it('keeps a call that was given up from taking units afterwards', () => {
  const after = given(set(3))
    .when((stock) => returnUnits(stock, 'first', 0))
    .thenEmits({ type: 'StockReturned', quantity: 0 });
  expect([after.quantity, taking('first', 2)(after)]).toEqual([3, []]);
  given(set())
    .when((stock) => returnUnits(stock, 'first', 0))
    .thenNothing();
});

it("leaves another payment's units alone until its hold expires", () => {
  const heldFor = (paymentIntentId) =>
    deciderSpec(STOCK_HOLDS_FOLD.evolve)({
      type: 'StockHeld',
      paymentIntentId,
      quantity: 1,
      heldAt: timestamp(0),
      expiresAt: timestamp(5000),
    }).state();
  const beside = (holder, now) => (stock) =>
    takeUnits(
      stock,
      { callId: 'call', paymentIntentId: 'pi_1', quantity: 1 },
      now,
      heldFor(holder),
    );
  given(set(1)).when(beside('pi_2', 0)).thenNothing();
  given(set(2)).when(beside('pi_2', 0)).thenEmits({ type: 'StockTaken' });
  given(set(1)).when(beside('pi_1', 0)).thenEmits({ type: 'StockTaken' });
  given(set(1)).when(beside('pi_2', 5000)).thenEmits({ type: 'StockTaken' });
});
