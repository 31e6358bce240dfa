import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { openEmbeddedStorage } from '#libs/adapters/embedded';
import { PaymentDirectory } from '#libs/domain/directory';
import { type Scope, scopeKey, timestamp } from '#libs/kernel';
import { Journal, ReadModels, WebhookRaiser, Workers } from '#libs/runtime/event-sourcing';
import { Ledger } from '../ledger/ledger.js';
import { LEDGER } from '../ledger/ledger.projection.js';
import { Bookkeeper } from './bookkeeper.js';
import { BooksConsumer } from './books.consumer.js';
import { BOOKS } from './books.projection.js';
import { REVIEWS, Reviews } from './reviews.js';

/** Real storage and workers. The test plays the part of the bus. */
export async function openBooks(owner: Scope, time: string) {
  const folder = mkdtempSync(join(tmpdir(), 'itpay-test-'));
  const storage = await openEmbeddedStorage(folder);
  const clock: any = {
    time,
    now: () => Date.parse(clock.time),
    pass: (ms: number) => (clock.time = timestamp(clock.now() + ms)),
  };
  const logger = { debug: vi.fn(), info: vi.fn(), warn: vi.fn(), error: vi.fn() };
  const started: Workers[] = [];
  onTestFinished(async () => {
    await Promise.all(started.map((workers) => workers.onApplicationShutdown()));
    await storage.close();
    rmSync(folder, { recursive: true });
  });

  function replica() {
    const { eventStore: store, views, leases, timers } = storage;
    const readModels = new ReadModels({ store, views, leases, clock, logger }, [LEDGER]);
    const workers = new Workers(readModels, store, views, timers, clock, logger);
    started.push(workers);
    const journal = new Journal(storage.eventStore, clock);
    const webhooks = new WebhookRaiser({ seal: (body: string) => body } as any, clock);
    const ledger = new Ledger(workers);
    const bookkeeper = new Bookkeeper(journal, workers, ledger, webhooks, clock);
    const reviews = new Reviews(journal, workers, timers, bookkeeper, ledger, clock, logger);
    const directory = new PaymentDirectory(journal, {} as any);
    const consumer = new BooksConsumer(directory, bookkeeper, reviews, {} as any);
    const hear = (date: string) => {
      const paid: any = { type: 'PaymentSucceeded', ...owner, succeededAt: `${date}T08:00:00Z` };
      return consumer.moneyMoved(paid, { stream: 'payment-unread', revision: 1 });
    };
    const start = () => workers.start([LEDGER, BOOKS, REVIEWS]);
    return { start, ledger, bookkeeper, reviews, hear };
  }

  const payments = new Journal(storage.eventStore, clock).repository(LEDGER.fold);
  const append = (id: string, ...events: any[]) => payments.execute(id, () => events);
  const create = (id: string) =>
    append(id, {
      type: 'PaymentCreated',
      ...owner,
      paymentIntentId: id,
      amount: 699,
      settlementAmount: 99,
      settlementCurrency: 'USD',
    });
  async function pay(id: string, date: string) {
    await create(id);
    await append(id, { type: 'PaymentSucceeded', succeededAt: `${date}T08:00:00Z` });
  }
  const events = () => storage.eventStore.read(`books-${scopeKey(owner)}`, 0);
  return { replica, clock, create, append, pay, events, storage };
}
