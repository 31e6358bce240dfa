import { describe, expect, it } from 'vitest';
import { DAY_MS, MINUTE_MS, timestamp } from '#libs/kernel';
import { cny } from '../../harness/coupon-seller.js';
import { runItpay } from '../../harness/index.js';
import { numberedKeys, TestPool } from '../../harness/key-pools.js';
import { expectLedgerToAddUp } from '../../harness/ledger.js';
import { scenario } from '../../harness/scenario.js';
import { Client } from '../faults/client.js';
import { SeededRandom } from '../faults/seeded-random.js';
import { SETTLE } from '../faults/settle.js';
import { useCluster } from '../use-cluster.js';
import { COUPON, Racer } from './racer.js';

const SEED = process.env.TEST_SEED ?? '1';
const KEYS = numberedKeys(500);
const BUYERS = 1000;
const AT_ONCE = 40;
const COUPON_LIMIT = 60;
/** Each kill has a crowd of its own, and falls once that has bought so many keys. */
const KILLS = { count: 3, crowd: 200, afterKeys: 30 };
/** Past every unpaid payment's expiry, and so past the holds that the kills have left behind. */
const OUTAGE_MS = 6 * MINUTE_MS;

const { cluster, gateway } = useCluster(
  {
    ITPAY_TRUSTED_PROXIES: '127.0.0.1/32',
    ITPAY_DELIVERIES_PER_MINUTE: '100000',
  },
  {
    layout: [
      ['payment-intent', 'delivery', 'manifest', 'webhook-dispatcher'],
      ['payment-intent', 'delivery', 'crypto-worker', 'reconciliation'],
    ],
  },
);

async function sideBySide<Item>(items: Item[], work: (item: Item) => Promise<unknown>) {
  const queue = items.values();
  const worker = async () => {
    for (const item of queue) await work(item);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, worker));
}

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

const run = scenario(async () => {
  const merchant = await gateway.merchant();
  const { serviceId } = merchant;
  const pool = await (await TestPool.create(merchant, KEYS)).offer();
  await merchant.ok('POST', '/v1/services', { id: serviceId, max_quantity: 2 });
  const terms = { code: COUPON, amount_off: cny(100), max_redemptions: COUPON_LIMIT };
  const coupon = await merchant.ok('POST', '/v1/coupons', terms);
  const client = new Client(gateway, merchant.token!);
  const random = new SeededRandom(SEED);
  const racers = Array.from({ length: BUYERS }, () => new Racer(client, serviceId, random));
  const holding = (habit: Racer['habit']) =>
    racers.filter((racer) => racer.order && racer.habit === habit);

  const paidInTime = () => sum(racers.map(({ paid }) => (paid && !paid.late ? paid.quantity : 0)));
  const untilSold = (keys: number) =>
    expect
      .poll(async () => (await client.call('GET', pool.path)).sold, { ...SETTLE, interval: 50 })
      .toBeGreaterThanOrEqual(keys);

  async function kill(turn: number) {
    await untilSold(paidInTime() + KILLS.afterKeys);
    const replicas = cluster.replicasOf('delivery');
    const at = replicas[turn % replicas.length]!;
    await cluster.processes[at]!.stop('SIGKILL');
    await cluster.relaunch(at);
  }

  const waiting = [...racers];
  for (let turn = 0; turn < KILLS.count; turn++) {
    // A kill while the last one still stalls the deliveries would test nothing.
    await untilSold(paidInTime());
    const crowd = waiting.splice(0, KILLS.crowd);
    await Promise.all([kill(turn), sideBySide(crowd, (racer) => racer.shop())]);
  }
  await sideBySide(waiting, (racer) => racer.shop());
  // Every key is now sold or held, and these must take none that is held.
  await sideBySide(holding('pays after cancelling'), (racer) =>
    racer.pay().then(() => racer.collect()),
  );
  await sideBySide(holding('pays once the pool is sold out'), (racer) => racer.pay());

  await gateway.stop('SIGKILL');
  await gateway.start({ clockShiftMs: OUTAGE_MS });

  // Those who were turned away come back, and race with the late payers for what has come free.
  const latePayers = holding('pays after the expiry');
  const returning = racers.filter(({ order }) => !order);
  for (const racer of returning) racer.habit = 'pays';
  await sideBySide(random.shuffle([...latePayers, ...returning]), (racer) =>
    racer.order ? racer.pay() : racer.shop(),
  );

  const sales: { payment: any; keys: string[] }[] = [];
  await sideBySide(
    racers.filter(({ paid }) => paid),
    async (racer) => sales.push({ payment: racer.paid, keys: await racer.collect() }),
  );
  expect(client.surprises).toEqual([]);
  expect(client.repeats).toBeGreaterThan(0);
  const late = sales.filter(({ payment }) => payment.late);
  console.log(
    `Seed ${SEED}: ${sales.length} buyers paid, ${late.length} of them late, of whom ` +
      `${late.filter(({ keys }) => keys.length === 0).length} got no key; ` +
      `${client.repeats} requests unanswered or refused with 503`,
  );
  return { merchant, client, pool, coupon, racers, sales };
});

