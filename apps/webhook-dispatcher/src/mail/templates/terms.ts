import type { MerchantMailFacts, TermsInEffect } from '#libs/contracts';
import type { MerchantContent } from './letter.js';

const TERMS: Record<string, (terms: TermsInEffect) => string> = {
  Fee: ({ feePercent }) => `${feePercent}%`,
  'Live payments land with': ({ fundsHeldBy }) =>
    fundsHeldBy === 'merchant' ? 'you' : 'the operator',
  'New deliveries a minute': ({ deliveriesPerMinute }) => deliveriesPerMinute.toLocaleString('en'),
  'Storage quota': ({ storageBytes }) =>
    storageBytes === undefined
      ? 'none'
      : `${(storageBytes / 1e9).toLocaleString('en', { maximumSignificantDigits: 6 })} GB`,
};

export function termsContent({
  before,
  after,
}: MerchantMailFacts & { kind: 'terms' }): MerchantContent {
  return {
    subject: 'Your terms have changed',
    title: 'The operator has changed your terms',
    text: 'They apply from now on. Earlier payments and their refunds keep the terms that they were made under.',
    action: 'See your terms',
    rows: Object.entries(TERMS).map(([name, describe]) => {
      const [was, is] = [describe(before), describe(after)];
      return [name, was === is ? is : `${is} (was ${was})`];
    }),
    footnote: "For questions about them, ask the gateway's operator.",
  };
}
