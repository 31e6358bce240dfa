import type { Delivery } from '#libs/contracts';
import { type BuyerKey, marksErasure } from '#libs/domain/buyers';
import { type KeyUse, keyUsedBy } from '../buyers/key-inventory.js';
import type { History } from './locate.js';

/** What can be shown of a stream's buyer. `sealed` is for a reader who has no keys. */
export type ReplayedBuyer =
  { status: 'shown'; key: BuyerKey } | { status: 'sealed' | 'erased' | 'key_missing' };

/** Resolves undefined if the keys are out of reach. */
export type KeyFinder = (use: KeyUse) => Promise<BuyerKey | undefined>;

/** Undefined if the stream names no buyer's key. After an erasure, a key that is back is not used. */
export async function buyerOf(
  { events }: History,
  findKey?: KeyFinder,
): Promise<ReplayedBuyer | undefined> {
  const use = keyUsedBy(events[0]);
  if (!use) return undefined;
  if (events.some(marksErasure)) return { status: 'erased' };
  const key = await findKey?.(use);
  if (!key) return { status: 'sealed' };
  return key.isErased ? { status: 'key_missing' } : { status: 'shown', key };
}

/** An event's data or a state, with the payer, metadata and custom fields in their places. */
export function withBuyer(value: object, buyer: ReplayedBuyer | undefined): object {
  if (!buyer || !('sealedPersonal' in value) || value.sealedPersonal === undefined) return value;
  if (buyer.status === 'erased') return { ...value, sealedPersonal: '[erased]' };
  if (buyer.status !== 'shown') return value;
  const holder = value as Delivery;
  const revealed = 'items' in value ? buyer.key.revealDelivery(holder) : buyer.key.reveal(holder);
  return { ...revealed, sealedPersonal: undefined };
}
