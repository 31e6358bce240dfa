import { describe, expect, it } from 'vitest';
import { deciderSpec } from '#testing/test-kit';
import {
  dueAt,
  importRows,
  MAX_FETCH_TRIES,
  recordFetch,
  recordMatch,
  requestFetch,
  requestMatch,
  requestRematch,
  scheduleFetch,
} from './bill.decider.js';
import { evolve } from './bill.state.js';
import { billDays } from './schedule.js';

const given = deciderSpec(evolve);
const AT = '2026-05-28T02:00:00Z';
const NOW = Date.parse(AT);
const identity = { merchantId: 'm_1', livemode: true, channel: 'wechat', date: '2026-05-27' };
const opened = { type: 'BillOpened', ...identity, openedAt: AT };
const imported = { type: 'BillImported', rowsDigest: 'a', importedAt: AT };
const result = { findingsDigest: 'x', otherDates: ['2026-05-28'] };
const matched = { type: 'BillMatched', ...result, matchedAt: AT };
const requested = { type: 'BillFetchRequested', requestedAt: AT };
const late = { type: 'BillFetchTried', outcome: 'not_yet', retryAt: AT, triedAt: AT };

describe('an import', () => {
  const rows = (rowsDigest) => (bill) => importRows(bill, identity, { rowsDigest } as any, NOW);

  it('opens the bill and makes a match due', () => {
    const bill = given()
      .when(rows('a'))
      .thenEmits({ type: 'BillOpened' }, { type: 'BillImported' });
    expect(dueAt(bill)).toBe(NOW);
  });

  it('changes nothing the second time, unless the rows were corrected', () => {
    given(opened, imported, matched).when(rows('a')).thenNothing();
    const bill = given(opened, imported, matched).when(rows('b')).thenEmits({ rowsDigest: 'b' });
    expect(dueAt(bill)).toBe(NOW);
  });
});

describe('a match', () => {
  const record =
    (round, change = {}) =>
    (bill) =>
      recordMatch(bill, { ...result, ...change, round } as any, NOW);
  const otherDay =
    (date, rowsKey = 'k') =>
    (bill) =>
      requestRematch(bill, { date, rowsKey }, NOW);

  it('is recorded if it was due, or found something new', () => {
    expect(dueAt(given(opened, imported).when(record(1)).thenEmits(matched))).toBeUndefined();
    given(opened, imported, matched).when(record(2)).thenNothing();
    given(opened, imported, matched, imported).when(record(3)).thenEmits(matched);
    given(opened, imported, matched)
      .when(record(2, { findingsDigest: 'y' }))
      .thenEmits({ findingsDigest: 'y' });
  });

  it('is dropped if the rows were replaced or another match finished meanwhile', () => {
    given(opened, imported, imported).when(record(1)).thenNothing();
    given(opened, imported, matched)
      .when(record(1, { findingsDigest: 'y' }))
      .thenNothing();
  });

  it('needs rows, and is asked for once', () => {
    const ask = (bill) => requestMatch(bill, NOW);
    given(opened, requested).when(ask).thenRefused('invalid_state');
    given(opened, imported).when(ask).thenNothing();
    given(opened, imported, matched).when(ask).thenEmits({ type: 'BillMatchRequested' });
  });

  it('is due again once for each version of a day that it looked to', () => {
    const asked = {
      type: 'BillMatchRequested',
      otherDate: '2026-05-28',
      otherRowsKey: 'k',
      requestedAt: AT,
    };
    given(opened, imported, matched).when(otherDay('2026-05-26')).thenNothing();
    given(opened, imported, matched).when(otherDay('2026-05-28')).thenEmits(asked);
    given(opened, imported, matched, asked).when(otherDay('2026-05-28')).thenNothing();
    given(opened, imported, asked)
      .when(otherDay('2026-05-28', 'new'))
      .thenEmits({ otherRowsKey: 'new' });
    given(opened, imported).when(otherDay('2026-05-27')).thenNothing();
  });
});

describe('a fetch', () => {
  const tried = (outcome) => (bill) => recordFetch(bill, outcome, NOW);
  const notYet = tried({ outcome: 'not_yet' });

  it('is scheduled once, even for a day that was uploaded', () => {
    const schedule = (bill) => scheduleFetch(bill, identity, NOW);
    given(opened, imported, matched).when(schedule).thenEmits(requested);
    given(opened, requested, late).when(schedule).thenNothing();
  });

  it('starts afresh on request, unless it is about to run', () => {
    const ask = (bill) => requestFetch(bill, identity, NOW);
    given(opened, requested).when(ask).thenNothing();
    expect(given(opened, requested, late).when(ask).thenEmits(requested).fetch.tries).toBe(0);
  });

  it('is retried ever more slowly, and at last given up', () => {
    const after = (tries) => given(opened, requested, ...Array(tries).fill(late)).when(notYet);
    after(0).thenEmits({ retryAt: '2026-05-28T02:15:00Z' });
    after(1).thenEmits({ retryAt: '2026-05-28T02:30:00Z' });
    after(9).thenEmits({ retryAt: '2026-05-28T08:00:00Z' });
    after(MAX_FETCH_TRIES - 1).thenEmits({ retryAt: undefined });
  });

  it('ends with success, or with a failure that no retry can mend', () => {
    for (const outcome of [{ outcome: 'fetched' }, { outcome: 'failed', isFinal: true }])
      given(opened, requested).when(tried(outcome)).thenEmits({ retryAt: undefined });
  });
});

describe('the days to fetch', () => {
  const account = { since: '2026-05-24T16:00:00Z', zone: 'Asia/Shanghai', readyHour: 10 };

  it("run from the account's first day to the last that the channel has ready", () => {
    expect(billDays(account, NOW - 1)).toEqual({
      dates: ['2026-05-25', '2026-05-26'],
      nextAt: NOW,
    });
    expect(billDays(account, NOW).dates.at(-1)).toBe('2026-05-27');
  });

  it('go back thirty days at most', () => {
    const { dates } = billDays({ ...account, since: '2025-01-01T00:00:00Z' }, NOW);
    expect([dates.length, dates[0]]).toEqual([30, '2026-04-28']);
  });
});
