import { expect, it } from 'vitest';
import { deciderSpec } from '#testing/test-kit';
import { STOCK_FOLD, STOCK_LEVEL_FOLD } from './stock.state.js';

const given = deciderSpec(STOCK_FOLD.evolve);
const set = (quantity?: number) => ({ type: 'StockSet', productId: '7', quantity, setAt: 'first' });
const taken = {
  type: 'StockTaken',
  callId: 'a',
  paymentIntentId: 'pi_1',
  quantity: 2,
  takenAt: 'later',
};
const returned = { type: 'StockReturned', callId: 'a', quantity: 2 };

it('takes and returns units', () => {
  expect(given(set(5), taken).state().quantity).toBe(3);
  const { quantity, takenByCall } = given(set(5), taken, returned).state();
  expect([quantity, takenByCall.get('a')]).toEqual([5, 0]);
});

it('remembers what was taken when the quantity is set again, and keeps infinite stock infinite', () => {
  expect(given(set(5), taken, set(9)).state().takenByCall.get('a')).toBe(2);
  expect(given(set(5), taken, set(), returned).state().quantity).toBeUndefined();
});

it('stores only the level', () => {
  expect(deciderSpec(STOCK_LEVEL_FOLD.evolve)(set(5), taken).state()).toEqual({
    merchantId: '',
    livemode: false,
    productId: '7',
    quantity: 3,
    createdAt: 'first',
    updatedAt: 'later',
  });
});
