import { setTimeout } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { openRedis } from '#libs/adapters/redis';
import { SERVICE_NAMES } from '#libs/kernel';
import { SEPARATE_PROCESSES, SHARED_PROCESSES } from '#testing/local-servers';
import { SILENT_LOGGER } from '../../harness/cluster-installation.js';
import { IS_LONG, runItpay } from '../../harness/index.js';
import { scenario } from '../../harness/scenario.js';
import { useCluster } from '../use-cluster.js';
import { missingWebhooks, violations } from './checker.js';
import { SeededRandom } from './seeded-random.js';
import type { History } from './history.js';
import { Load } from './load.js';

const SEED = process.env.TEST_SEED ?? '1';
const ROUNDS = Number(process.env.TEST_FAULT_ROUNDS ?? 1);
const SALES_UNDER_WAY = ROUNDS > 1 ? 40 : 12;
const NEW_SALE_EVERY_MS = ROUNDS > 1 ? 200 : 500;
const FAULTS_AT_ONCE = ROUNDS > 1 ? 1 : 3;
const IS_SHORT = ROUNDS === 1 && !IS_LONG;
const SETTLE = { timeout: 120_000, interval: 500 };
const CATEGORY_OF = {
  manifests: 'manifest',
  payments: 'payment',
  ledger: 'payment',
  books: 'books',
  deliveries: 'delivery',
  preparations: 'preparation',
  calls: 'call',
};

const { gateway, cluster } = useCluster(
  {
    ITPAY_DELIVERIES_PER_MINUTE: '100000',
    ITPAY_WEBHOOK_RETRY_SECONDS: '1,1,1,1,1,1',
    ITPAY_RESUME_GRACE_SECONDS: '0',
  },
  { ownKafka: true, layout: IS_SHORT ? SHARED_PROCESSES : SEPARATE_PROCESSES },
);

function faults(random: SeededRandom) {
  const { kafka, redis, double } = cluster.servers;
  // A process that has several services is killed once for all of them.
  const victims = new Set(SERVICE_NAMES.map((service) => random.pick(cluster.replicasOf(service))));
  const kills = [...victims].map((at) => async () => {
    await cluster.processes[at]!.stop('SIGKILL');
    await cluster.relaunch(at);
  });
  return random.shuffle([
    ...kills,
    () => kafka!.process.stop().then(() => kafka!.process.start()),
    () => redis.flush(),
    ...(double ? [() => double.cutConnections(), () => double.loseNextAppendAnswers(5)] : []),
  ]);
}

/** Sales keep starting for as long as the faults last, whether or not earlier ones are stuck. */
async function sellThroughFaults(load: Load) {
  const underWay = new Set<Promise<unknown>>();
  const failures: unknown[] = [];
  let isOver = false;
  const selling = (async () => {
    for (let count = 0; !isOver; await setTimeout(NEW_SALE_EVERY_MS)) {
      if (underWay.size >= SALES_UNDER_WAY) continue;
      const sale = load
        .sell(`sale-${++count}`, new SeededRandom(`${SEED}/sale/${count}`))
        .catch((error) => failures.push(error))
        .finally(() => underWay.delete(sale));
      underWay.add(sale);
    }
  })();
  try {
    const random = new SeededRandom(SEED);
    for (let round = 0; round < ROUNDS; round++) {
      for (const left = faults(random); left.length > 0;) {
        // A fault on a system that is still stalled by the last one would test nothing.
        const before = load.sales.length;
        await expect.poll(() => load.sales.length, SETTLE).toBeGreaterThan(before + 2);
        await setTimeout(random.below(500));
        await Promise.all(left.splice(0, FAULTS_AT_ONCE).map((fault) => fault()));
      }
    }
  } finally {
    isOver = true;
    await selling;
    await Promise.all(underWay);
  }
  expect(failures).toEqual([]);
}

/** Every document in Redis, and the lists that its indexes give. */
async function readModels(load: Load) {
  const { env, eventStore } = cluster.servers;
  const redis = openRedis({
    url: env.ITPAY_REDIS_URL,
    namespace: env.ITPAY_NAMESPACE,
    logger: SILENT_LOGGER,
  });
  const models: Record<string, unknown> = {};
  try {
    const streams = [...new Set((await cluster.events()).map(({ stream }) => stream))];
    for (const [projection, category] of Object.entries(CATEGORY_OF)) {
      await expect
        .poll(() => redis.views.checkpoint(projection), SETTLE)
        .toBe(await eventStore.head());
      const ids = streams
        .filter((name) => name.startsWith(`${category}-`))
        .map((name) => name.slice(category.length + 1));
      const documents = await redis.views.get(projection, ids);
      expect(documents).not.toContain(undefined);
      ids.forEach((id, at) => (models[`${projection} ${id}`] = documents[at]));
    }
  } finally {
    await redis.close();
  }
  for (const filter of ['', '&status=ready', '&status=delivered', '&status=revoked']) {
    for (let offset = 0; offset < load.sales.length; offset += 100) {
      const path = `/v1/deliveries?limit=100&offset=${offset}${filter}`;
      models[path] = await load.api('GET', path);
    }
  }
  return models;
}

