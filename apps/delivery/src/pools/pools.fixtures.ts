import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openEmbeddedStorage } from '#libs/adapters/embedded';
import { NO_HOLDS, poolStockId, releaseTakenUnits, STOCK_HOLDS_FOLD } from '#libs/contracts';
import { loadStockFor } from '#libs/domain/fulfillment';
import { CheckedBlobs } from '#libs/domain/goods';
import { MINUTE_MS, timestamp, Unavailable } from '#libs/kernel';
import {
  Idempotency,
  Journal,
  retryOnConflict,
  Snapshots,
  WebhookRaiser,
} from '#libs/runtime/event-sourcing';
import { generateMasterKey, Keyring } from '#libs/runtime/secrets';
import { Metrics } from '#libs/runtime/telemetry';
import { PoolDamage } from './damage/pool-damage.js';
import { FreeKeys } from './free-keys.js';
import { KeyImports } from './key-imports.js';
import { KeyPools } from './key-pools.js';
import { KeySales } from './key-sales.js';
import { PoolKeys } from './pool-keys.js';
import { PoolMetrics } from './pool-metrics.js';
import { PoolSource } from './pool-source.js';
import { PoolStreams } from './pool-streams.js';
import { SegmentStore } from './segments/segment-store.js';

export const OWNER = { merchantId: 'm_1', livemode: false };
export const APPEND_FAULTS = ['refused', 'lost reply', 'delayed'] as const;

export async function* numbered(from: number, count: number) {
  for (let n = from; n < from + count; n++) yield `KEY-${String(n).padStart(7, '0')}`;
}

export async function* listed(keys: string[]) {
  yield* keys;
}

