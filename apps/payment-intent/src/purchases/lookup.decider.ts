import { type EventIn, type FieldsOf, foldOf } from '#libs/contracts';
import { DAY_MS, existing, timestamp } from '#libs/kernel';

export const LINK_LIFETIME_MS = DAY_MS;

export type LookupEvent = EventIn<'lookup'>;

/** One request for the purchases of an address, and what its link shows. */
export interface Lookup extends FieldsOf<'LookupRequested'> {
  found?: FieldsOf<'LookupCompleted'>;
}

export const LOOKUP_FOLD = foldOf('lookup', evolve);

function evolve(lookup: Lookup | undefined, event: LookupEvent): Lookup {
  if (event.type === 'MailRequested') return existing(lookup);
  if (event.type === 'LookupCompleted') {
    const { type, ...found } = event;
    return { ...existing(lookup), found };
  }
  const { type, ...request } = event;
  return request;
}

export function isOpen({ buyerKeyIds, found }: Lookup): boolean {
  return buyerKeyIds.length > 0 && !found;
}

/** Only someone who has bought is mailed, so a stranger cannot write to any address they like. */
export function complete(
  lookup: Lookup,
  paymentIntentIds: string[],
  mail: (expiresAt: string) => LookupEvent[],
  now: number,
): LookupEvent[] {
  if (!isOpen(lookup)) return [];
  const expiresAt = timestamp(now + LINK_LIFETIME_MS);
  const completed: LookupEvent = { type: 'LookupCompleted', paymentIntentIds, expiresAt };
  return paymentIntentIds.length > 0 ? [completed, ...mail(expiresAt)] : [completed];
}
