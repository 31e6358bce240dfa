import { beforeEach, describe, expect, it } from 'vitest';
import { type EventStore, HistoryMissing, NO_STREAM } from '#libs/ports';
import { type StreamAdmin, streamAdmin } from '#testing/local-servers';
import { follow, newEvents, openStore, useServer } from './store.fixtures.js';

const server = useServer();
const [deleted, truncated] = (['deleted', 'truncated'] as const).map(
  (reason) => new HistoryMissing('stream', reason),
);

let store: EventStore;
let admin: StreamAdmin;
let name: string;

beforeEach(async () => {
  const opened = openStore(server.url);
  [store, admin, name] = [opened.store, streamAdmin(server.url), `${opened.namespace}.stream`];
  await store.append('stream', NO_STREAM, newEvents(3));
});

describe('a stream that an administrator has', () => {
  it('tombstoned can be neither read nor written, and the log goes on', async () => {
    await admin.tombstone(name);

    await expect(store.read('stream', 0)).rejects.toThrow(deleted);
    await expect(store.read('stream', 3)).rejects.toThrow(deleted);
    await expect(store.append('stream', 2, newEvents(1))).rejects.toThrow(deleted);
    await expect(store.append('stream', NO_STREAM, newEvents(1))).rejects.toThrow(deleted);
    const { events } = follow(store);
    await expect.poll(() => events).toHaveLength(3);
    expect(await store.head()).toBe(events[2]!.position);
  });

  it('soft-deleted cannot be begun anew', async () => {
    await admin.softDelete(name);
    expect(await store.read('stream', 2)).toEqual([]);

    await expect(store.append('stream', NO_STREAM, newEvents(1))).rejects.toThrow(deleted);
    await expect(store.read('stream', 0)).rejects.toThrow(truncated);
  });

  it.each([{ truncateBefore: 1 }, { truncateBefore: 3 }, { maxCount: 2 }, { maxAge: 1 }])(
    'given %o is not read as if it were whole',
    async (metadata) => {
      await admin.setMetadata(name, metadata);

      await expect.poll(() => store.read('stream', 0).catch((error) => error)).toEqual(truncated);
    },
  );
});
