import { join, resolve } from 'node:path';
import type { Logger } from '#libs/kernel';
import { LOG_START, type Ports } from '#libs/ports';
import { FileBlobStore } from './blobs/file-blob-store.js';
import { withRowFiles } from './blobs/row-files.js';
import { EVENTS_FORMAT } from './events/events-database.js';
import { SqliteEventStore } from './events/sqlite-event-store.js';
import {
  assertBuyerKeysAreThere,
  assertGoodsAreThere,
  assertLogIsNew,
  assertLogIsThere,
} from './folder-checks.js';
import { LogBus } from './log-bus.js';
import { openDatabase, openWriter } from './sqlite/open-database.js';
import { MemoryLeases } from './views/memory-leases.js';
import { ViewsFile } from './views/views-file.js';

export interface EmbeddedStorage extends Ports {
  /** Reads all of `views.db`, and empties it if it is damaged. */
  checkViews: () => Promise<void>;
  /** Commits waiting appends, then closes the databases. Their ports answer `Unavailable` after. */
  close(): Promise<void>;
}

export interface FolderChecks {
  mayLackBuyerKeys?: boolean;
}

/** The caller holds `lockDataDir`: opening discards whatever another process had in hand. */
export async function openEmbeddedStorage(
  dataDir: string,
  logger?: Logger,
  { mayLackBuyerKeys }: FolderChecks = {},
): Promise<EmbeddedStorage> {
  const folder = resolve(dataDir);
  assertLogIsThere(folder);
  await using opened = new AsyncDisposableStack();

  const eventsFile = join(folder, 'events.db');
  const eventsDatabase = opened.use(openDatabase(eventsFile, EVENTS_FORMAT));
  const eventStore = opened.use(
    new SqliteEventStore(eventsDatabase, openWriter(eventsFile, EVENTS_FORMAT)),
  );

  const viewsFile = opened.use(new ViewsFile(join(folder, 'views.db'), logger));
  const head = await eventStore.head();
  if (head === LOG_START) assertLogIsNew(folder, viewsFile.reached);
  assertGoodsAreThere(folder, eventsDatabase);
  if (!mayLackBuyerKeys) assertBuyerKeysAreThere(folder, eventsDatabase);
  await viewsFile.emptyIfAheadOf(head);

  const { views, timers, rateLimiter } = viewsFile;
  const leases = new MemoryLeases();
  const bus = new LogBus(eventStore, views);
  const files = await FileBlobStore.open(join(folder, 'blobs'));
  const blobs = opened.use(await withRowFiles(files, folder));

  const kept = opened.move();
  const close = (): Promise<void> => kept.disposeAsync();
  const checkViews = (): Promise<void> => viewsFile.check();
  return { eventStore, bus, views, timers, leases, rateLimiter, blobs, checkViews, close };
}