async function unfinishedWork() {
  const open = new Set<string>();
  for (const { stream, type } of await cluster.events()) {
    if (type === 'CallQueued' || type === 'PreparationRequested') open.add(stream);
    if (type === 'CallSucceeded' || type === 'PreparationCleared') open.delete(stream);
  }
  return [...open];
}

const run = scenario(async (): Promise<History> => {
  const merchant = await gateway.merchant();
  const load = new Load(gateway, merchant);
  await load.stock();
  await sellThroughFaults(load);

  const { sales, surprises } = load;
  const finalStates: History['finalStates'] = {};
  for (const { paymentId, deliveryId } of sales) {
    finalStates[paymentId] = await load.api('GET', `/v1/payment-intents/${paymentId}`);
    finalStates[deliveryId] = await load.api('GET', `/v1/deliveries/${deliveryId}`);
  }
  const seen = () => ({
    sales,
    surprises,
    finalStates,
    webhooks: merchant.receiver.calls.map(({ event }) => ({
      type: event.type,
      objectId: event.data.id,
    })),
  });
  await expect.poll(() => missingWebhooks(seen()), SETTLE).toEqual([]);
  await expect.poll(unfinishedWork, SETTLE).toEqual([]);

  const live = await readModels(load);
  expect(await runItpay(['projections', 'rebuild'], cluster.servers.env)).toMatchObject({
    status: 0,
  });
  const rebuilt = await readModels(load);
  const deliveriesListed = (await load.api('GET', '/v1/deliveries')).pagination.total;
  console.log(`Seed ${SEED}: ${sales.length} sales, ${load.repeats} requests repeated`);
  expect(load.repeats).toBeGreaterThan(0);
  return { ...seen(), deliveriesListed, readModels: { live, rebuilt } };
});

describe(
  `sales through faults (TEST_SEED=${SEED})`,
  { timeout: 300_000 + ROUNDS * 300_000 },
  () => {
    it('break no promise', async () => {
      expect(violations(await run())).toEqual([]);
    });

    it('park no event', async () => {
      await run();
      expect((await cluster.events()).filter(({ type }) => type === 'EventParked')).toEqual([]);
    });

    const served = (h: History) =>
      h.sales.find(({ downloads }) => downloads.some((d) => d.wholeFile))!;
    const revoked = (h: History) => h.sales.find(({ revokedAt }) => revokedAt)!;
    const whole = (h: History) => served(h).downloads.find((d) => d.wholeFile)!;

    it.each<[string, (history: History) => unknown]>([
      ['acknowledged write lost', (h) => (h.finalStates[served(h).paymentId] = null)],
      [
        'acknowledged write lost',
        (h) => (h.finalStates[revoked(h).deliveryId].status = 'delivered'),
      ],
      [
        'never finished',
        (h) => (h.finalStates[h.sales.find((s) => !s.revokedAt)!.deliveryId].status = 'preparing'),
      ],
      ['link used twice', (h) => served(h).downloads.push(whole(h))],
      ['wrong goods', (h) => (whole(h).wholeFile = 'other')],
      ['goods without a receipt', (h) => delete h.finalStates[served(h).deliveryId].receipt],
      [
        'download after revocation',
        (h) => revoked(h).downloads.push({ begunAt: Infinity, wasServed: true }),
      ],
      ['created twice', (h) => h.deliveriesListed++],
      [
        'webhook never sent',
        (h) => (h.webhooks = h.webhooks.filter((w) => w.objectId !== served(h).paymentId)),
      ],
      [
        'read models differ',
        (h) => (h.readModels.rebuilt[`deliveries ${served(h).deliveryId}`] = {}),
      ],
      ['unexcused reply', (h) => h.surprises.push('500')],
    ])('would fail the checker with "%s", had that happened', async (rule, falsify) => {
      const history = structuredClone(await run());
      falsify(history);
      expect(violations(history)).toEqual([expect.stringMatching(`^${rule}: `)]);
    });
  },
);
