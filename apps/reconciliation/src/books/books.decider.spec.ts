import { describe, expect, it } from 'vitest';
import { evolveBooks } from '#libs/contracts';
import { deciderSpec } from '#testing/test-kit';
import {
  adjustDay,
  changePreferences,
  closeDay,
  dueAt,
  openDay,
  releaseWithdrawal,
  withdraw,
} from './books.decider.js';

const given = deciderSpec(evolveBooks);
const owner = { merchantId: 'm_1', livemode: false };
const [MAY_26, MAY_27] = ['2026-05-26', '2026-05-27'];
const NOW = Date.parse('2026-05-28T00:05:00Z');
const threshold = { value: 100, currency: 'USD' };

const day = (date: string, payout: string, payments = 1) => ({
  date,
  totals: [{ currency: 'USD', payments, refunds: 0, settlement: payout, fees: '0.00', payout }],
});
const opened = (date: string) => ({ type: 'DayOpened', ...owner, date });
const closed = (payout: string) => [opened(MAY_26), { type: 'DayClosed', ...day(MAY_26, payout) }];
const automatic = {
  type: 'SettlementPreferencesChanged',
  ...owner,
  preferredCurrency: 'USD',
  autoWithdrawal: true,
  threshold,
};

describe('a day', () => {
  it('opens once', () => {
    given(automatic)
      .when((books) => openDay(books, MAY_26, NOW))
      .thenEmits({ type: 'DayOpened' });
    given(opened(MAY_26))
      .when((books) => openDay(books, MAY_26, NOW))
      .thenNothing();
    given(...closed('1'))
      .when((books) => openDay(books, MAY_26, NOW))
      .thenNothing();
  });

  it('closes five minutes after midnight, and once', () => {
    const close = (now: number) => (books: any) => closeDay(books, day(MAY_27, '96.03'), now);
    given(opened(MAY_27))
      .when(close(NOW - 1))
      .thenNothing();
    const books = given(opened(MAY_27)).when(close(NOW)).thenEmits({ type: 'DayClosed' });
    expect(books.available).toEqual({ USD: '96.03' });
    expect(close(NOW)(books)).toEqual([]);
  });

  it('waits for an earlier one', () =>
    given(opened(MAY_27), opened(MAY_26))
      .when((books) => closeDay(books, day(MAY_27, '1'), NOW))
      .thenNothing());

  it('takes in a row that landed after its close, once', () => {
    const adjust = (books: any) => adjustDay(books, day(MAY_26, '192.06', 2), NOW);
    const books = given(...closed('96.03'))
      .when(adjust)
      .thenEmits({ type: 'DayAdjusted' });
    expect(books.available).toEqual({ USD: '192.06' });
    expect(adjust(books)).toEqual([]);
  });
});

describe('a late row', () => {
  const at = (time: string) => Date.parse(`${MAY_26}T${time}Z`);
  const reopened = (time: string) => ({ ...opened(MAY_26), openedAt: `${MAY_26}T${time}Z` });
  const adjusted = (adjustedAt: string) => ({
    type: 'DayAdjusted',
    ...day(MAY_26, '2', 2),
    adjustedAt,
  });

  it('opens its day again, unless the totals have it', () => {
    const note = (rows: number) => (books: any) => openDay(books, MAY_26, NOW, rows);
    given(...closed('1'))
      .when(note(1))
      .thenNothing();
    const books = given(...closed('1'))
      .when(note(2))
      .thenEmits({ type: 'DayOpened' });
    expect([dueAt(books), note(3)(books)]).toEqual([NOW, []]);
  });

  it("after the first, waits for the day's end, or a quarter of an hour if that has passed", () => {
    const dueAfter = (adjustedAt: string) =>
      dueAt(
        given(
          ...closed('1'),
          reopened('09:00:00'),
          adjusted(adjustedAt),
          reopened('09:01:00'),
        ).state(),
      );
    expect(dueAfter(`${MAY_26}T09:00:00Z`)).toBe(at('00:05:00') + 86_400_000);
    expect(dueAfter('2026-05-29T09:00:00Z')).toBe(Date.parse('2026-05-29T09:15:00Z'));
  });
});

describe('a withdrawal', () => {
  const attempt = (books: any) => withdraw(books, 'wd_1', NOW);

  it('takes the whole units, and leaves the rest', () => {
    const books = given(automatic, ...closed('100.99'))
      .when(attempt)
      .thenEmits({ amount: 100 });
    expect(books.available).toEqual({ USD: '0.99' });
    expect(attempt(books)).toEqual([]);
  });

  it('goes back into the balance once, if it is cancelled', () => {
    const withdrawal: any = { withdrawalId: 'wd_1', amount: 100, currency: 'USD' };
    const release = (books: any) => releaseWithdrawal(books, withdrawal, NOW);
    const books = given(...closed('100'), { type: 'WithdrawalReserved', ...withdrawal })
      .when(release)
      .thenEmits({ type: 'WithdrawalReleased' });
    expect([books.available, release(books)]).toEqual([{ USD: '100.00' }, []]);
  });

  it.each([
    ['below the threshold', [automatic, ...closed('99.99')]],
    ['from a negative balance', [automatic, ...closed('-500')]],
    [
      'of a live day that release 0.1.0 closed',
      [{ ...automatic, livemode: true }, ...closed('500')],
    ],
    ['unless asked for', [{ ...automatic, autoWithdrawal: false }, ...closed('500')]],
    ['while a day is due to close', [automatic, ...closed('500'), opened(MAY_27)]],
  ])('is not made %s', (_, history) =>
    given(...history)
      .when(attempt)
      .thenNothing(),
  );
});

describe('preferences', () => {
  const change = (fields: object) => (books: any) => changePreferences(books, fields, NOW);

  it('keep what a change leaves out', () => {
    given(automatic)
      .when(change({ preferredCurrency: '' }))
      .thenEmits({ preferredCurrency: undefined, autoWithdrawal: true, threshold });
    given(automatic).when(change({ threshold })).thenNothing();
  });

  it('need a threshold for automatic withdrawals', () =>
    given(opened(MAY_27))
      .when(change({ autoWithdrawal: true }))
      .thenRefused('invalid_request'));
});
