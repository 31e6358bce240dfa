import { DatabaseSync, type SQLInputValue, type StatementSync } from 'node:sqlite';
import { type Entry, entryHash, extendLogHash, isCoverable } from '../checkpoints/checkpoint.js';
import { type EventName, type FoundEvent, textIn } from '../log.js';

/** What is remembered of an event that was found. */
export interface IndexedEvent extends EventName {
  /** Counts every event from 1. */
  place: number;
  id: string;
  type: string;
  hash: string;
  previousHash: string | null;
  recordedAt: string | null;
  /** The hash of the log up to here, for an event that checkpoints cover. */
  logHash: string | null;
}

/** A checkpoint's entry, with the event that has its name, if there is one. */
export interface MatchedEntry extends Entry {
  checkpoint: number;
  place: number | null;
  foundHash: string | null;
}

const TABLES = `
  CREATE TABLE seen (
    place INTEGER PRIMARY KEY, ordinal INTEGER UNIQUE, stream TEXT, revision INTEGER, id TEXT,
    type TEXT, hash TEXT, previousHash TEXT, recordedAt TEXT, logHash TEXT);
  CREATE INDEX seen_by_name ON seen (stream, revision);
  CREATE TABLE signed (checkpoint INTEGER, stream TEXT, revision INTEGER, hash TEXT);
  CREATE INDEX signed_by_name ON signed (stream, revision);
  CREATE TABLE notes (topic TEXT, key ANY, value TEXT, PRIMARY KEY (topic, key)) STRICT`;

/** One audit's working notes, in a temporary file, so that memory does not grow with the log. */
export class LogIndex implements Disposable {
  /** All events so far, and those of them that checkpoints cover or will. */
  readonly counts = { events: 0, coverable: 0 };
  private logHash = '';
  private readonly database = new DatabaseSync('');
  private readonly statements = new Map<string, StatementSync>();

  constructor() {
    this.database.exec(`PRAGMA journal_mode = OFF; PRAGMA cache_size = -32000; ${TABLES}; BEGIN`);
  }

  add(event: FoundEvent, hash: string): IndexedEvent {
    const { stream, revision, id, type, metadata } = event;
    const place = ++this.counts.events;
    const ordinal = isCoverable(event) ? ++this.counts.coverable : null;
    const logHash = ordinal ? (this.logHash = extendLogHash(this.logHash, hash)) : null;
    const previousHash = textIn(metadata.previousHash) ?? null;
    const recordedAt = textIn(metadata.recordedAt) ?? null;
    this.statement('INSERT INTO seen VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)').run(
      ...[place, ordinal, stream, revision, id, type, hash, previousHash, recordedAt, logHash],
    );
    return { place, stream, revision, id, type, hash, previousHash, recordedAt, logHash };
  }

  find({ stream, revision }: EventName): IndexedEvent | undefined {
    return this.seen('stream = ? AND revision = ?', stream, revision);
  }

  /** The nth of the events that checkpoints cover. */
  nth(ordinal: number): IndexedEvent | undefined {
    return this.seen('ordinal = ?', ordinal);
  }

  /** Whether that hash is what the event, or one appended together with it, follows from. */
  appendFollows({ stream, revision, recordedAt }: IndexedEvent, hash: string): boolean {
    const where = 'stream = ? AND revision <= ? AND recordedAt = ? AND previousHash = ?';
    return this.seen(where, stream, revision, recordedAt, hash) !== undefined;
  }

  /** Stream by stream, each in the order of its revisions. */
  byStream(): Iterable<IndexedEvent> {
    return this.rows('SELECT * FROM seen ORDER BY stream, revision, place');
  }

  *streamsStarting(prefix: string): Generator<string> {
    const sql = 'SELECT DISTINCT stream FROM seen WHERE stream > ? AND stream < ?';
    for (const { stream } of this.rows<EventName>(sql, prefix, `${prefix}\u{10ffff}`)) yield stream;
  }

  sign(checkpoint: number, { stream, revision, hash }: Entry): void {
    this.statement('INSERT INTO signed VALUES (?, ?, ?, ?)').run(
      checkpoint,
      stream,
      revision,
      hash,
    );
  }

  /** Whether a checkpoint lists the event just as it was found. */
  isVouchedFor({ stream, revision, hash }: IndexedEvent): boolean {
    const sql = 'SELECT 1 FROM signed WHERE stream = ? AND revision = ? AND hash = ?';
    return this.statement(sql).get(stream, revision, entryHash(hash)) !== undefined;
  }

  /** In the order in which they were signed. */
  matches(): Iterable<MatchedEntry> {
    return this.rows(`
      SELECT signed.*, place, seen.hash AS foundHash FROM signed
      LEFT JOIN seen ON place = (
        SELECT min(place) FROM seen WHERE stream = signed.stream AND revision = signed.revision)
      ORDER BY signed.rowid`);
  }

  /** The events between two places that no checkpoint lists. */
  unsignedBetween(after: number, before: number): Iterable<IndexedEvent> {
    const sql = `
      SELECT * FROM seen WHERE place > ? AND place < ? AND logHash IS NOT NULL AND NOT EXISTS (
        SELECT 1 FROM signed WHERE stream = seen.stream AND revision = seen.revision)`;
    return this.rows(sql, after, before);
  }

  note(topic: string, key: string | number, value: object): void {
    const sql = 'INSERT OR REPLACE INTO notes VALUES (?, ?, ?)';
    this.statement(sql).run(topic, key, JSON.stringify(value));
  }

  noted(topic: string, key: string | number): unknown {
    const row = this.statement('SELECT value FROM notes WHERE topic = ? AND key = ?').get(
      topic,
      key,
    );
    return row && JSON.parse(String(row.value));
  }

  /** In the order of their keys. */
  *notes<Value>(topic: string): Generator<Value> {
    const sql = 'SELECT value FROM notes WHERE topic = ? ORDER BY key';
    for (const { value } of this.rows<{ value: string }>(sql, topic))
      yield JSON.parse(value) as Value;
  }

  [Symbol.dispose](): void {
    this.database.close();
  }

  private seen(where: string, ...values: SQLInputValue[]): IndexedEvent | undefined {
    return this.statement(`SELECT * FROM seen WHERE ${where}`).get(...values) as
      IndexedEvent | undefined;
  }

  private rows<Row>(sql: string, ...values: SQLInputValue[]): Iterable<Row> {
    return this.statement(sql).iterate(...values) as Iterable<Row>;
  }

  private statement(sql: string): StatementSync {
    const statement = this.statements.get(sql) ?? this.database.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }
}
