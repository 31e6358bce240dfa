import type { EventType } from '#libs/contracts';
import { buyerKeyBlob } from '#libs/domain/buyers';
import type { Scope } from '#libs/kernel';
import { type FoundEvent, textIn } from '../log.js';

const CREATIONS: string[] = [
  'PaymentCreated',
  'SubscriptionCreated',
  'DeliveryCreated',
] satisfies EventType[];
const ERASURES: string[] = [
  'PayerErased',
  'SubscriberErased',
  'RecipientErased',
] satisfies EventType[];

/** All that `KeyInventory` looks at. */
export const KEY_EVENTS = [...CREATIONS, ...ERASURES];

export type StreamSource = (stream: string) => FoundEvent[] | Promise<FoundEvent[]>;

/** A buyer's key, and a stream that is sealed under it. */
export interface KeyUse {
  owner: Scope;
  id: string;
  blobKey: string;
  stream: string;
}

export function isErasure({ type }: FoundEvent): boolean {
  return ERASURES.includes(type);
}

/** The key that a stream's first event names. It is read raw, since it may be damaged. */
export function keyUsedBy(event: FoundEvent | undefined): KeyUse | undefined {
  if (!event || !CREATIONS.includes(event.type)) return undefined;
  const { stream, data } = event;
  const id = textIn(data.buyerKeyId) ?? '';
  const owner = { merchantId: textIn(data.merchantId) ?? '', livemode: data.livemode === true };
  if (![id, owner.merchantId].every((part) => /^\w+$/.test(part))) return undefined;
  return { owner, id, blobKey: buyerKeyBlob(owner, id), stream };
}

/** Learns from the log which buyers' keys have to be in the blob store, and which must not be. */
export class KeyInventory {
  private readonly used = new Map<string, KeyUse>();
  private readonly erasedStreams: string[] = [];

  add(event: FoundEvent): void {
    if (isErasure(event)) this.erasedStreams.push(event.stream);
    const use = keyUsedBy(event);
    if (use && !this.used.has(use.blobKey)) this.used.set(use.blobKey, use);
  }

  /** An erasure does not name its key, so the streams that have one are read again. */
  async list(read: StreamSource): Promise<{ needed: KeyUse[]; erased: KeyUse[] }> {
    const erased = new Map<string, KeyUse>();
    for (const stream of this.erasedStreams) {
      const use = keyUsedBy((await read(stream))[0]);
      if (use && !erased.has(use.blobKey)) erased.set(use.blobKey, use);
    }
    const needed = [...this.used.values()].filter(({ blobKey }) => !erased.has(blobKey));
    return { needed, erased: [...erased.values()] };
  }
}
