import { isEmail } from 'class-validator';
import type { Personal } from '#libs/contracts';

function isAddress(value: unknown): value is string {
  return isEmail(value, { require_tld: false });
}

/** An address is the same in any case. An id is not. */
export function normalName(name: string): string {
  const trimmed = name.trim();
  return isAddress(trimmed) ? trimmed.toLowerCase() : trimmed;
}

/** What the buyer is known by: their address wherever it was given, or else one of their ids. */
export function buyerNameOf({ payer, metadata }: Personal): string | undefined {
  const address = [payer?.email, payer?.humanId, metadata?.email].find(isAddress);
  const name = address ?? payer?.humanId ?? payer?.agentId;
  return name === undefined ? undefined : normalName(name);
}
