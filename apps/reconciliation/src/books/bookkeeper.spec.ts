import { expect, it, vi } from 'vitest';
import { scopeKey } from '#libs/kernel';
import { ALL_TIME } from '../calendar.js';
import { balancesOf } from './balances.js';
import { openBooks } from './books.fixtures.js';

const owner = { merchantId: 'm_1', livemode: false };
const [MAY_25, MAY_26] = ['2026-05-25', '2026-05-26'];

it('closes missed days in order, takes in late rows, and ignores a replayed bus', async () => {
  const { replica, pay, events } = await openBooks(owner, '2026-05-30T12:00:00Z');
  const { bookkeeper, start } = replica();
  const available = async () => (await bookkeeper.get(owner)).available.USD;
  for (const date of [MAY_26, MAY_25]) {
    await pay(`pi_${date}`, date);
    await bookkeeper.ensureDayOpen(owner, date);
  }
  start();
  await expect.poll(available).toBe('192.06');

  await pay('pi_late', MAY_25);
  await bookkeeper.ensureDayOpen(owner, MAY_25);
  await expect.poll(available).toBe('288.09');
  await pay('pi_during_the_close', MAY_26);
  await bookkeeper.checkClosedDay(scopeKey(owner), MAY_26);
  await expect.poll(available).toBe('384.12');
  for (const date of [MAY_25, MAY_26]) {
    await bookkeeper.ensureDayOpen(owner, date);
    await bookkeeper.checkClosedDay(scopeKey(owner), date);
  }

  expect((await events()).map(({ type, data }) => [type, data.date ?? data.eventType])).toEqual([
    ['DayOpened', MAY_26],
    ['DayOpened', MAY_25],
    ['DayClosed', MAY_25],
    ['WebhookRaised', 'settlement.completed'],
    ['DayClosed', MAY_26],
    ['WebhookRaised', 'settlement.completed'],
    ['DayOpened', MAY_25],
    ['DayAdjusted', MAY_25],
    ['DayOpened', MAY_26],
    ['DayAdjusted', MAY_26],
  ]);
});

it('books any number of sales into a day that closed too early without reading or appending', async () => {
  const { replica, clock, pay, events } = await openBooks(owner, `${MAY_26}T09:00:00Z`);
  const { bookkeeper, ledger, start } = replica();
  const available = async () => (await bookkeeper.get(owner)).available.USD;
  async function sell(number: number) {
    await pay(`pi_${number}`, MAY_25);
    await bookkeeper.ensureDayOpen(owner, MAY_25);
  }
  start();
  await sell(1);
  await expect.poll(available).toBe('96.03');
  clock.time = `${MAY_25}T09:00:00Z`;
  await sell(2);
  await expect.poll(available).toBe('192.06');
  await sell(3);

  const { length } = await events();
  const reads = [vi.spyOn(ledger, 'page'), vi.spyOn(ledger, 'countOn')];
  for (let number = 4; number <= 50; number++) await sell(number);
  for (const read of reads) expect(read).not.toHaveBeenCalled();
  expect(await events()).toHaveLength(length);

  const books = await bookkeeper.get(owner);
  expect(balancesOf(books, await bookkeeper.unrecorded(books))).toMatchObject([
    { available: '4801.50', pending: '0' },
  ]);
  clock.time = `${MAY_26}T00:05:00Z`;
  await expect.poll(available, { timeout: 10_000 }).toBe('4801.50');
  expect(await events()).toHaveLength(length + 1);
});

it("corrects once on two replicas, and only for release 0.1.0's own rows", async () => {
  const live = { ...owner, livemode: true };
  const { replica, create, append, pay, events } = await openBooks(live, `${MAY_26}T09:00:00Z`);
  const since = { fundsHeldBy: 'merchant', succeededAt: `${MAY_25}T07:00:00Z` };
  await pay('pi_refunded_since', MAY_25);
  await append('pi_refunded_since', {
    type: 'RefundSucceeded',
    refundId: 're_1',
    settlementAmount: 33,
    ...since,
  });
  await create('pi_paid_since');
  await append('pi_paid_since', { type: 'PaymentSucceeded', ...since });
  const replicas = [replica(), replica()];
  for (const { start } of replicas) start();

  await Promise.all(replicas.map(({ corrections }) => corrections.correct(live)));

  expect(await events()).toMatchObject([
    { type: 'BalanceCorrected', data: { totals: [{ payments: 1, refunds: 0, payout: '96.03' }] } },
  ]);
  expect(await replicas[0]!.ledger.totals(live, ALL_TIME)).toMatchObject([
    { owedToMerchant: '0.00', owedToOperator: '4.95' },
  ]);
});
