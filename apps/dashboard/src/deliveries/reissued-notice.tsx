import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useRead } from '../api/hooks.js';
import { Notice } from '../ui/states.js';
import { WORDS } from './wording.js';

/** Says whether the buyer hears of a reissue, or the merchant has to tell them. */
export function ReissuedNotice({ payment }: { payment: Schemas['PaymentView'] }): ReactNode {
  const mail = useRead<Schemas['MailSettingsView']>('/mail/settings').data;
  if (!mail) return null;
  const isMailOff = payment.livemode && !mail.enabled;
  if (payment.payer?.email && !isMailOff) {
    return <Notice tone="good">{WORDS.reissuedMailed}</Notice>;
  }
  return <Notice>{isMailOff ? WORDS.reissuedNoMail : WORDS.reissuedNoAddress}</Notice>;
}
