import type { Schemas } from '#libs/sdk/api-types';
import { words } from '../ui/words.js';

export type MailRow = Schemas['MailView'];

const KINDS: Partial<Record<string, string>> = {
  reissue: 'New link',
  edition: 'New edition',
  trial: 'Trial started',
  purchases: 'Find my purchases',
};

const REASONS: Record<NonNullable<MailRow['reason']>, string> = {
  sandbox: 'Test mail is never sent.',
  no_smtp_server: 'The gateway had no mail server.',
  buyer_erased: 'The buyer was erased.',
  link_expired: 'Its link expired before it could be sent.',
};

export function kindName({ kind }: MailRow): string {
  return KINDS[kind] ?? words(kind);
}

export function recipientOf({ to }: MailRow): string {
  return to ?? 'An erased buyer';
}

/** What the status alone does not say. */
export function statusNote(mail: MailRow): string | undefined {
  if (mail.resending) return 'Resending…';
  const { last_error: error, status, reason } = mail;
  if (error && status === 'sent') return `The last resend failed. ${error}`;
  return reason && (!error || status === 'cancelled') ? REASONS[reason] : error;
}
