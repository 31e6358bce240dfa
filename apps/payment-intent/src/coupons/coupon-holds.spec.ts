import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { MINUTE_MS, newId, Refusal, Unavailable } from '#libs/kernel';
import { cancelIfPending, expire, succeed } from '../payments/payment.decider.js';
import { type Fault, openInstallation } from './coupons.fixtures.js';

const AMOUNT_OFF = { value: 100, currency: 'CNY' };
const newOwner = () => ({ merchantId: newId('m'), livemode: false });

const step = fc.record({
  act: fc.constantFrom(
    'buy',
    'buy',
    'buy free',
    'replace',
    'pay',
    'cancel',
    'hear',
    'wait',
    'commit',
  ),
  replica: fc.nat(1),
  pick: fc.nat(7),
  faults: fc.array(
    fc.constantFrom<Fault>(
      undefined,
      undefined,
      undefined,
      'lost',
      'lost reply',
      'delayed',
      'crash',
    ),
    { maxLength: 4 },
  ),
});
/** The steps of a round run at once. */
const rounds = fc.array(fc.array(step, { minLength: 1, maxLength: 4 }), {
  minLength: 5,
  maxLength: 12,
});

function expected(error: unknown) {
  if (!(error instanceof Refusal || error instanceof Unavailable)) throw error;
}

it('never passes its limit, counts each payment once and loses no redemption, under races and faults', async () => {
  const { eventStore, clock, startReplica, commitDelayed } = await openInstallation();
  const reached = { refusals: 0, limits: 0 };
  const property = fc.asyncProperty(fc.integer({ min: 1, max: 4 }), rounds, async (limit, all) => {
    const owner = newOwner();
    const auditor = startReplica();
    const terms = { code: 'A', amount_off: AMOUNT_OFF, max_redemptions: limit };
    const { couponId } = (await auditor.coupons.create(owner, terms)).result;
    const replicas = [startReplica(), startReplica()];
    /** Each payment that was stored, also if its buyer never heard of it. It had a hold first. */
    async function stored() {
      const events = await eventStore.read(`coupon-${couponId}`, 0, 1000);
      const ids = new Set(events.flatMap(({ data }: any) => data.paymentIntentId ?? []));
      const found = await Promise.all([...ids].map((id) => auditor.payments.repository.load(id)));
      return found.filter((payment) => payment !== undefined);
    }
    const waits: { until: number; statuses: Map<string, string> }[] = [];
    /** Its append outlasted a wait, and so perhaps its hold. Like a late payment, it may pass the limit. */
    const isLate = ({ paymentIntentId: id, createdAt, succeededAt }: any) =>
      waits.some(
        ({ until, statuses }) =>
          (Date.parse(createdAt) < until && !statuses.has(id)) ||
          (Date.parse(succeededAt) < until && statuses.get(id) !== 'succeeded'),
      );

    for (const round of all) {
      const known = await stored();
      const work = round.map(async ({ act, replica, pick, faults }) => {
        const { state, buy, payments, holds } = replicas[replica]!;
        state.faults.push(...faults);
        const payment = known[pick % known.length];
        if (act === 'buy') return buy(owner, `key ${pick}`, 500);
        if (act === 'buy free') return buy(owner, `free ${pick}`, 100);
        if (act === 'commit') return commitDelayed();
        if (!payment || act === 'wait') return undefined;
        const id = payment.paymentIntentId;
        if (act === 'replace') return buy(owner, `replace ${pick}`, 500, id);
        if (act === 'hear') return holds.settle(payment);
        const payInTime = (one, now) =>
          one.status === 'pending' && expire(one, now).length === 0 ? succeed(one, now) : [];
        return payments.change(id, act === 'pay' ? payInTime : cancelIfPending);
      });
      await Promise.all(
        work.map((one) =>
          one.catch((error) => {
            expected(error);
            if (error.code === 'invalid_coupon') reached.refusals++;
          }),
        ),
      );
      for (const { pick } of round.filter(({ act }) => act === 'wait')) {
        clock.time += pick * MINUTE_MS;
        const statuses = new Map((await stored()).map((one) => [one.paymentIntentId, one.status]));
        waits.push({ until: clock.time, statuses });
      }
      replicas.forEach(({ state }, at) => state.hasCrashed && (replicas[at] = startReplica()));
      const live = (await stored()).filter(
        (one) =>
          one.status === 'succeeded' ||
          (one.status === 'pending' && expire(one, clock.time).length === 0),
      );
      expect(live.filter((one) => !isLate(one)).length).toBeLessThanOrEqual(limit);
      if (live.length === limit) reached.limits++;
    }

    await commitDelayed();
    clock.time += 6 * MINUTE_MS;
    const paid = (await stored()).filter(({ status }) => status === 'succeeded');
    const after = await auditor.holds.bringUpToDate(await auditor.coupons.get(owner, couponId));
    expect(after.holds.units).toBe(0);
    expect(after.timesRedeemed).toBeGreaterThanOrEqual(paid.filter((one) => !isLate(one)).length);
    // The bus brings every outcome, also that of a payment which has lost its hold.
    for (const payment of await stored()) await auditor.holds.settle(payment);
    const { discounted, timesRedeemed } = await auditor.coupons.get(owner, couponId);
    expect([timesRedeemed, discounted.CNY ?? 0]).toEqual([
      paid.length,
      paid.length * AMOUNT_OFF.value,
    ]);
  });
  await fc.assert(property, {
    seed: Number(process.env.TEST_SEED ?? 1),
    numRuns: 25 * Number(process.env.TEST_FUZZ_ROUNDS ?? 1),
    endOnFailure: true,
  });
  expect(Math.min(reached.refusals, reached.limits)).toBeGreaterThan(0);
}, 600_000);

