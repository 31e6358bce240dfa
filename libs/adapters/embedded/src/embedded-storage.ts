import { join, resolve } from 'node:path';
import { BLOB_FOLDERS, type BlobStore } from '#libs/blobs';
import type { Bus } from '#libs/bus';
import type { EventStore } from '#libs/event-store';
import type { Leases, RateLimiter, Timers, ViewStore } from '#libs/views';
import { FileBlobStore } from './blobs/file-blob-store.js';
import { RowBlobStore } from './blobs/row-blob-store.js';
import { SplitBlobStore } from './blobs/split-blob-store.js';
import { EVENTS_FORMAT } from './events/events-database.js';
import { SqliteEventStore } from './events/sqlite-event-store.js';
import { LogBus } from './log-bus.js';
import { openDatabase, openWriter } from './sqlite/open-database.js';
import { MemoryLeases } from './views/memory-leases.js';
import { SqliteRateLimiter } from './views/sqlite-rate-limiter.js';
import { SqliteTimers } from './views/sqlite-timers.js';
import { SqliteViewStore } from './views/sqlite-view-store.js';
import { openViewsDatabase, VIEWS_FORMAT } from './views/views-database.js';
import { WriteBehind } from './views/write-behind.js';

export const ACCESS_LOGS_FILE = 'access-logs.db';

export interface EmbeddedStorage {
  eventStore: EventStore;
  bus: Bus;
  views: ViewStore;
  timers: Timers;
  leases: Leases;
  rateLimiter: RateLimiter;
  blobs: BlobStore;
  /** Commits waiting appends, then closes the databases. Their ports answer `Unavailable` after. */
  close(): Promise<void>;
}

/** The caller holds `lockDataDir`: opening discards whatever another process had in hand. */
export async function openEmbeddedStorage(dataDir: string): Promise<EmbeddedStorage> {
  const folder = resolve(dataDir);
  await using opened = new AsyncDisposableStack();

  const eventsFile = join(folder, 'events.db');
  const eventsDatabase = opened.use(openDatabase(eventsFile, EVENTS_FORMAT));
  const eventStore = opened.use(
    new SqliteEventStore(eventsDatabase, openWriter(eventsFile, EVENTS_FORMAT)),
  );

  const head = await eventStore.head();
  const viewsFile = join(folder, 'views.db');
  const viewsReader = opened.use(openViewsDatabase(viewsFile, head));
  const viewsDatabase = opened.use(
    new WriteBehind(viewsReader, openWriter(viewsFile, VIEWS_FORMAT)),
  );
  const timers = new SqliteTimers(viewsDatabase);
  const leases = new MemoryLeases();
  const views = new SqliteViewStore(viewsDatabase, timers);

  const rateLimiter = new SqliteRateLimiter(viewsDatabase);
  const bus = new LogBus(eventStore, views);
  const blobs = new SplitBlobStore(
    BLOB_FOLDERS.accessLogs,
    opened.use(new RowBlobStore(join(folder, ACCESS_LOGS_FILE))),
    await FileBlobStore.open(join(folder, 'blobs')),
  );

  const kept = opened.move();
  const close = (): Promise<void> => kept.disposeAsync();
  return { eventStore, bus, views, timers, leases, rateLimiter, blobs, close };
}
