import type { EventType } from '#libs/contracts';
import { buyerKeyBlob } from '#libs/domain/buyers';
import type { Json, Scope } from '#libs/kernel';
import { type FoundEvent, textIn } from '../log.js';

const CREATIONS: string[] = [
  'PaymentCreated',
  'SubscriptionCreated',
  'DeliveryCreated',
] satisfies EventType[];
const REQUESTED: EventType = 'ErasureRequested';
const COMPLETED: EventType = 'ErasureCompleted';

/** All that `KeyInventory` looks at. */
export const KEY_EVENTS = [...CREATIONS, REQUESTED, COMPLETED];

/** A buyer's key, and a stream that names it. */
export interface KeyUse {
  owner: Scope;
  id: string;
  blobKey: string;
  stream: string;
}

/** The key that a sale's first event names. */
export function keyUsedBy(event: FoundEvent | undefined): KeyUse | undefined {
  return event && CREATIONS.includes(event.type) ? useOf(event, event.data.buyerKeyId) : undefined;
}

/** The event is read raw, since it may be damaged. */
function useOf({ stream, data }: FoundEvent, keyId: Json | undefined): KeyUse | undefined {
  const id = textIn(keyId) ?? '';
  const owner = { merchantId: textIn(data.merchantId) ?? '', livemode: data.livemode === true };
  if (![id, owner.merchantId].every((part) => /^\w+$/.test(part))) return undefined;
  return { owner, id, blobKey: buyerKeyBlob(owner, id), stream };
}

/** Learns from the log which buyers' keys have to be stored, and which must not be. Those of a running erasure are neither. */
export class KeyInventory {
  readonly erased: KeyUse[] = [];
  private readonly used = new Map<string, KeyUse>();
  /** By the erasure's stream. */
  private readonly toErase = new Map<string, KeyUse[]>();

  get needed(): KeyUse[] {
    const released = new Set([...this.toErase.values()].flat().map(({ blobKey }) => blobKey));
    return [...this.used.values()].filter(({ blobKey }) => !released.has(blobKey));
  }

  /** Those of erasures too. A key may be there twice. */
  get named(): KeyUse[] {
    return [...this.used.values(), ...[...this.toErase.values()].flat()];
  }

  add(event: FoundEvent): void {
    const { type, stream, data } = event;
    const use = keyUsedBy(event);
    if (use && !this.used.has(use.blobKey)) this.used.set(use.blobKey, use);
    if (type === REQUESTED && Array.isArray(data.buyerKeyIds)) {
      this.toErase.set(
        stream,
        data.buyerKeyIds.flatMap((id) => useOf(event, id) ?? []),
      );
    }
    if (type === COMPLETED) this.erased.push(...(this.toErase.get(stream) ?? []));
  }
}
