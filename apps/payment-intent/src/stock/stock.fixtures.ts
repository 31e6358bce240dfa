import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openEmbeddedStorage } from '#libs/adapters/embedded';
import { PAYMENT_FOLD, STOCK_FOLD, STOCK_HOLDS_FOLD, stockId } from '#libs/contracts';
import { BuyerKeys } from '#libs/domain/buyers';
import { MINUTE_MS, timestamp, Unavailable } from '#libs/kernel';
import { Idempotency, Journal } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { PaymentCreator } from '../payments/payment-creator.js';
import { PaymentHolds } from '../payments/payment-holds.js';
import { Pricing } from '../payments/pricing.js';
import { StockHolds } from './stock-holds.js';

export const item = { productId: '1', name: 'Licence', quantity: 1 };
export const service: any = {
  merchantId: 'm',
  livemode: false,
  fulfillment: { items: [item] },
  oneTimePrices: [],
  plans: [],
};
const ID = stockId(service, item);

/** Real streams, and a count of what is read from them and from the payments. */
export async function setUp(quantity: number) {
  const folder = mkdtempSync(join(tmpdir(), 'itpay-test-'));
  const storage = await openEmbeddedStorage(folder);
  onTestFinished(async () => {
    await storage.close();
    rmSync(folder, { recursive: true });
  });
  const { eventStore } = storage;
  const clock: any = { time: Date.parse('2026-05-27T09:00:00Z'), now: () => clock.time };
  const work = { reads: 0, appends: 0 };
  const delayed: (() => Promise<unknown>)[] = [];
  const faults: ('lost reply' | 'delayed' | undefined)[] = [];
  const store: any = {
    onReplaced: () => undefined,
    read(stream, from, limit) {
      work.reads++;
      return eventStore.read(stream, from, limit);
    },
    async append(stream, revision, events) {
      work.appends++;
      const fault = faults.shift();
      const commit = () => eventStore.append(stream, revision, events);
      if (fault === 'delayed') delayed.push(commit);
      else await commit();
      if (fault) throw new Unavailable('event store');
    },
  };
  const payments = new Map<string, object>();
  const directory: any = { find: async (_, id) => (work.reads++, payments.get(id)) };
  const keyring = Keyring.parse('11'.repeat(32));
  const journal = new Journal(store, clock);
  const holds = new StockHolds(journal, directory, keyring, clock, console as any);
  const direct = new Journal(eventStore, clock);
  async function write(fold: any, ...events: any[]) {
    const repository = direct.repository(fold);
    await repository.append(ID, await repository.loadStream(ID), events);
  }
  await write(STOCK_FOLD, { type: 'StockSet', productId: '1', quantity });

  const inMinutes = (minutes: number) => timestamp(clock.time + minutes * MINUTE_MS);
  const hold = (paymentIntentId: string, minutes = 5, of = service) =>
    holds.hold(of, { paymentIntentId, expiresAt: inMinutes(minutes), callers: [] });
  const outcome = (id: string) =>
    hold(id).then(
      () => 'held',
      (error) => error.code ?? error.name,
    );
  const pass = (minutes: number) => (clock.time += minutes * MINUTE_MS);
  /** As release 0.1.0 stored them. */
  const oldHolds = (count: number) =>
    write(
      STOCK_HOLDS_FOLD,
      ...Array.from({ length: count }, (_, n) => ({
        type: 'StockHeld',
        paymentIntentId: `old${n}`,
        quantity: 1,
        heldAt: inMinutes(0),
      })),
    );
  const creator = new PaymentCreator(
    { repository: journal.repository(PAYMENT_FOLD) } as any,
    { open: async () => ({ qrCode: 'code' }) } as any,
    new PaymentHolds(holds, {} as any, {} as any),
    new Pricing({} as any),
    {
      for: () => ({
        goodsRefusal: async () => undefined,
        quote: async () => ({}),
        accountAt: async () => undefined,
      }),
    } as any,
    {
      termsOf: async () => ({ status: 'active', fundsHeldBy: 'operator', feePercent: '3' }),
    } as any,
    {} as any,
    new Idempotency(journal, keyring, clock),
    new BuyerKeys({} as any, keyring),
    keyring,
    {} as any,
    clock,
  );
  const order = {
    service,
    amount: { value: 1, currency: 'CNY' },
    channel: 'alipay',
    expiresInSeconds: 300,
  };
  const pay = (key: string) => creator.create({ owner: 'm', key, request: {} }, async () => order);
  async function soldOut(productId: string) {
    const other = { ...item, productId };
    const none: any = { type: 'StockSet', productId, quantity: 0 };
    await direct.repository(STOCK_FOLD).execute(stockId(service, other), () => [none]);
    return other;
  }
  async function costOf(step: () => Promise<unknown>) {
    Object.assign(work, { reads: 0, appends: 0 });
    return { result: await step(), ...work };
  }
  return {
    hold,
    pay,
    outcome,
    write,
    soldOut,
    oldHolds,
    costOf,
    payments,
    pass,
    inMinutes,
    faults,
    delayed,
  };
}