/** Real storage behind a count of its reads and a queue of faults. Each replica starts with cold caches. */
export async function openPools() {
  const folder = mkdtempSync(join(tmpdir(), 'itpay-test-'));
  const storage = await openEmbeddedStorage(folder);
  const clock: any = { time: Date.parse('2026-05-27T09:00:00Z'), now: () => clock.time };
  const work = { streamReads: 0, events: 0, appends: 0, blobReads: 0, bytes: 0 };
  const faults: ((typeof APPEND_FAULTS)[number] | undefined)[] = [];
  const delayed: (() => Promise<unknown>)[] = [];
  const payments = new Map<string, any>();
  const masterKeys = [generateMasterKey()];
  const allSnapshots: Snapshots[] = [];
  const settle = () => Promise.all(allSnapshots.map((one) => one.onApplicationShutdown()));

  let staleAt: string | undefined;

  const store: any = {
    onReplaced: () => undefined,
    async read(stream, from, limit) {
      const stored = await storage.eventStore.read(stream, from, limit);
      const events = stored.filter(({ position }) => position <= (staleAt ?? position));
      work.streamReads++;
      work.events += events.length;
      return events;
    },
    async append(stream, revision, events) {
      work.appends++;
      staleAt = undefined;
      const fault = faults.shift();
      const commit = () => storage.eventStore.append(stream, revision, events);
      if (fault === 'delayed') delayed.push(commit);
      else if (fault !== 'refused') await commit();
      if (fault) throw new Unavailable('event store');
    },
  };
  const blobs: any = {
    put: (key, content) => storage.blobs.put(key, content),
    delete: (key) => storage.blobs.delete(key),
    async get(key, range) {
      const bytes = range ? range.end - range.start : await storage.blobs.sizeOf(key);
      work.blobReads++;
      work.bytes += bytes ?? 0;
      return storage.blobs.get(key, range);
    },
  };

  function replica() {
    const keyring = Keyring.parse(masterKeys.join());
    const snapshots = new Snapshots(blobs, keyring, console as any, new Metrics());
    allSnapshots.push(snapshots);
    const journal = new Journal(store, clock, undefined, snapshots);
    const metrics = new PoolMetrics(new Metrics());
    const directory: any = { find: async (id) => payments.get(id) };
    const webhooks = new WebhookRaiser(keyring, clock);
    const streams = new PoolStreams(journal, metrics, webhooks, keyring, { url: '' } as any, clock);
    const checked = new CheckedBlobs(blobs);
    const damage = new PoolDamage(streams, checked, { error() {} } as any);
    const segments = new SegmentStore(blobs, keyring, damage);
    const freeKeys = new FreeKeys(journal, streams, directory, clock);
    const sales = new KeySales(journal, streams, freeKeys, clock);
    const pools = new KeyPools(
      { readModel: () => undefined } as any,
      streams,
      new KeyImports(streams, segments, {
        meter: async () => undefined,
        within: (_, work) => work(async () => {}),
      } as any),
      freeKeys,
      { assertNone: async () => undefined } as any,
      new Idempotency(journal, keyring, clock),
      keyring,
      clock,
    );
    const source = new PoolSource(
      { register() {} } as any,
      streams,
      sales,
      segments,
      directory,
      damage,
    );
    const holds = journal.repository(STOCK_HOLDS_FOLD);

    /** Starts a payment as payment-intent does. Resolves false if it is out of stock. */
    const hold = (poolId: string, paymentIntentId: string, quantity = 1) =>
      retryOnConflict(async () => {
        const id = poolStockId(OWNER, poolId);
        const before = await holds.loadStream(id);
        const stored = before.state ?? NO_HOLDS;
        const stock = (await loadStockFor(streams.repository, id, stored))!;
        const released = releaseTakenUnits(stored, stock);
        const { units } = released.reduce(STOCK_HOLDS_FOLD.evolve, stored);
        if (stock.quantity! - units < quantity) return false;
        const [heldAt, expiresAt] = [clock.time, clock.time + 5 * MINUTE_MS].map(timestamp);
        const held: any = { type: 'StockHeld', paymentIntentId, quantity, heldAt, expiresAt };
        await holds.append(id, before, [...released, { ...held, callers: [] }]);
        payments.set(paymentIntentId, {
          paymentIntentId,
          status: 'pending',
          expiresAt,
          refunds: [],
        });
        return true;
      });

    /** Pays, late if the payment holds nothing, and resolves with the keys or the failure. */
    function supply(poolId: string, paymentId: string, quantity = 1): Promise<any> {
      const known = payments.get(paymentId) ?? { paymentIntentId: paymentId, late: true };
      payments.set(paymentId, {
        succeededAt: timestamp(clock.time),
        ...known,
        status: 'succeeded',
      });
      const delivery: any = { ...OWNER, id: `del_${paymentId}`, paymentId };
      return source.supply(delivery, { productId: poolId, number: 1, quantity } as any);
    }
    const keys = new PoolKeys(streams, segments, sales, freeKeys);
    return { pools, keys, sales, streams, segments, hold, supply };
  }

  return {
    storage,
    clock,
    faults,
    payments,
    replica,
    rotateMasterKey: () => masterKeys.unshift(generateMasterKey()),
    /** As with a deposed leader: reads miss that work, until an append finds the new leader. */
    async unseen(work: () => Promise<unknown>) {
      const head = await storage.eventStore.head();
      await work();
      staleAt = head;
    },
    async commitDelayed() {
      for (const commit of delayed.splice(0)) await commit().catch(() => undefined);
    },
    async newPool(keys: AsyncIterable<string> = listed([])) {
      const { pools } = replica();
      const request: any = { name: 'Keys', low_stock_threshold: 2 };
      const { poolId } = (await pools.create(OWNER, request)).result;
      await pools.add(OWNER, poolId, keys);
      return poolId;
    },
    storedSegments: () => Array.fromAsync(storage.blobs.list('key-pools')),
    async costOf<Result>(step: () => Promise<Result>) {
      await settle();
      for (const name in work) work[name] = 0;
      return { result: await step(), ...work };
    },
    async [Symbol.asyncDispose]() {
      await settle();
      await storage.close();
      rmSync(folder, { recursive: true });
    },
  };
}
