import {
  type EventOf,
  type MailBody,
  type MailFacts,
  type Personal,
  sealedAs,
  type SealedPersonal,
} from '#libs/contracts';
import { newId, type Scope, scopeOf } from '#libs/kernel';
import type { BuyerKey } from './buyer-key.js';

/** A payment or a subscription, as stored. */
export interface MailSubject extends Scope, Personal, SealedPersonal {
  serviceId: string;
  paymentIntentId?: string;
  subscriptionId?: string;
}

/** To go in the same append as its cause. It is empty if the buyer gave no address, or was erased. */
export function requestMail(
  key: BuyerKey,
  about: MailSubject,
  facts: MailFacts,
): EventOf<'MailRequested'>[] {
  const { payer } = key.reveal(about);
  if (key.id === undefined || key.isErased || payer?.email === undefined) return [];
  const { serviceId, paymentIntentId, subscriptionId } = about;
  const body: MailBody = { ...facts, to: payer.email, locale: payer.locale };
  return [
    {
      type: 'MailRequested',
      ...scopeOf(about),
      mailId: newId('mail'),
      kind: facts.kind,
      serviceId,
      paymentIntentId,
      subscriptionId,
      buyerKeyId: key.id,
      sealedBody: key.seal(JSON.stringify(body), sealedAs('mail-body', about)),
    },
  ];
}
