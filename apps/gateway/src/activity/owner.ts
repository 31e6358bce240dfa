import { isId } from '#libs/kernel';
import { categoryOfStream, type EventStore, HistoryMissing, type StoredEvent } from '#libs/ports';

export interface Owner {
  /** Unset for what concerns the installation. */
  merchantId?: string;
  /** Unset for what concerns both modes. */
  livemode?: boolean;
}

export type StreamReads = Pick<EventStore, 'read' | 'readLog'>;

const MODES: Partial<Record<string, boolean>> = { live: true, test: false };

/** Whose event it is. It decodes nothing, so it also works on a damaged stream. */
export async function ownerOf(event: StoredEvent, store: StreamReads): Promise<Owner> {
  const category = categoryOfStream(event.stream);
  const [prefix = '', mode = ''] = event.stream.slice(category.length + 1).split('.');
  if (!isId('m', prefix)) {
    const stated = statedIn(event);
    if (stated.merchantId !== undefined) return stated;
    const [first] = await eventsBefore(event, store, 1);
    return first ? statedIn(first) : {};
  }
  // Only live mode has channel accounts.
  const livemode = category === 'channels' || (MODES[mode] ?? (await modeOf(event, store)));
  return { merchantId: prefix, livemode };
}

/** Of a key's events, only the first says its mode. */
async function modeOf(event: StoredEvent, store: StreamReads): Promise<boolean | undefined> {
  const { keyId } = event.data;
  const { livemode } = statedIn(event);
  if (livemode !== undefined || keyId === undefined) return livemode;
  const earlier = await eventsBefore(event, store, event.revision);
  return statedIn(earlier.find(({ data }) => data.keyId === keyId) ?? event).livemode;
}

function statedIn({ data: { merchantId, livemode } }: StoredEvent): Owner {
  return {
    merchantId: typeof merchantId === 'string' ? merchantId : undefined,
    livemode: typeof livemode === 'boolean' ? livemode : undefined,
  };
}

/** The first so many events of its stream, or none if those were deleted. */
async function eventsBefore(
  { stream, revision, position }: StoredEvent,
  store: StreamReads,
  count: number,
): Promise<StoredEvent[]> {
  if (revision === 0) return [];
  try {
    const events = await store.read(stream, 0, count);
    if (events.length === count) return events;
    // A leader that lags also shows too little, but refuses this read.
    await store.readLog(position, { limit: 1 });
    return await store.read(stream, 0, count);
  } catch (error) {
    if (error instanceof HistoryMissing) return [];
    throw error;
  }
}
