import { type EventIn, type FieldsOf, foldOf } from '#libs/contracts';
import { derivedId, existing, type Scope } from '#libs/kernel';

export type BillEvent = EventIn<'bill'>;
export type Imported = FieldsOf<'BillImported'>;
export type Match = FieldsOf<'BillMatched'>;

/** An account has one bill for each day. */
export interface BillIdentity extends Scope {
  channel: string;
  account?: string;
  date: string;
}

export interface Fetch {
  /** `pending`, or the outcome of the last try. */
  status: string;
  tries: number;
  message?: string;
  overHttp?: boolean;
  triedAt?: string;
  dueAt?: string;
}

export interface Bill extends BillIdentity {
  billId: string;
  createdAt: string;
  updatedAt: string;
  fetch?: Fetch;
  imported?: Imported;
  /** The latest, which is out of date while `matchDueAt` is set. */
  match?: Match;
  matchDueAt?: string;
  /** When the operator took it off the list of problems. Other findings bring it back. */
  dismissedAt?: string;
  /** Goes up whenever a match that is under way can no longer be trusted. */
  round: number;
  /** For each other day that has asked for a new match, the rows that it had then. */
  otherRowsKeys: Record<string, string | undefined>;
}

export function billIdOf({ merchantId, livemode, channel, account, date }: BillIdentity): string {
  return derivedId('bill', { merchantId, livemode, channel, account, date });
}

export const BILL_FOLD = foldOf('bill', evolve);

export function evolve(before: Bill | undefined, event: BillEvent): Bill {
  if (event.type === 'BillOpened') {
    const { type, openedAt, ...identity } = event;
    return { ...identity, createdAt: openedAt, updatedAt: openedAt, round: 0, otherRowsKeys: {} };
  }
  const bill = existing(before);
  const round = bill.round + 1;
  switch (event.type) {
    case 'BillFetchRequested': {
      const fetch = { status: 'pending', tries: 0, dueAt: event.requestedAt };
      return { ...bill, fetch, updatedAt: event.requestedAt };
    }
    case 'BillFetchTried': {
      const { outcome: status, message, overHttp, triedAt, retryAt: dueAt } = event;
      const tries = (bill.fetch?.tries ?? 0) + 1;
      return {
        ...bill,
        fetch: { status, tries, message, overHttp, triedAt, dueAt },
        updatedAt: triedAt,
      };
    }
    case 'BillImported': {
      const { type, ...imported } = event;
      const at = event.importedAt;
      return { ...bill, imported, round, matchDueAt: at, updatedAt: at };
    }
    case 'BillMatchRequested': {
      const { otherDate, otherRowsKey, requestedAt: at } = event;
      const otherRowsKeys = {
        ...bill.otherRowsKeys,
        ...(otherDate && { [otherDate]: otherRowsKey }),
      };
      return { ...bill, otherRowsKeys, round, matchDueAt: at, updatedAt: at };
    }
    case 'BillMatched': {
      const { type, ...match } = event;
      const { dismissedAt, ...listed } = bill;
      const kept = match.findingsDigest === bill.match?.findingsDigest ? bill : listed;
      return { ...kept, match, round, matchDueAt: undefined, updatedAt: event.matchedAt };
    }
    case 'ProblemDismissed':
      return { ...bill, dismissedAt: event.dismissedAt };
  }
}
