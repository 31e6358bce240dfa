import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { MINUTE_MS, Refusal, Unavailable } from '#libs/kernel';
import { claimIdOf } from './pool-keys.js';
import { APPEND_FAULTS, numbered, openPools, OWNER } from './pools.fixtures.js';

const ACTIONS = ['add', 'order', 'order', 'pay', 'pay', 'payLate', 'void', 'replace', 'restart'];
const action = fc.record({
  name: fc.constantFrom(...ACTIONS),
  replica: fc.nat(1),
  n: fc.nat(7),
});
/** Its actions run at the same time. */
const round = fc.record({
  actions: fc.array(action, { minLength: 1, maxLength: 5 }),
  faults: fc.array(fc.constantFrom(undefined, undefined, ...APPEND_FAULTS), { maxLength: 4 }),
  commitsDelayed: fc.boolean(),
});
const keyOf = (n: number) => `KEY-${String(n).padStart(7, '0')}`;

it(
  'sells each key once, and leaves nobody who paid in time without, whatever fails',
  { timeout: 60_000 },
  async () => {
    await using world = await openPools();
    const seen = { sales: 0, refusals: 0, voids: 0, replacements: 0 };
    const property = fc.asyncProperty(
      fc.array(round, { minLength: 4, maxLength: 12 }),
      async (rounds) => {
        const id = await world.newPool(numbered(0, 4));
        const replicas = [world.replica(), world.replica()];
        const quantities = new Map<string, number>();
        const inTime: string[] = [];
        const given = new Map<string, string[]>();
        const voided = new Set<string>();
        let orders = 0;

        async function supply(replica, payment: string) {
          const keys = await replica.supply(id, payment, quantities.get(payment));
          if (inTime.includes(payment)) expect(keys).toHaveLength(quantities.get(payment)!);
          if (!Array.isArray(keys)) return void seen.refusals++;
          expect(keys).toEqual(given.get(payment) ?? keys);
          given.set(payment, keys);
        }

        async function act({ name, replica: at, n }) {
          const replica = replicas[at];
          if (name === 'restart') replicas[at] = world.replica();
          if (name === 'add') await replica.pools.add(OWNER, id, numbered(n, 3));
          if (name === 'order') {
            const [payment, quantity] = [`${id}_${orders++}`, 1 + (n % 2)];
            if (!(await replica.hold(id, payment, quantity))) return;
            quantities.set(payment, quantity);
            inTime.push(payment);
          }
          if (name === 'pay' && inTime.length > 0) await supply(replica, inTime[n % inTime.length]);
          if (name === 'payLate') {
            quantities.set(`${id}_late${n % 3}`, 1);
            await supply(replica, `${id}_late${n % 3}`);
          }
          if (name === 'void') {
            await replica.keys.void(OWNER, id, keyOf(n));
            voided.add(keyOf(n));
          }
          if (name === 'replace') {
            const { pool, position, sale } = await replica.keys.find(OWNER, id, keyOf(n));
            const claim = { claimId: claimIdOf(pool, position), quantity: 1, replaces: position };
            if (sale) await replica.sales.sell(pool, { ...sale, ...claim }, false);
          }
        }

        for (const { actions, faults, commitsDelayed } of rounds) {
          world.faults.splice(0, Infinity, ...faults);
          for (const outcome of await Promise.allSettled(actions.map(act))) {
            const error = outcome.status === 'rejected' && outcome.reason;
            if (error && !(error instanceof Unavailable || error instanceof Refusal)) throw error;
          }
          if (commitsDelayed) await world.commitDelayed();
        }
        world.faults.length = 0;
        await world.commitDelayed();
        world.clock.time += 2 * MINUTE_MS;
        const last = world.replica();
        for (const payment of quantities.keys()) await supply(last, payment);

        const pool = await last.streams.get(OWNER, id);
        const all = await Array.fromAsync(
          last.segments.read(pool, pool.segments),
          ({ key }) => key,
        );
        const found = await Promise.all(all.map((key) => last.keys.find(OWNER, id, key)));
        const having = (status: string) => all.filter((_, at) => found[at].status === status);
        const replacing = found.flatMap(({ replacement }) => replacement?.positions ?? []);
        const handedOut = [...[...given.values()].flat(), ...replacing.map((at) => all[at])];
        expect(new Set(all).size).toBe(pool.added);
        expect(pool).toMatchObject({
          added: pool.available + pool.sold + pool.voided,
          available: having('available').length,
          sold: having('sold').length,
          voided: having('voided').length,
        });
        expect(handedOut.sort()).toEqual(all.filter((_, at) => found[at].sale).sort());
        expect(having('voided')).toEqual(expect.arrayContaining([...voided]));
        expect(await Array.fromAsync(await last.keys.export(OWNER, id))).toEqual(
          having('available'),
        );
        seen.sales += given.size;
        seen.voids += voided.size;
        seen.replacements += replacing.length;
      },
    );
    await fc.assert(property, { seed: 19, numRuns: 80 });
    for (const count of Object.values(seen)) expect(count).toBeGreaterThan(5);
  },
);
