import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openEmbeddedStorage } from '#libs/adapters/embedded';
import { BuyerKeys } from '#libs/domain/buyers';
import { Unavailable } from '#libs/kernel';
import { Idempotency, Journal, Snapshots } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { Metrics } from '#libs/runtime/telemetry';
import { PaymentCreator } from '../payments/payment-creator.js';
import { PaymentHolds } from '../payments/payment-holds.js';
import { Payments } from '../payments/payments.js';
import { Pricing } from '../payments/pricing.js';
import { StockHolds } from '../stock/stock-holds.js';
import { CouponCodes } from './coupon-codes.js';
import { CouponHolds } from './coupon-holds.js';
import { Coupons } from './coupons.js';
import { Discounts } from './discounts.js';

/** What befalls an append. After a crash, the process stores nothing more. */
export type Fault = 'lost' | 'lost reply' | 'delayed' | 'crash' | undefined;

const keyring = Keyring.parse('11'.repeat(32));
const logger: any = { warn: () => undefined };
const workers: any = { readModel: () => undefined };
const webhooks: any = { announce: (_, __, events) => events };
const quoter = {
  goodsRefusal: async () => undefined,
  quote: async () => ({}),
  accountAt: async () => undefined,
};

/** One real store, and any number of replicas on it. */
export async function openInstallation() {
  const folder = mkdtempSync(join(tmpdir(), 'itpay-test-'));
  const storage = await openEmbeddedStorage(folder);
  const allSnapshots: Snapshots[] = [];
  const saveSnapshots = () => Promise.all(allSnapshots.map((one) => one.onApplicationShutdown()));
  onTestFinished(async () => {
    await saveSnapshots();
    await storage.close();
    rmSync(folder, { recursive: true });
  });
  const { eventStore, blobs, rateLimiter } = storage;
  const clock: any = { time: Date.parse('2026-05-27T09:00:00Z'), now: () => clock.time };
  const delayed: (() => Promise<unknown>)[] = [];

  function startReplica() {
    const state = { faults: [] as Fault[], hasCrashed: false, eventsRead: 0 };
    const store: any = {
      onReplaced: () => undefined,
      async read(stream, from, limit) {
        const events = await eventStore.read(stream, from, limit);
        state.eventsRead += events.length;
        return events;
      },
      async append(stream, revision, events) {
        const fault = state.hasCrashed ? 'crash' : state.faults.shift();
        state.hasCrashed = fault === 'crash';
        const commit = () => eventStore.append(stream, revision, events);
        if (fault === 'delayed') delayed.push(commit);
        if (!fault || fault === 'lost reply') await commit();
        if (fault) throw new Unavailable('event store');
      },
    };
    const metrics = new Metrics();
    const snapshots = new Snapshots(blobs, keyring, logger, metrics);
    allSnapshots.push(snapshots);
    const journal = new Journal(store, clock, undefined, snapshots);
    const idempotency = new Idempotency(journal, keyring, clock);
    const buyers = new BuyerKeys({} as any, keyring);
    const payments = new Payments(journal, workers, metrics, webhooks, {} as any, buyers, clock);
    const codes = new CouponCodes(journal);
    const coupons = new Coupons(
      journal,
      workers,
      metrics,
      codes,
      { named: async () => [] } as any,
      idempotency,
      webhooks,
      clock,
    );
    const holds = new CouponHolds(coupons, payments, keyring, clock, logger);
    const discounts = new Discounts(metrics, codes, rateLimiter, clock);
    const creator = new PaymentCreator(
      payments,
      { open: async () => ({ qrCode: 'code' }) } as any,
      new PaymentHolds(new StockHolds(journal, payments, keyring, clock, logger), holds, discounts),
      new Pricing(discounts),
      { for: () => quoter } as any,
      {
        termsOf: async () => ({ status: 'active', fundsHeldBy: 'operator', feePercent: '3' }),
      } as any,
      {} as any,
      idempotency,
      buyers,
      keyring,
      { channelPollMs: 1000 } as any,
      clock,
    );
    function buy(owner: object, key: string | undefined, value: number, replacesId?: string) {
      const service: any = { ...owner, oneTimePrices: [], plans: [] };
      const amount = { value, currency: 'CNY' };
      const order = {
        service,
        amount,
        channel: 'alipay',
        coupon: 'A',
        expiresInSeconds: 300,
        replacesId,
      };
      return creator.create({ owner: service.merchantId, key, request: {} }, async () => order);
    }
    return { state, payments, coupons, holds, buy };
  }

  /** A delayed append fails if another has taken its revision. */
  const commitDelayed = () => Promise.allSettled(delayed.splice(0).map((commit) => commit()));
  return { eventStore, clock, startReplica, commitDelayed, saveSnapshots };
}