describe(
  `${BUYERS} buyers who race for ${KEYS.length} keys through kills (TEST_SEED=${SEED})`,
  { timeout: 600_000 },
  () => {
    it('get each of the imported keys once', async ({ onTestFailed }) => {
      onTestFailed(() => console.log(cluster.problemsLogged().join('\n')));
      const { sales, pool } = await run();
      expect(sales.flatMap(({ keys }) => keys).sort()).toEqual(KEYS.toSorted());
      expect(await pool.read()).toMatchObject({ added: 500, sold: 500, available: 0, voided: 0 });
    });

    it('get all that they paid for in time, and all or nothing if they paid late', async () => {
      const { sales } = await run();
      const wronged = sales
        .filter(({ payment, keys }) => keys.length !== payment.quantity)
        .filter(({ payment, keys }) => keys.length > 0 || !payment.late);
      expect(wronged.map(({ payment, keys }) => [payment.id, keys])).toEqual([]);
      expect(sales.map(({ keys }) => keys.length)).toContain(2);
    });

    it('are the buyers that the pool names for their keys', async () => {
      const { sales, pool } = await run();
      const sample = sales.filter((_, at) => at % 10 === 0);
      for (const { payment, keys } of sample) {
        for (const key of keys) {
          const { body } = await pool.call('find', key);
          expect(body).toMatchObject({ status: 'sold', payment_intent_id: payment.id });
        }
      }
    });

    it("stay within the coupon's limit", async () => {
      const { client, coupon, racers, sales } = await run();
      const discounted = sales.filter(({ payment }) => payment.discount);
      const uses = discounted.length;
      expect(racers.flatMap(({ refusals }) => refusals)).toContain('used_up');
      // On a starved machine, some of them pay late after all.
      expect(discounted.filter(({ payment }) => !payment.late).length).toBeLessThanOrEqual(
        COUPON_LIMIT,
      );
      await expect
        .poll(() => client.call('GET', `/v1/coupons/${coupon.id}`), SETTLE)
        .toMatchObject({ times_redeemed: uses, total_discounts: [cny(100 * uses)] });
    });

    it('are each in the books once, with what they paid', async () => {
      const { merchant, client, sales } = await run();
      const payments = sales.map(({ payment }) => payment);
      const discounts = 100 * payments.filter(({ discount }) => discount).length;
      const takings = 699 * sum(payments.map(({ quantity }) => quantity)) - discounts;
      const span = `start=${timestamp(Date.now() - DAY_MS)}&end=${timestamp(Date.now() + DAY_MS)}`;
      await expect
        .poll(() => client.call('GET', `/v1/reconciliation/summary?${span}`), SETTLE)
        .toMatchObject({
          total_transactions: payments.length,
          total_payer_amount: cny(takings),
          discounts: [cny(discounts)],
        });
      let entries: any[] = [];
      const booked = async () =>
        (entries = await client.all('/v1/reconciliation/ledger'))
          .map((one) => one.source_id)
          .sort();
      await expect.poll(booked, SETTLE).toEqual(payments.map(({ id }) => id).sort());
      await expectLedgerToAddUp(merchant, entries);
    });

    it('leave a log that passes the audit, with no event parked', async () => {
      await run();
      const audit = await runItpay(['audit', 'verify', '--json'], cluster.servers.env);
      expect(JSON.parse(audit.stdout), audit.stderr).toMatchObject({ findings: [] });
      expect(audit.status).toBe(0);
      expect(await gateway.admin.ok('GET', '/v1/admin/parked-events')).toMatchObject({ data: [] });
    });
  },
);
