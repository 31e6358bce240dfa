import { dismiss, type Problem } from '#libs/domain/problems';
import { existing, scopeOf } from '#libs/kernel';
import { requestFetch, requestMatch } from '../bills/bill.decider.js';
import type { Bill, BillEvent } from '../bills/bill.state.js';
import { AWAITING } from '../bills/matching/findings.js';

/** A bill that disagrees with the gateway, or that the gateway has given up fetching. */
export function billProblem(bill: Bill): Problem | undefined {
  const trouble = bill.dismissedAt ? undefined : troubleOf(bill);
  if (!trouble) return undefined;
  const subject = `${bill.channel} ${bill.date}`;
  return { kind: 'unmatched_bill', ...scopeOf(bill), objectId: bill.billId, subject, ...trouble };
}

function troubleOf({
  imported,
  fetch,
  match,
  matchDueAt,
}: Bill): Pick<Problem, 'reason' | 'since' | 'isRetrying'> | undefined {
  if (!imported) {
    if (!fetch || fetch.dueAt || fetch.status === 'fetched') return undefined;
    return { reason: 'not_fetched', since: existing(fetch.triedAt) };
  }
  const found = match?.findings.filter(({ kind, count }) => kind !== AWAITING && count > 0) ?? [];
  if (found.length === 0) return undefined;
  const reason = found.map(({ kind, count }) => `${kind}: ${count}`).join(', ');
  return { reason, since: imported.importedAt, isRetrying: matchDueAt !== undefined };
}

export function retryBill(bill: Bill, now: number): BillEvent[] {
  if (!billProblem(bill)) return [];
  return bill.imported ? requestMatch(bill, now) : requestFetch(bill, bill, now);
}

export function dismissBill(bill: Bill, repairId: string, now: number): BillEvent[] {
  return dismiss(billProblem(bill), repairId, now);
}
