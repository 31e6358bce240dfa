import { mkdtemp } from 'node:fs/promises';
import { join } from 'node:path';
import { existing } from '#libs/kernel';
import { KAFKA_TOOLS, REDIS_TOOLS, SHARED_PROCESSES, startKafka } from '#testing/local-servers';
import { compared, type Figure, inRounds, reading, secondsFor, series } from '../figures.js';
import { KIB, type Plan, type Row } from '../plan.js';
import { MovableClock } from '../rig/movable-clock.js';
import { storedEvents } from '../rig/stored-events.js';
import { bytesRead, peakResidentMib, residentMib, untilIdle } from '../rig/usage.js';
import { startCluster } from '../sales/cluster.js';
import { startEmbedded } from '../sales/embedded.js';
import { cpuOf, type Installation, untilQuiet } from '../sales/installation.js';
import { Pool } from '../sales/pool.js';
import { SaleMeter } from '../sales/sale-meter.js';
import { Storefront, WAVE } from '../sales/storefront.js';
import { add, type Tally, tallyOf, totalOf } from '../sales/tally.js';

const SMALL_POOL_KEYS = 1000;
/** One address may hold a tenth of a pool, so a wave needs this many keys to be left. */
const KEYS_LEFT = 10 * WAVE;
/** So that three rounds fit the small pool. */
const MOST_SALES = 12 * WAVE;
const GOAL = { better: 'lower', floor: 1.5, aim: 1.1 } as const;

interface Site {
  installation: Installation;
  /** What has been asked of the event store so far. */
  counts: () => Promise<Tally>;
}

interface Seller extends Site {
  storefront: Storefront;
  pool: Pool;
  keys: number;
  meter: SaleMeter;
}

async function totalsOf({ installation: { members }, counts }: Site): Promise<Tally> {
  const totals = tallyOf('ms of CPU', cpuOf(members));
  for (const { name, pid } of members) add(totals, `KiB read/${name}`, bytesRead(pid) / KIB);
  return { ...totals, ...(await counts()) };
}

async function sellerAt(site: Site, keys: number, running: AsyncDisposableStack): Promise<Seller> {
  const storefront = running.use(await Storefront.open(site.installation.url, 'keys from a pool'));
  // Its idle cost stays in, since an error in that would outweigh a single sale.
  const meter = new SaleMeter(site.installation, () => totalsOf(site));
  return { ...site, storefront, pool: await Pool.create(storefront.shop), keys, meter };
}

/** Each round is a new pool in new processes. The memory is that of the process which grew most. */
async function imports(
  { installation, storefront, keys }: Seller,
  rounds: number,
): Promise<Figure[]> {
  const file = Pool.fileOf(keys);
  const results = await inRounds(rounds, async () => {
    await installation.restart();
    const pool = await Pool.create(storefront.shop);
    const pids = installation.members.map(({ pid }) => pid);
    await untilIdle(...pids);
    const before = pids.map(residentMib);
    const seconds = secondsFor(() => pool.import(file));
    const peaks = await Promise.all(pids.map((pid) => peakResidentMib(pid, () => seconds)));
    await pool.assertSoldFrom(keys);
    const growths = peaks.map((peak, at) => peak - existing(before[at]));
    const growth = Math.max(...growths);
    return { seconds: await seconds, growth, peak: existing(peaks[growths.indexOf(growth)]) };
  });
  return [
    reading(`Importing ${keys} keys`, 'seconds', results.seconds),
    reading('Peak memory during that', 'MiB', results.peak),
    reading('Of which the import added', 'MiB', results.growth),
  ];
}

/** The two take turns, so that they meet the same machine. */
async function sideBySide(
  what: string,
  sellers: [large: Seller, small: Seller],
  rounds: number,
  round: (seller: Seller) => Promise<Tally>,
): Promise<Figure[]> {
  const results = await Array.fromAsync({ length: rounds }, () => Array.fromAsync(sellers, round));
  const names = Object.keys(await totalsOf(sellers[0]));
  const kinds = new Set(names.map((name) => name.slice(0, name.indexOf('/'))));
  return Array.from(kinds, (kind) => {
    const of = (at: number): number[] => results.map((pair) => totalOf(existing(pair[at]), kind));
    return compared(
      kind,
      series(`${what}, from a pool of ${sellers[0].keys}`, of(0)),
      series(`a pool of ${sellers[1].keys}`, of(1)),
      GOAL,
    );
  });
}

async function comparePools(plan: Plan, start: () => Promise<Site>): Promise<Figure[]> {
  await using running = new AsyncDisposableStack();
  const open = async (keys: number): Promise<Seller> => {
    const site = await start();
    running.use(site.installation);
    return sellerAt(site, keys, running);
  };
  const { rounds, warmUpSales } = plan;
  const sales = Math.min(plan.sales, MOST_SALES);
  const large = await open(plan.poolKeys);
  const small = await open(Math.max(SMALL_POOL_KEYS, rounds * (sales + 1 + WAVE) + KEYS_LEFT));
  const figures = await imports(large, rounds);
  await small.installation.restart();

  for (const { pool, keys, storefront } of [large, small]) {
    await pool.import(Pool.fileOf(keys));
    await storefront.sellFrom(pool);
  }
  // The small pool has no keys to spare for this, so only the large one has a history.
  const spare = await sellerAt(small, warmUpSales + KEYS_LEFT, running);
  await spare.pool.import(Pool.fileOf(spare.keys));
  await spare.storefront.sellFrom(spare.pool);
  await Promise.all([large, spare].map(({ storefront }) => storefront.sell(warmUpSales)));

  const warm = await sideBySide('A sale', [large, small], rounds, ({ meter, storefront }) =>
    meter.selling(storefront, sales),
  );
  const afterRestart = (what: string, count: number): Promise<Figure[]> =>
    sideBySide(what, [large, small], rounds, async ({ installation, meter, storefront }) => {
      await installation.restart();
      await untilQuiet(installation);
      return meter.selling(storefront, count);
    });
  const first = await afterRestart('The first sale after a restart', 1);
  const wave = await afterRestart(`Each of the first ${WAVE} after a restart`, WAVE);
  for (const { pool, keys } of [large, small]) await pool.assertSoldFrom(keys);
  return [...warm, ...first, ...wave, ...figures];
}

export const POOL: Row = {
  tools: {},
  measure: (plan, folder) =>
    comparePools(plan, async () => {
      const dataDir = await mkdtemp(join(folder, 'data-'));
      return {
        installation: await startEmbedded(dataDir, new MovableClock(folder)),
        counts: () => Promise.resolve(tallyOf('events stored', { all: storedEvents(dataDir) })),
      };
    }),
};

export const CLUSTER_POOL: Row = {
  tools: { ...KAFKA_TOOLS, ...REDIS_TOOLS },
  async measure(plan, folder) {
    await using running = new AsyncDisposableStack();
    const { brokers } = running.adopt(await startKafka(), (server) => server.remove());
    return await comparePools(plan, async () => {
      const cluster = await startCluster(folder, {
        kafkaBrokers: brokers,
        layout: SHARED_PROCESSES,
      });
      const counts = async (): Promise<Tally> => {
        const { appends, streamReads } = await cluster.eventStore.calls();
        return { ...tallyOf('appends', appends), ...tallyOf('stream reads', streamReads) };
      };
      return { installation: cluster, counts };
    });
  },
};
