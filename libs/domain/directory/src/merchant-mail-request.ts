import { type EventOf, type MerchantMailFacts, sealedAs } from '#libs/contracts';
import { newId, type Scope, scopeOf } from '#libs/kernel';
import type { Sealer } from '#libs/runtime/secrets';

/** A mail to the merchant's own address, to go in the same append as its cause. */
export function requestMerchantMail(
  keyring: Sealer,
  owner: Scope,
  facts: MerchantMailFacts,
): EventOf<'MailRequested'> {
  return {
    type: 'MailRequested',
    ...scopeOf(owner),
    mailId: newId('mail'),
    kind: facts.kind,
    serviceId: '',
    buyerKeyId: '',
    sealedBody: keyring.seal(JSON.stringify(facts), sealedAs('mail-body', owner)),
  };
}
