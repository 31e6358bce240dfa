// The thread behind `Writer`. Tests run this file uncompiled, so it imports only from Node.
import { DatabaseSync, type SQLInputValue, type StatementSync } from 'node:sqlite';
import {
  type MessagePort,
  parentPort,
  receiveMessageOnPort,
  workerData,
} from 'node:worker_threads';

export interface WriterSettings {
  path: string;
  pragmas: string;
}

/** One statement, run with each set of parameters. */
export interface Write {
  sql: string;
  rows: SQLInputValue[][];
  /** Stops at the first run that changes no row, and reports the row id of each run before it. */
  untilUnchanged?: true;
}

export type Request = { writes: Write[] } | { pragma: string } | { close: true };

/** For writes, the result has each one's row ids. */
export type Reply = { result: unknown } | { message: string; errcode?: number };

const { path, pragmas } = workerData as WriterSettings;
const port = parentPort as MessagePort;
const statements = new Map<string, StatementSync>();
let opened: DatabaseSync | undefined;

function connection(): DatabaseSync {
  if (opened) return opened;
  const database = new DatabaseSync(path);
  try {
    database.exec(pragmas);
  } catch (error) {
    database.close();
    throw error;
  }
  return (opened = database);
}

function prepared(sql: string): StatementSync {
  const statement = statements.get(sql) ?? connection().prepare(sql);
  statements.set(sql, statement);
  return statement;
}

function write({ sql, rows, untilUnchanged }: Write): number[] {
  const statement = prepared(sql);
  const ids: number[] = [];
  for (const row of rows) {
    const { changes, lastInsertRowid } = statement.run(...row);
    if (!untilUnchanged) continue;
    if (changes === 0) break;
    ids.push(Number(lastInsertRowid));
  }
  return ids;
}

function transact(groups: Write[][]): number[][][] {
  prepared('BEGIN IMMEDIATE').run();
  try {
    const results = groups.map((writes) => writes.map(write));
    prepared('COMMIT').run();
    return results;
  } finally {
    // After some failures, a full disk among them, SQLite has rolled back by itself.
    if (connection().isTransaction) connection().exec('ROLLBACK');
  }
}

/** Answers that many requests, in order. */
function answer(count: number, work: () => unknown[]): void {
  let replies: Reply[];
  try {
    replies = work().map((result) => ({ result }));
  } catch (error) {
    // An error's own fields do not cross to another thread.
    const { message, errcode } = error as Error & { errcode?: number };
    replies = Array.from({ length: count }, () => ({ message, errcode }));
  }
  port.postMessage(replies);
}

/** Group commit: all writes that arrived during the last sync share the next one. */
function serve(first: Request): void {
  const groups: Write[][] = [];
  let request: Request | undefined = first;
  while (request && 'writes' in request) {
    groups.push(request.writes);
    request = receiveMessageOnPort(port)?.message as Request | undefined;
  }
  if (groups.length > 0) answer(groups.length, () => transact(groups));
  if (!request) return;
  if ('pragma' in request) {
    const sql = `PRAGMA ${request.pragma}`;
    answer(1, () => [connection().prepare(sql).get()]);
  } else {
    opened?.close();
    port.close();
  }
}

port.on('message', serve);
