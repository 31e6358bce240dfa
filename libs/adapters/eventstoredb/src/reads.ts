import {
  type RecordedEvent,
  type ResolvedEvent,
  StreamDeletedError,
  type StreamingRead,
  StreamNotFoundError,
} from '@eventstore/db-client';
import type { CallOptions, Client } from './client.js';

/** Each page has a deadline of its own, so a stream of any length can be read. */
export const PAGE_EVENTS = 500;

export async function readPage(
  client: Client,
  options: CallOptions,
  streamId: string,
  fromRevision: bigint,
): Promise<RecordedEvent[] | 'absent' | 'tombstoned'> {
  try {
    return await gather(
      client.readStream(streamId, { ...options, fromRevision, maxCount: PAGE_EVENTS }),
    );
  } catch (error) {
    if (error instanceof StreamNotFoundError) return 'absent';
    if (error instanceof StreamDeletedError) return 'tombstoned';
    throw error;
  }
}

/** Listens rather than iterates: the client can emit an error after an iterator has let go. */
function gather(read: StreamingRead<ResolvedEvent>): Promise<RecordedEvent[]> {
  return new Promise((resolve, reject) => {
    const events: RecordedEvent[] = [];
    read
      .on('data', ({ event }) => event && events.push(event))
      .on('error', reject)
      .on('end', () => resolve(events));
  });
}
