import type { Schemas } from '#libs/sdk/api-types';
import type { ReactNode } from 'react';
import { ApiText } from '../ui/api-text.js';
import { WORDS } from './wording.js';

export type MailRow = Schemas['MailView'];

export function kindName({ kind }: MailRow): string {
  return WORDS.kinds[kind];
}

export function recipientOf({ to }: MailRow): string {
  return to ?? WORDS.erasedBuyer;
}

/** What the status alone does not say. */
export function statusNote(mail: MailRow): ReactNode {
  if (mail.resending) return WORDS.resending;
  const { last_error: error, status, reason } = mail;
  if (error && status === 'sent')
    return WORDS.resendFailed(<ApiText text={error} summary={WORDS.notSent} />);
  return reason && (!error || status === 'cancelled')
    ? WORDS.reasons[reason]
    : error && <ApiText text={error} summary={WORDS.notSent} />;
}
