import type { ServiceTerms } from './manifest.state.js';

export const EMAIL_COLLECTIONS = ['required', 'optional', 'off'] as const;

export type EmailCollection = (typeof EMAIL_COLLECTIONS)[number];

const DEFAULT_REISSUES = 3;

/** Whether the payment link's page asks for the buyer's address. */
export function emailCollectionOf(terms: Pick<ServiceTerms, 'collectEmail'>): EmailCollection {
  return EMAIL_COLLECTIONS.find((choice) => choice === terms.collectEmail) ?? 'optional';
}

/** How many times a buyer may get a new link for one delivery without the merchant. */
export function reissuesOf(terms: Pick<ServiceTerms, 'reissues'>): number {
  return terms.reissues ?? DEFAULT_REISSUES;
}
