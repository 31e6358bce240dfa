import type { MailBody, MemberMailBody, MerchantMailBody } from '#libs/contracts';
import { Refusal } from '#libs/kernel';
import { type Call, type CallEvent, cancel, requestResend } from '../calls/call.decider.js';

/** Far fewer than a webhook's, since they go to a person who did not ask. */
export const MAX_MAIL_RESENDS = 5;

export const MAIL_STATUSES = [
  'pending',
  'retrying',
  'sent',
  'failed',
  'skipped',
  'cancelled',
] as const;
export type MailStatus = (typeof MAIL_STATUSES)[number];

/** Why a mail was not handed to the server. */
export const UNSENT_REASONS = [
  'sandbox',
  'no_smtp_server',
  'buyer_erased',
  'link_expired',
  'no_address',
] as const;
export type UnsentReason = (typeof UNSENT_REASONS)[number];

export function mailStatus({ status, attempts, cancelReason }: Call): MailStatus {
  switch (status) {
    case 'pending':
      return attempts > 0 ? 'retrying' : 'pending';
    case 'succeeded':
      return 'sent';
    case 'dropped':
      return 'failed';
    case 'cancelled':
      return unsentStatus(cancelReason);
  }
}

export function unsentStatus(reason: string | undefined): 'skipped' | 'cancelled' {
  return ['sandbox', 'no_smtp_server', 'no_address'].includes(reason ?? '')
    ? 'skipped'
    : 'cancelled';
}

/** What decides whether a mail can go out. */
export interface Circumstances {
  /** Undefined once the buyer has been erased. */
  body: MailBody | MemberMailBody | MerchantMailBody | undefined;
  hasServer: boolean;
}

export function reasonNotToSend(
  { livemode }: Call,
  { body, hasServer }: Circumstances,
  now: number,
): UnsentReason | undefined {
  if (!body) return 'buyer_erased';
  if (!livemode) return 'sandbox';
  if (!hasServer) return 'no_smtp_server';
  if (body.to === '') return 'no_address';
  const hasExpired = 'expiresAt' in body && Date.parse(body.expiresAt) <= now;
  return hasExpired ? 'link_expired' : undefined;
}

export function leaveUnsent(call: Call, reason: UnsentReason, now: number): CallEvent[] {
  return cancel(call, now).map((cancelled) => ({ ...cancelled, reason }));
}

/** Undefined if the mail can be resent. */
export function resendRefusal(call: Call, { body, hasServer }: Circumstances): Refusal | undefined {
  const refusal = (why: string): Refusal => new Refusal('invalid_state', why);
  if (!body) return refusal('The buyer has been erased, so this mail has no address.');
  if (body.to === '') return refusal('Your account has no address. Set a support address first.');
  if (body.kind === 'purchases') {
    return refusal('Only the buyer can ask for this mail again, on "Find my purchases".');
  }
  if (call.livemode && !hasServer) {
    return refusal('This gateway sends no mail, because its operator has set no SMTP server.');
  }
  if (mailStatus(call) === 'pending' || call.resendsDue?.length) {
    return refusal('This mail is being sent just now.');
  }
  if ((call.replayIds?.length ?? 0) < MAX_MAIL_RESENDS) return undefined;
  return new Refusal('limit_reached', `A mail can be resent ${MAX_MAIL_RESENDS} times at most.`);
}

export function resendMail(
  call: Call,
  resendId: string,
  circumstances: Circumstances,
  now: number,
): CallEvent[] {
  const refusal = resendRefusal(call, circumstances);
  if (refusal) throw refusal;
  return requestResend(call, resendId, now);
}
