import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { OperatorError } from '#libs/kernel';
import { LOG_START, type Position } from '#libs/ports';
import { BUYER_KEYS_FILE } from './blobs/buyer-key-rows.js';
import { TEMP_FOLDER } from './blobs/file-blob-store.js';
import { ROW_FILES } from './blobs/row-files.js';
import type { Database } from './sqlite/database.js';

/** A first start creates `events.db` before any of these. Key files are no sign, as an operator may bring them. */
const MADE_LATER = ['events.db-wal', 'views.db', ...ROW_FILES];

const GOODS_IN_STORE = `
  SELECT 1 FROM events AS stored WHERE stream GLOB 'goods-*' AND type = 'GoodsStored' AND NOT EXISTS (
    SELECT 1 FROM events WHERE stream = stored.stream AND revision > stored.revision AND type = 'GoodsPurged')`;

const BUYER_KEY_IN_USE = `
  SELECT 1 FROM events AS created
  WHERE revision = 0 AND iif(json_valid(data), data ->> 'buyerKeyId', NULL) IS NOT NULL
    AND type GLOB '*Created'
    AND NOT EXISTS (SELECT 1 FROM events WHERE stream = created.stream AND type GLOB '*Erased')`;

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

/** Before the file is opened, which would create it, and new buyers' keys would go there. */
export function assertBuyerKeysAreThere(folder: string, events: Database): void {
  const path = join(folder, BUYER_KEYS_FILE);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.size || !events.prepare<object>(BUYER_KEY_IN_USE).get()) return;
  throw new OperatorError(
    `${path} is ${stats ? 'empty' : 'missing'}, but the event log has buyers whose data only its keys open. ` +
      'Put it back, or copy it from the latest backup. If it is lost, run `itpay accept-lost-keys`; ' +
      "those buyers' addresses, ids and metadata are then gone, as if they had been erased.",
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
