import { HOUR_MS, MINUTE_MS, Refusal, timestamp } from '#libs/kernel';
import {
  type Bill,
  type BillEvent,
  type BillIdentity,
  billIdOf,
  type Imported,
  type Match,
} from './bill.state.js';

const FIRST_RETRY_MS = 15 * MINUTE_MS;
const LONGEST_RETRY_MS = 6 * HOUR_MS;
/** About a week of them. */
export const MAX_FETCH_TRIES = 32;

export type FetchOutcome =
  | { outcome: 'fetched'; overHttp?: boolean }
  | { outcome: 'not_yet' }
  | { outcome: 'failed'; message: string; isFinal?: boolean };

function open(bill: Bill | undefined, identity: BillIdentity, now: number): BillEvent[] {
  if (bill) return [];
  const { merchantId, livemode, channel, account, date } = identity;
  const fields = { merchantId, livemode, channel, account, date };
  return [{ type: 'BillOpened', billId: billIdOf(identity), ...fields, openedAt: timestamp(now) }];
}

/** The same rows again change nothing, and other rows replace them. */
export function importRows(
  bill: Bill | undefined,
  identity: BillIdentity,
  rows: Omit<Imported, 'importedAt'>,
  now: number,
): BillEvent[] {
  if (bill?.imported?.rowsDigest === rows.rowsDigest) return [];
  return [
    ...open(bill, identity, now),
    { type: 'BillImported', ...rows, importedAt: timestamp(now) },
  ];
}

/** A fetch that is waiting for its next try starts afresh. */
export function requestFetch(
  bill: Bill | undefined,
  identity: BillIdentity,
  now: number,
): BillEvent[] {
  if (bill?.fetch?.status === 'pending') return [];
  return [
    ...open(bill, identity, now),
    { type: 'BillFetchRequested', requestedAt: timestamp(now) },
  ];
}

/** Once for each day, even if it was uploaded: an upload may have been made before the day was over. */
export function scheduleFetch(
  bill: Bill | undefined,
  identity: BillIdentity,
  now: number,
): BillEvent[] {
  return bill?.fetch ? [] : requestFetch(bill, identity, now);
}

export function recordFetch({ fetch }: Bill, result: FetchOutcome, now: number): BillEvent[] {
  if (fetch?.dueAt === undefined) return [];
  const failure = result.outcome === 'failed' ? result : undefined;
  const isOver =
    result.outcome === 'fetched' || failure?.isFinal || fetch.tries + 1 >= MAX_FETCH_TRIES;
  const waitMs = Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS * 2 ** fetch.tries);
  return [
    {
      type: 'BillFetchTried',
      outcome: result.outcome,
      message: failure?.message,
      overHttp: (result.outcome === 'fetched' && result.overHttp) || undefined,
      retryAt: isOver ? undefined : timestamp(now + waitMs),
      triedAt: timestamp(now),
    },
  ];
}

export function checkImported(bill: Bill): Imported {
  if (bill.imported) return bill.imported;
  throw new Refusal('invalid_state', `The bill of ${bill.date} has not been fetched or uploaded.`);
}

export function requestMatch(bill: Bill, now: number): BillEvent[] {
  checkImported(bill);
  return bill.matchDueAt ? [] : [{ type: 'BillMatchRequested', requestedAt: timestamp(now) }];
}

/** Each version of the other day's bill asks once, so that two days cannot keep restarting each other. */
export function requestRematch(
  bill: Bill,
  { date, rowsKey }: { date: string; rowsKey: string },
  now: number,
): BillEvent[] {
  // A match that is under way may turn out to depend on that day, and may have looked too early.
  const mayDepend = bill.matchDueAt !== undefined || bill.match?.otherDates.includes(date);
  if (!mayDepend || date === bill.date || bill.otherRowsKeys[date] === rowsKey) return [];
  const other = { otherDate: date, otherRowsKey: rowsKey };
  return [{ type: 'BillMatchRequested', ...other, requestedAt: timestamp(now) }];
}

/** `round` is the bill's when the match began. A repeated match with the same result is not recorded. */
export function recordMatch(
  bill: Bill,
  { round, ...match }: Omit<Match, 'matchedAt'> & { round: number },
  now: number,
): BillEvent[] {
  if (round !== bill.round) return [];
  const isSame =
    bill.match?.findingsDigest === match.findingsDigest &&
    bill.match.otherDates.join() === match.otherDates.join();
  if (isSame && bill.matchDueAt === undefined) return [];
  return [{ type: 'BillMatched', ...match, matchedAt: timestamp(now) }];
}

export function dueAt({ fetch, matchDueAt }: Bill): number | undefined {
  const time = matchDueAt ?? fetch?.dueAt;
  return time === undefined ? undefined : Date.parse(time);
}
