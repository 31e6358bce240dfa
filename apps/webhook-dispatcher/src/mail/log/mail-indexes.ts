import { isMemberMail } from '#libs/contracts';
import { type Scope, scopeKey } from '#libs/kernel';
import type { IndexEntry } from '#libs/runtime/event-sourcing';
import type { Call } from '../../calls/call.decider.js';
import { mailStatus } from '../mail.decider.js';

export interface MailFilter {
  status?: string;
  paymentIntentId?: string;
  subscriptionId?: string;
}

/** The mail that passes the filter, by when it was queued. */
export function mailIndex(owner: Scope, filter: MailFilter): string {
  const { status = '', paymentIntentId = '', subscriptionId = '' } = filter;
  return `${scopeKey(owner)}:mail:${status}:${paymentIntentId}:${subscriptionId}`;
}

/** One entry for each filter that the mail passes. */
export function mailIndexes(call: Call): IndexEntry[] {
  if (isMemberMail({ kind: call.mailKind })) return [];
  const either = (value?: string): (string | undefined)[] => [...new Set([undefined, value])];
  const score = Date.parse(call.queuedAt);
  return either(mailStatus(call)).flatMap((status) =>
    either(call.paymentIntentId).flatMap((paymentIntentId) =>
      either(call.subscriptionId).map((subscriptionId) => ({
        index: mailIndex(call, { status, paymentIntentId, subscriptionId }),
        score,
      })),
    ),
  );
}