it('counts a free copy that is stored after its hold has lapsed, once its outcome is heard', async () => {
  const { clock, startReplica, commitDelayed, eventStore } = await openInstallation();
  const owner = newOwner();
  const { coupons, payments, holds, buy, state } = startReplica();
  const terms = { code: 'A', amount_off: AMOUNT_OFF, max_redemptions: 1 };
  const { couponId } = (await coupons.create(owner, terms)).result;
  const current = async () => holds.bringUpToDate(await coupons.get(owner, couponId));
  const append = eventStore.append.bind(eventStore);
  // The payment's append is the one after the hold's.
  eventStore.append = (stream, ...rest) => {
    if (stream.startsWith('coupon-')) state.faults.push('delayed');
    return append(stream, ...rest);
  };
  await expect(buy(owner, undefined, AMOUNT_OFF.value)).rejects.toThrow(Unavailable);
  eventStore.append = append;
  const [id] = (await coupons.get(owner, couponId)).holds.byPayment.keys();
  clock.time += 6 * MINUTE_MS;
  expect(await current()).toMatchObject({ timesRedeemed: 0, holds: { units: 0 } });

  await commitDelayed();
  await holds.settle(await payments.get(owner, id!));
  expect(await current()).toMatchObject({ timesRedeemed: 1 });
});

it('reads no more for a purchase after 5,000 redemptions than after 1,000, also just after a restart', async () => {
  const { startReplica, saveSnapshots } = await openInstallation();
  async function eventsReadAfter(count: number) {
    const owner = newOwner();
    const { coupons } = startReplica();
    const terms = { code: 'A', amount_off: AMOUNT_OFF, max_redemptions: count + 1 };
    const { couponId, createdAt: paidAt } = (await coupons.create(owner, terms)).result;
    const redeemed = (): any => ({
      type: 'CouponRedeemed',
      paymentIntentId: newId('pi'),
      amount: 100,
      currency: 'CNY',
      paidAt,
    });
    for (let done = 0; done < count; done += 100)
      await coupons.change(couponId, () => Array.from({ length: 100 }, redeemed));
    await saveSnapshots();
    const { buy, state } = startReplica();
    await buy(owner, 'last', 500);
    await expect(buy(owner, 'one more', 500)).rejects.toMatchObject({ code: 'invalid_coupon' });
    return state.eventsRead;
  }
  const [few, many] = [await eventsReadAfter(1000), await eventsReadAfter(5000)];
  expect(many).toBe(few);
  expect(many).toBeLessThan(1000);
});
