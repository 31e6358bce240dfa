import type { JsonObject } from '#libs/kernel';
import type { Payer } from './catalogue.js';

/** What a payment, a subscription or a delivery knows of its buyer. */
export interface Personal {
  payer?: Payer;
  metadata?: JsonObject;
}

/** Takes the place of `Personal` in events and states, once the buyer is named. */
export interface SealedPersonal {
  buyerKeyId?: string;
  sealedPersonal?: string;
  searchTerms?: string;
}

/** What an erasure lays over a state. */
export const NOTHING_PERSONAL = {
  payer: undefined,
  metadata: undefined,
  buyerKeyId: undefined,
  sealedPersonal: undefined,
  searchTerms: undefined,
} satisfies Personal & SealedPersonal;

/** Both forms, without whatever else the object carries. */
export function personalOf(holder: Personal & SealedPersonal): Personal & SealedPersonal {
  const { payer, metadata, buyerKeyId, sealedPersonal, searchTerms } = holder;
  return { payer, metadata, buyerKeyId, sealedPersonal, searchTerms };
}
