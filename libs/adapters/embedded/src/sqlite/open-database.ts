import { DatabaseSync } from 'node:sqlite';
import { OperatorError, Unavailable } from '#libs/kernel';
import { ensurePrivateFile } from '../private-files.js';
import { isSystemError } from '../system-errors.js';
import { Database } from './database.js';
import { isDamaged, isStorageFailure } from './result-codes.js';
import { Writer } from './writer.js';

export interface DatabaseFormat {
  /** What `Unavailable` calls this database. */
  dependency: string;
  synchronous: 'FULL' | 'NORMAL';
  overwritesDeleted?: boolean;
  /** Only ever added to: a file's `user_version` is the number of these that it has had. */
  migrations: readonly string[];
  /** What the operator can do about a damaged file, as a sentence. */
  remedy: string;
}

/** Only an outside tool can hold the write lock, and all other writes wait meanwhile. */
const BUSY_WAIT_MS = 250;

/** A long outside read, such as a backup, makes the WAL grow. It is cut back to this afterwards. */
const WAL_KEPT_BYTES = 64 * 1024 * 1024;

const CACHE_KIB = 16 * 1024;

/** A longer WAL copies a busy page into the database less often. */
const WAL_PAGES = 4000;

/** Opens or creates the file and brings it to the current format. */
export function openDatabase(path: string, format: DatabaseFormat): Database {
  let connection: DatabaseSync | undefined;
  try {
    ensurePrivateFile(path);
    connection = new DatabaseSync(path, { timeout: BUSY_WAIT_MS });
    const version = supportedVersion(connection, path, format);
    connection.exec(pragmasFor(format));
    for (const [index, migration] of format.migrations.entries()) {
      if (index < version) continue;
      connection.exec(`BEGIN IMMEDIATE; ${migration}; PRAGMA user_version = ${index + 1}; COMMIT`);
    }
    return new Database(connection, format.dependency);
  } catch (error) {
    connection?.close();
    throw explain(error, path, format);
  }
}

/** For a file that `openDatabase` has opened, whose own connection then only reads. */
export function openWriter(path: string, format: DatabaseFormat): Writer {
  return new Writer({ path, pragmas: pragmasFor(format) }, format.dependency);
}

function pragmasFor({ synchronous, overwritesDeleted = false }: DatabaseFormat): string {
  return `
    PRAGMA busy_timeout = ${BUSY_WAIT_MS};
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = ${synchronous};
    PRAGMA secure_delete = ${String(overwritesDeleted)};
    PRAGMA journal_size_limit = ${WAL_KEPT_BYTES};
    PRAGMA temp_store = MEMORY;
    PRAGMA cache_size = -${CACHE_KIB};
    PRAGMA wal_autocheckpoint = ${WAL_PAGES};
  `;
}

export function supportedVersion(
  connection: DatabaseSync,
  path: string,
  format: DatabaseFormat,
): number {
  const version = Number(connection.prepare('PRAGMA user_version').get()?.user_version);
  if (version <= format.migrations.length) return version;
  throw new OperatorError(
    `${path} was written by a newer version of the gateway: its format is ${version}, and this ` +
      `version reads up to ${format.migrations.length}. Upgrade the gateway.`,
  );
}

function explain(error: unknown, path: string, format: DatabaseFormat): unknown {
  if (isDamaged(error)) {
    return new OperatorError(`${path} is damaged. ${format.remedy}`, { cause: error });
  }
  if (isStorageFailure(error) || isSystemError(error)) {
    return new Unavailable(format.dependency, { cause: error });
  }
  return error;
}
