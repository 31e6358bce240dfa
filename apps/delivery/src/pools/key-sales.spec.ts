import { describe, expect, it } from 'vitest';
import { poolStockId } from '#libs/contracts';
import { MINUTE_MS, timestamp } from '#libs/kernel';
import { listed, numbered, openPools, OWNER } from './pools.fixtures.js';

/** Appends that many sales of so many keys each. */
async function sellMany(world, id: string, sales: number, each: number) {
  const { repository } = world.replica().streams;
  const stream = poolStockId(OWNER, id);
  const before = await repository.loadStream(stream);
  const events = Array.from({ length: sales }, (_, n) => ({
    type: 'PoolKeysSold',
    claimId: `bulk_${n}`,
    holdId: `pi_bulk_${n}`,
    paymentIntentId: `pi_bulk_${n}`,
    positions: Array.from({ length: each }, (_, k) => before.state.layout.cursor + n * each + k),
    soldAt: timestamp(world.clock.time),
  }));
  await repository.append(stream, before, events);
}

it(
  'costs from a million keys, half of them sold, what it does from a thousand',
  { timeout: 120_000 },
  async () => {
    await using world = await openPools();
    async function costs(keys: number, sales: number, each: number) {
      const id = await world.newPool(numbered(0, keys));
      const sell = (replica, name: string) =>
        world.costOf(async () => {
          await replica.hold(id, `pi_${keys}_${name}`);
          return replica.supply(id, `pi_${keys}_${name}`);
        });
      const fresh = await sell(world.replica(), 'first');
      await sellMany(world, id, sales, each);
      await sell(world.replica(), 'second');
      const restarted = world.replica();
      const [cold, warm] = [await sell(restarted, 'third'), await sell(restarted, 'fourth')];
      const repeat = await world.costOf(() => world.replica().supply(id, `pi_${keys}_first`));
      const found = await world.costOf(() => restarted.keys.find(OWNER, id, 'KEY-0000333'));
      expect(warm.result).toEqual(await Array.fromAsync(numbered(sales * each + 3, 1)));
      expect(repeat.result).toEqual(['KEY-0000000']);
      expect(found.result.sale.paymentIntentId).toBe(`pi_bulk_${Math.floor(332 / each)}`);
      return { fresh, cold, warm, repeat, found };
    }
    const small = await costs(1000, 600, 1);
    const large = await costs(1_000_000, 5000, 100);
    for (const step of ['fresh', 'cold', 'warm', 'repeat']) {
      const { result, bytes, ...counts } = small[step];
      expect(large[step], step).toMatchObject(counts);
      expect(large[step].bytes, step).toBeLessThan(bytes * 1.1);
    }
    expect(large.found.streamReads).toBeLessThan(20);
    expect(large.found.bytes).toBeLessThan(16_384);
  },
);

it('reads only the sales since the last hold, when more were made than the state remembers', async () => {
  await using world = await openPools();
  const id = await world.newPool(numbered(0, 3700));
  const replica = world.replica();
  await sellMany(world, id, 3000, 1);
  await replica.hold(id, 'pi_bulk_0');
  await sellMany(world, id, 600, 1);
  await replica.streams.get(OWNER, id);
  const { result, events } = await world.costOf(() => replica.hold(id, 'pi_all_the_rest', 100));
  expect(result).toBe(true);
  expect(events).toBeLessThan(700);
});

describe('the last key', () => {
  it('goes to a buyer or is voided, never both, when replicas race', async () => {
    await using world = await openPools();
    for (let turns = 0; turns < 12; turns++) {
      const id = await world.newPool(listed(['LAST']));
      const [one, other] = [world.replica(), world.replica()];
      const voiding = one.keys.void(OWNER, id, 'LAST').then(
        () => true,
        () => false,
      );
      for (let turn = 0; turn < turns; turn++) await new Promise(setImmediate);
      expect(await other.hold(id, `pi_${turns}`)).toBe(!(await voiding));
    }
  });

  it('stays held for a buyer who paid in time through an outage, and is freed when an unpaid payment is over', async () => {
    await using world = await openPools();
    const id = await world.newPool(listed(['A', 'B']));
    const { hold, supply } = world.replica();
    await hold(id, 'pi_paid');
    await hold(id, 'pi_unpaid');
    world.clock.time += 4 * MINUTE_MS;
    world.payments.get('pi_paid').succeededAt = timestamp(world.clock.time);
    world.clock.time += 120 * MINUTE_MS;
    world.payments.get('pi_unpaid').status = 'expired';
    expect(await supply(id, 'pi_late')).toEqual(['A']);
    expect(await supply(id, 'pi_later')).toMatchObject({ code: 'out_of_stock' });
    expect(await supply(id, 'pi_paid')).toEqual(['B']);
  });

  it('stays held past the expiry while a payment made in time may yet be stored', async () => {
    await using world = await openPools();
    const id = await world.newPool(listed(['LAST']));
    const { hold, supply, keys } = world.replica();
    await hold(id, 'pi_at_the_last_second');
    world.clock.time += 5 * MINUTE_MS + 1;
    expect(await supply(id, 'pi_late')).toMatchObject({ code: 'out_of_stock' });
    await expect(keys.void(OWNER, id, 'LAST')).rejects.toThrow('Pending payments hold');
    expect(await supply(id, 'pi_at_the_last_second')).toEqual(['LAST']);
  });

  it('is not denied to its buyer by a leader that has missed its sale', async () => {
    await using world = await openPools();
    const id = await world.newPool(listed([]));
    const other = world.replica();
    await world.unseen(async () => {
      await other.pools.add(OWNER, id, listed(['LAST']));
      await other.supply(id, 'pi_late');
    });
    expect(await world.replica().supply(id, 'pi_late')).toEqual(['LAST']);
  });
});
