import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { setImmediate } from 'node:timers/promises';
import {
  isJsonObject,
  type JsonObject,
  messageOf,
  OperatorError,
  tryParseJson,
} from '#libs/kernel';
import {
  type BlobStore,
  type EventStore,
  LOG_START,
  type Position,
  type StoredEvent,
  type ViewStore,
} from '#libs/ports';
import { BUYER_KEYS_FILE } from './blobs/buyer-key-rows.js';
import { RowReader } from './blobs/row-reader.js';
import { decodeEvent, type EventRow, positionOf, sequenceOf } from './events/event-rows.js';
import { EVENTS_FORMAT } from './events/events-database.js';
import { assertBuyerKeysAreThere, assertGoodsAreThere } from './folder-checks.js';
import { Database } from './sqlite/database.js';
import { supportedVersion } from './sqlite/open-database.js';

const BATCH_EVENTS = 256;

export interface ReadOnlyStorage extends Disposable {
  /** A subscription ends where the log does. */
  eventStore: Pick<EventStore, 'head' | 'read' | 'subscribe'>;
  /** Absent from a backup, and from a folder that has not served since it was restored. */
  views?: Pick<ViewStore, 'checkpoint' | 'get'>;
}

/**
 * Reads a data folder without its lock, so a gateway may be running. Each read is short, which lets
 * that gateway keep its WAL small.
 */
export function openReadOnly(dataDir: string, { mayLackViews = false } = {}): ReadOnlyStorage {
  using opened = new DisposableStack();
  const eventStore = open(opened, join(dataDir, 'events.db'), 'event store', eventReader);
  const viewsFile = join(dataDir, 'views.db');
  let views: ReadOnlyStorage['views'];
  try {
    if (existsSync(viewsFile)) views = open(opened, viewsFile, 'view store', viewReader);
  } catch (error) {
    // A start replaces a damaged one.
    if (!mayLackViews) throw error;
  }
  const kept = opened.move();
  return { eventStore, views, [Symbol.dispose]: () => kept.dispose() };
}

/** What a start demands of a folder that has a log, checked without its lock. */
export function assertFolderIsWhole(dataDir: string): void {
  const path = join(dataDir, 'events.db');
  using connection = new DatabaseSync(path, { readOnly: true, timeout: 10_000 });
  supportedVersion(connection, path, EVENTS_FORMAT);
  const events = new Database(connection, EVENTS_FORMAT.dependency);
  assertGoodsAreThere(dataDir, events);
  assertBuyerKeysAreThere(dataDir, events);
}

/** The `buyers/` of a data folder or a backup, as `openReadOnly` reads. Undefined if it has no such file. */
export function readBuyerKeys(folder: string): (BlobStore & Disposable) | undefined {
  const path = join(folder, BUYER_KEYS_FILE);
  if (!statSync(path, { throwIfNoEntry: false })?.size) return undefined;
  using opened = new DisposableStack();
  const rows = open(opened, path, 'blob store', (database) => new RowReader(database));
  const kept = opened.move();
  return Object.assign(rows, { [Symbol.dispose]: () => kept.dispose() });
}

function open<Reader>(
  opened: DisposableStack,
  path: string,
  dependency: string,
  readerOf: (database: Database) => Reader,
): Reader {
  try {
    const connection = opened.use(new DatabaseSync(path, { readOnly: true, timeout: 10_000 }));
    return readerOf(new Database(connection, dependency));
  } catch (error) {
    throw new OperatorError(`${path} cannot be read: ${messageOf(error)}`);
  }
}

function eventReader(database: Database): ReadOnlyStorage['eventStore'] {
  const last = database.prepare<{ sequence: number | null }>(
    'SELECT max(sequence) AS sequence FROM events',
  );
  const ofStream = database.prepare<EventRow>(
    'SELECT * FROM events WHERE stream = ? AND revision >= ? ORDER BY revision LIMIT ?',
  );
  const following = database.prepare<EventRow>(
    `SELECT * FROM events WHERE sequence > ? ORDER BY sequence LIMIT ${BATCH_EVENTS}`,
  );
  return {
    head: () => database.attempt(() => positionOf(last.get()?.sequence ?? 0)),
    read: (stream, from, limit = Number.MAX_SAFE_INTEGER) =>
      database.attempt(() => ofStream.all(stream, from, limit).map(eventOf)),
    async *subscribe(after: Position): AsyncIterable<StoredEvent[]> {
      // A row put in below sequence 1 would count in its stream, so it has to be seen here too.
      let sequence: number | undefined = after === LOG_START ? -Infinity : sequenceOf(after);
      while (sequence !== undefined) {
        const from: number = sequence;
        const rows = await database.attempt(() => following.all(from));
        if (rows.length > 0) yield rows.map(eventOf);
        sequence = rows.at(-1)?.sequence;
        await setImmediate();
      }
    },
  };
}

function viewReader(database: Database): ReadOnlyStorage['views'] {
  const checkpoint = database.prepare<{ position: Position }>(
    'SELECT position FROM checkpoints WHERE projection = ?',
  );
  const document = database.prepare<{ value: string }>(
    'SELECT value FROM documents WHERE projection = ? AND key = ?',
  );
  return {
    checkpoint: (name) => database.attempt(() => checkpoint.get(name)?.position ?? LOG_START),
    get: (name, keys) =>
      database.attempt(() =>
        keys.map((key) => {
          const row = document.get(name, key);
          return row && (objectIn(row.value) ?? {});
        }),
      ),
  };
}

function eventOf(row: EventRow): StoredEvent {
  return decodeEvent({ ...row, sequence: Math.max(0, row.sequence) });
}

function objectIn(text: string): JsonObject | undefined {
  const value = tryParseJson(text);
  return isJsonObject(value) ? value : undefined;
}
