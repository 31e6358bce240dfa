import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { DAY_MS, HOUR_MS, timestamp } from '#libs/kernel';
import { plus } from '#libs/money';
import { adjustDay, closeDay, openDay } from '../books/books.decider.js';
import { closedBalances } from '../books/closed-balances.js';
import { dateOf } from '../calendar.js';
import { RunningTotals } from '../ledger/totals.js';
import { withRefundTotals } from './early-refunds.js';
import { emptyMonthlyBooks, evolveMonthly, isFinal } from './monthly-books.state.js';
import { presentAccount } from './statement.dto.js';
import { accountsOf, monthsOf } from './statement.js';

const owner = { merchantId: 'm_1', livemode: true };

/** Books that are kept by the real rules, on a clock that the test moves. */
class Keeper {
  state = emptyMonthlyBooks(owner);
  private readonly days = new Map<string, RunningTotals>();

  constructor(public now: number) {}

  append(...events: any[]) {
    this.state = events.reduce(evolveMonthly, this.state);
  }

  /** A negative settlement is a refund. The fee is a tenth. */
  book(date: string, settlement: number, holder = 'merchant') {
    const [fee, payout] = [plus(settlement / 10, 0), plus((settlement * 9) / 10, 0)];
    const owed = holder === 'merchant' ? ['0.00', fee] : [payout, '0.00'];
    const totals = this.days.get(date) ?? new RunningTotals();
    this.days.set(date, totals);
    totals.add([
      {
        ...{
          currency: 'USD',
          settlementCurrency: 'USD',
          amount: settlement,
          settlement,
          fee,
          payout,
        },
        ...{ owedToMerchant: owed[0], owedToOperator: owed[1] },
        refundId: settlement < 0 ? 're_1' : undefined,
      } as any,
    ]);
    this.append(...openDay(this.state.books, date, this.now, Infinity));
  }

  runJobs() {
    const { openDays, reopenedAt = {} } = this.state.books;
    const day = (date: string) => ({ date, totals: this.days.get(date)!.settlementTotals() });
    for (const date of openDays) this.append(...closeDay(this.state.books, day(date), this.now));
    for (const date in reopenedAt) this.append(...adjustDay(this.state.books, day(date), this.now));
  }

  statement(month: string) {
    return accountsOf(this.state, month).map(presentAccount)[0];
  }
}

it('keeps a month open until its last day is closed, and then books its late rows in the next', () => {
  const keeper = new Keeper(Date.parse('2026-05-31T23:00Z'));
  keeper.book('2026-05-31', 1000);
  keeper.now = Date.parse('2026-06-03');
  expect(isFinal(keeper.state, '2026-05', keeper.now)).toBe(false);
  keeper.runJobs();
  expect(isFinal(keeper.state, '2026-05', keeper.now)).toBe(true);

  keeper.book('2026-05-31', -400);
  keeper.book('2026-05-02', 50);
  expect(isFinal(keeper.state, '2026-05', keeper.now)).toBe(true);
  keeper.runJobs();
  expect(keeper.statement('2026-05')).toMatchObject({ sales: 1000, refunds: 0, late_count: 0 });
  expect(keeper.statement('2026-06')).toMatchObject({
    sales: 50,
    refunds: -400,
    late_count: 2,
    fees_owed: { opening: 100, fees: 5, fees_refunded: -40, closing: 65 },
  });
});

it('shows a late refund as a refund, also on a day that release 0.1.0 closed with another', async () => {
  const date = '2026-05-20';
  const rows: any[] = [1000, -100, -300].map((settlement) => ({
    ...{ currency: 'USD', settlementCurrency: 'USD', amount: settlement, settlement },
    ...{ fee: settlement / 10, payout: settlement * 0.9 },
    ...{ owedToMerchant: 0, owedToOperator: settlement / 10 },
    refundId: settlement < 0 ? 're_1' : undefined,
  }));
  const totalsOf = (some) => {
    const totals = new RunningTotals();
    totals.add(some);
    return totals.settlementTotals();
  };
  const { ofRefunds, ...netOnly } = totalsOf(rows.slice(0, 2))[0]!;
  const keeper = new Keeper(Date.parse('2026-06-10'));
  keeper.append(
    { type: 'DayOpened', ...owner, date },
    { type: 'DayClosed', date, totals: [netOnly] },
  );
  keeper.append(...adjustDay(keeper.state.books, { date, totals: totalsOf(rows) }, keeper.now));
  const ledger = { totals: async (_, __, isCounted) => totalsOf(rows.filter(isCounted)) };
  keeper.state = await withRefundTotals(keeper.state, ['2026-05', '2026-06'], ledger);
  expect(keeper.statement('2026-05')).toMatchObject({ sales: 1000, refunds: -100, fees: 100 });
  expect(keeper.statement('2026-06')).toMatchObject({
    sales: 0,
    refunds: -300,
    fees_refunded: -30,
  });
});

const steps = fc.array(
  fc.record({
    hours: fc.oneof(fc.integer({ min: 0, max: 30 }), fc.integer({ min: 0, max: 900 })),
    what: fc.constantFrom(
      'merchant',
      'operator',
      'jobs',
      'jobs',
      'fees',
      'balance',
      'withdraw',
      'release',
    ),
    daysLate: fc.constantFrom(0, 0, 0, 1, 40),
    amount: fc.integer({ min: -999, max: 9999 }),
  }),
  { maxLength: 25, size: 'max' },
);

it('chains the months, ends on the balance, and never changes a final one', () => {
  fc.assert(
    fc.property(steps, (all) => {
      const keeper = new Keeper(Date.parse('2026-01-30T00:02Z'));
      const finals = new Map<string, unknown>();
      for (const { hours, what, daysLate, amount } of all) {
        keeper.now += hours * HOUR_MS;
        const at = timestamp(keeper.now);
        const money = { ...owner, amount: Math.abs(amount), currency: 'USD' };
        if (what === 'jobs') keeper.runJobs();
        else if (what === 'withdraw')
          keeper.append({ type: 'WithdrawalReserved', ...money, reservedAt: at });
        else if (what === 'release')
          keeper.append({ type: 'WithdrawalReleased', ...money, releasedAt: at });
        else if (what === 'fees' || what === 'balance')
          keeper.append({ type: 'RemittanceRecorded', ...money, settles: what, recordedAt: at });
        else keeper.book(dateOf(keeper.now - daysLate * DAY_MS), amount, what);

        for (const [month, was] of finals) {
          expect([isFinal(keeper.state, month, keeper.now), keeper.statement(month)]).toEqual([
            true,
            was,
          ]);
        }
        for (const month of monthsOf(keeper.state, keeper.now)) {
          if (isFinal(keeper.state, month, keeper.now)) finals.set(month, keeper.statement(month));
        }
      }

      const carried = { fees_owed: 0, balance: 0 };
      for (const month of monthsOf(keeper.state, keeper.now).reverse()) {
        for (const account of ['fees_owed', 'balance'] as const) {
          const { closing = 0, ...lines } = keeper.statement(month)?.[account] ?? { opening: 0 };
          expect(lines.opening).toBe(carried[account]);
          expect(Number(Object.values(lines).reduce(plus, '0'))).toBe(closing);
          carried[account] = closing;
        }
      }
      const { available, feesOwed } = closedBalances(keeper.state.books);
      expect(carried).toEqual({
        fees_owed: Number(feesOwed.USD ?? 0),
        balance: Number(available.USD ?? 0),
      });
    }),
    { seed: 1, numRuns: 40 },
  );
});
