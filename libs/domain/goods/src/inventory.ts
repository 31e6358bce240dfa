import {
  decodeEvent,
  type EventIn,
  type EventType,
  type KeySegment,
  payloadOf,
  streamId,
  UnreadableEvent,
  withSegment,
} from '#libs/contracts';
import { existing } from '#libs/kernel';
import { BLOB_FOLDERS, type StoredEvent } from '#libs/ports';
import type { StoredGoods } from './checked-blobs.js';

export const INVENTORY_EVENTS: EventType[] = [
  'MerchantCreated',
  'GoodsStored',
  'GoodsPurged',
  'PreparationStarted',
  'PreparationCompleted',
  'PreparationFailed',
  'PreparationReleased',
  'PoolKeysAdded',
  'PoolDeleted',
];

export interface NeededBlob extends StoredGoods {
  /** The `goods`, `preparation` or `stock` stream that needs it. */
  stream: string;
}

/** The goods, payloads and pools' keys that a log needs, from its events alone. */
export class Inventory {
  private readonly byStream = new Map<string, NeededBlob>();
  private readonly segmentsByStream = new Map<string, KeySegment[]>();
  private readonly merchants = new Set<string>();
  private readonly beingPrepared = new Set<string>();
  /** Merchants and deliveries with an event that cannot be read, which may have claimed any of their blobs. */
  private readonly inDoubt = new Set<string>();

  get needed(): NeededBlob[] {
    const ofPools = [...this.segmentsByStream].flatMap(([stream, segments]) =>
      segments.map(({ blobKey, size, checksum }) => ({ stream, blobKey, size, checksum })),
    );
    return [...this.byStream.values(), ...ofPools];
  }

  /** Takes any event, in the log's order. */
  add(stored: Pick<StoredEvent, 'stream' | 'type' | 'data'>): void {
    if (!INVENTORY_EVENTS.includes(stored.type as EventType)) return;
    try {
      this.apply(stored);
    } catch (error) {
      if (!(error instanceof UnreadableEvent)) throw error;
      this.inDoubt.add(stored.stream.split(/[-.]/)[1] ?? '');
    }
  }

  private apply(stored: Pick<StoredEvent, 'stream' | 'type' | 'data'>): void {
    const { stream } = stored;
    const event = decodeEvent(stored);
    if (event.type === 'MerchantCreated') {
      this.merchants.add(event.merchantId);
    } else if (event.type === 'GoodsStored') {
      const checksum = stream.slice(stream.lastIndexOf('.') + 1);
      this.byStream.set(stream, { stream, blobKey: event.blobKey, size: event.size, checksum });
    } else if (event.type === 'GoodsPurged') {
      this.byStream.delete(stream);
    } else if (event.type === 'PoolKeysAdded') {
      const segments = this.segmentsByStream.get(stream) ?? [];
      this.segmentsByStream.set(stream, withSegment(segments, existing(event.segment)));
    } else if (event.type === 'PoolDeleted') {
      this.segmentsByStream.delete(stream);
    } else {
      this.addToPreparation(stream, event as EventIn<'preparation'>);
    }
  }

  /**
   * Of those keys of goods, payloads, their tables and pools' segments, the ones that nothing needs or is about to.
   * Those of unknown merchants are left out: storage may be shared, or the log may be the wrong one.
   */
  orphansAmong(keys: string[]): string[] {
    const needed = new Set(this.needed.map(({ blobKey }) => blobKey));
    return keys.filter((key) => {
      const blobKey = key.replace(`${BLOB_FOLDERS.checksums}/`, '');
      const [, merchantId = '', , deliveryId = ''] = blobKey.split(/[/.]/);
      return (
        this.merchants.has(merchantId) &&
        !needed.has(blobKey) &&
        !this.beingPrepared.has(deliveryId) &&
        !this.inDoubt.has(merchantId) &&
        !this.inDoubt.has(deliveryId)
      );
    });
  }

  private addToPreparation(stream: string, event: EventIn<'preparation'>): void {
    const deliveryId = streamId('preparation', stream) ?? '';
    if (event.type === 'PreparationStarted') this.beingPrepared.add(deliveryId);
    else this.beingPrepared.delete(deliveryId);
    const stored = event.type === 'PreparationCompleted' && payloadOf(event);
    if (stored) this.byStream.set(stream, { stream, ...stored });
    else this.byStream.delete(stream);
  }
}
