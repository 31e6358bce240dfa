import { describe, expect, it } from 'vitest';
import { REMEMBERED_MOVES, STOCK_FOLD } from '#libs/contracts';
import { Unavailable } from '#libs/kernel';
import { item, service, setUp } from './stock.fixtures.js';

it('holds and refuses at the same cost with 6,000 pending holds as with one', async () => {
  async function costs(pending: number) {
    const { oldHolds, outcome, costOf } = await setUp(pending + 1);
    await outcome('first');
    await oldHolds(pending - 1);
    await outcome('first');
    return [await costOf(() => outcome('last')), await costOf(() => outcome('one more'))];
  }
  const withOne = await costs(1);
  expect(withOne).toEqual([
    { result: 'held', reads: 2, appends: 1 },
    { result: 'out_of_stock', reads: 2, appends: 0 },
  ]);
  expect(await costs(6000)).toEqual(withOne);
});

it('has no stock of an unknown pool', async () => {
  const { hold } = await setUp(1);
  const items = [{ ...item, productId: 'pool_UNKNOWN', fromPool: true }];
  await expect(hold('a', 5, { ...service, fulfillment: { items } })).rejects.toMatchObject({
    code: 'out_of_stock',
  });
});

it('keeps a hold of release 0.1.0 as long as its payment is open, and asks about it once', async () => {
  const { oldHolds, outcome, costOf, payments, pass, inMinutes } = await setUp(2);
  await oldHolds(2);
  payments.set('old0', { status: 'pending', expiresAt: inMinutes(600) });
  payments.set('old1', { status: 'expired' });
  pass(20);
  expect(await outcome('a')).toBe('held');
  expect(await costOf(() => outcome('b'))).toEqual({
    result: 'out_of_stock',
    reads: 2,
    appends: 0,
  });
});

it('frees an expired hold that is behind longer ones', async () => {
  const { hold, outcome, pass } = await setUp(51);
  for (let n = 0; n < 50; n++) await hold(`long${n}`, 600);
  await hold('short');
  pass(4);
  expect(await outcome('a')).toBe('out_of_stock');
  pass(1);
  expect(await outcome('a')).toBe('held');
});

it('holds the units of a paid payment until they are taken, and then counts them once', async () => {
  const { hold, outcome, write, payments, pass, inMinutes } = await setUp(3);
  await hold('paid', 5, { ...service, fulfillment: { items: [item, item] } });
  payments.set('paid', { status: 'succeeded', succeededAt: inMinutes(4) });
  pass(6);
  await write(STOCK_FOLD, {
    type: 'StockTaken',
    callId: 'first',
    paymentIntentId: 'paid',
    quantity: 1,
  });
  expect([await outcome('a'), await outcome('b')]).toEqual(['held', 'out_of_stock']);
});

it('counts a unit once also when the stock no longer remembers who took it', async () => {
  const { hold, outcome, write, inMinutes } = await setUp(REMEMBERED_MOVES + 2);
  await hold('paid');
  const takings = Array.from({ length: REMEMBERED_MOVES + 1 }, (_, n) => ({
    type: 'StockTaken',
    callId: `call${n}`,
    paymentIntentId: n === 0 ? 'paid' : `other${n}`,
    quantity: 1,
    takenAt: inMinutes(0),
  }));
  await write(STOCK_FOLD, ...takings);
  expect([await outcome('a'), await outcome('b')]).toEqual(['held', 'out_of_stock']);
});

it('holds nothing if one of the items is out of stock', async () => {
  const { hold, outcome, soldOut } = await setUp(1);
  const items = [item, await soldOut('2')];
  await expect(hold('both', 5, { ...service, fulfillment: { items } })).rejects.toThrow(
    'out of stock',
  );
  expect(await outcome('a')).toBe('held');
});

describe('an append whose outcome is unknown', () => {
  it.each(['lost reply', 'delayed'] as const)('leaves no hold behind: %s', async (fault) => {
    const { outcome, faults, delayed } = await setUp(1);
    faults.push(fault);
    expect(await outcome('a')).toBe('Unavailable');
    await Promise.allSettled(delayed.map((commit) => commit()));
    expect(await outcome('b')).toBe('held');
  });

  it('does not free the hold of an earlier try, whose payment may be stored', async () => {
    const { hold, outcome, faults } = await setUp(1);
    const first = await hold('a');
    faults.push('delayed');
    expect(await outcome('a')).toBe('Unavailable');
    expect(await outcome('b')).toBe('out_of_stock');

    await (await hold('a')).rollBack();
    await first.rollBack();
    expect(await outcome('b')).toBe('out_of_stock');
  });

  it("frees the unit if it is the idempotency key's, since no payment can follow", async () => {
    const { pay, outcome, faults } = await setUp(1);
    faults.push(undefined, 'lost reply');
    await expect(pay('key')).rejects.toThrow(Unavailable);
    expect(await outcome('b')).toBe('held');
  });

  it.each(['lost reply', 'delayed'] as const)(
    "keeps the unit for a retry if it is the payment's: %s",
    async (fault) => {
      const { pay, outcome, faults } = await setUp(1);
      faults.push(undefined, undefined, fault);
      await expect(pay('key')).rejects.toThrow(Unavailable);
      expect(await outcome('b')).toBe('out_of_stock');
      expect((await pay('key')).result.status).toBe('pending');
    },
  );

  it('costs a day-long payment that was never stored a quarter of an hour', async () => {
    const { hold, outcome, pass } = await setUp(1);
    await hold('never stored', 1440);
    pass(16);
    expect(await outcome('b')).toBe('held');
  });
});
