import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { OperatorError } from '#libs/kernel';
import { LOG_START, type Position } from '#libs/ports';
import { TEMP_FOLDER } from './blobs/file-blob-store.js';
import type { Database } from './sqlite/database.js';

/** A first start creates `events.db` before any of these. Key files are no sign, as an operator may bring them. */
const MADE_LATER = ['events.db-wal', 'views.db', 'access-logs.db'];

const GOODS_IN_STORE = `
  SELECT 1 FROM events AS stored WHERE stream GLOB 'goods-*' AND type = 'GoodsStored' AND NOT EXISTS (
    SELECT 1 FROM events WHERE stream = stored.stream AND revision > stored.revision AND type = 'GoodsPurged')`;

/** Before the log is opened, which would create it and discard its WAL. */
export function assertLogIsThere(folder: string): void {
  const stats = statSync(join(folder, 'events.db'), { throwIfNoEntry: false });
  if (stats && stats.size > 0) return;
  const others = MADE_LATER.filter((name) => existsSync(join(folder, name)));
  if (hasBlobs(folder)) others.push('blobs');
  if (others.length > 0) throw logLost(folder, stats ? 'empty' : 'missing', others);
}

/** For a log with no events. `viewsReached` is the furthest that any reader of the log has come. */
export function assertLogIsNew(folder: string, viewsReached: Position): void {
  const others = viewsReached === LOG_START ? [] : ['views.db'];
  if (hasBlobs(folder)) others.push('blobs');
  if (others.length > 0) throw logLost(folder, 'empty', others);
}

/** A folder that has ever served is not empty, so this is a volume that is not mounted, or a partial copy. */
export function assertGoodsAreThere(folder: string, events: Database): void {
  if (entriesOfBlobs(folder).length > 0 || !events.prepare<object>(GOODS_IN_STORE).get()) return;
  const blobs = join(folder, 'blobs');
  throw new OperatorError(
    `${blobs} is missing or empty, but the event log has goods in it. Mount or restore that folder. ` +
      `If it is lost, create ${join(blobs, 'goods')}; merchants then have to upload their files again.`,
  );
}

function logLost(folder: string, how: string, others: string[]): OperatorError {
  return new OperatorError(
    `${join(folder, 'events.db')} is ${how}, but the folder has served before: it holds ${others.join(', ')}. ` +
      'That file is the only record of merchants, payments and deliveries. Put it back, or run `itpay restore` ' +
      'into an empty folder. To start afresh, set ITPAY_DATA_DIR to an empty folder.',
  );
}

function hasBlobs(folder: string): boolean {
  return entriesOfBlobs(folder).some((name) => name !== TEMP_FOLDER);
}

function entriesOfBlobs(folder: string): string[] {
  const blobs = join(folder, 'blobs');
  // A fresh volume has this one.
  return existsSync(blobs) ? readdirSync(blobs).filter((name) => name !== 'lost+found') : [];
}
