import { existing } from '#libs/kernel';
import type { IndexPage, PageRequest } from '#libs/views';
import type { Statement } from '../sqlite/database.js';
import type { Unwritten, WriteBehind } from './write-behind.js';

const BETWEEN = 'FROM index_entries WHERE index_id = ? AND score BETWEEN ? AND ?';

interface IndexRow {
  id: number;
  total: number;
}

/** A member's score as it is stored, and as it is now. Undefined is outside the index. */
interface Move {
  stored: number | undefined;
  latest: number | undefined;
}

/** The sorted indexes. A member that passes through one between two saves is never written. */
export class Indexes implements Unwritten {
  /** By projection, index and member. */
  private readonly moves = new Map<string, Map<string, Map<string, Move>>>();
  private readonly selectIndex: Statement<IndexRow>;
  private readonly selectFalling: Statement<{ member: string }>;
  private readonly selectRising: Statement<{ member: string }>;
  private readonly countBetween: Statement<{ total: number }>;
  private readonly insertIndex: Statement;
  private readonly saveTotal: Statement;
  private readonly deleteIndex: Statement;
  private readonly insertEntry: Statement;
  private readonly deleteEntry: Statement;
  private readonly deleteProjection: Statement[];

  constructor(database: WriteBehind) {
    this.selectIndex = database.prepare(
      'SELECT id, total FROM indexes WHERE projection = ? AND name = ?',
    );
    this.selectFalling = database.prepare(
      `SELECT member ${BETWEEN} ORDER BY score DESC, member DESC LIMIT ? OFFSET ?`,
    );
    this.selectRising = database.prepare(
      `SELECT member ${BETWEEN} ORDER BY score, member LIMIT ? OFFSET ?`,
    );
    this.countBetween = database.prepare(`SELECT count(*) AS total ${BETWEEN}`);
    this.insertIndex = database.prepare('INSERT INTO indexes VALUES (NULL, ?, ?, ?)');
    this.saveTotal = database.prepare('UPDATE indexes SET total = ? WHERE id = ?');
    this.deleteIndex = database.prepare('DELETE FROM indexes WHERE id = ?');
    this.insertEntry = database.prepare('INSERT OR IGNORE INTO index_entries VALUES (?, ?, ?)');
    this.deleteEntry = database.prepare(
      'DELETE FROM index_entries WHERE index_id = ? AND score = ? AND member = ?',
    );
    this.deleteProjection = [
      'DELETE FROM index_entries WHERE index_id IN (SELECT id FROM indexes WHERE projection = ?)',
      'DELETE FROM indexes WHERE projection = ?',
    ].map((sql) => database.prepare(sql));
    database.keep(this);
  }

  add(projection: string, index: string, member: string, score: number): void {
    this.moveOf(projection, index, member, undefined).latest = score;
  }

  remove(projection: string, index: string, member: string, score: number): void {
    this.moveOf(projection, index, member, score).latest = undefined;
  }

  page(projection: string, index: string, request: PageRequest): IndexPage {
    this.writeIndex(projection, index);
    const row = this.selectIndex.get(projection, index);
    if (!row) return { members: [], total: 0 };
    const { offset, limit, minScore = -Infinity, maxScore = Infinity, ascending } = request;
    const range = [row.id, minScore, maxScore];
    const isWhole = minScore === -Infinity && maxScore === Infinity;
    const { total } = isWhole ? row : existing(this.countBetween.get(...range));
    const select = ascending ? this.selectRising : this.selectFalling;
    // SQLite would walk the whole index to find that an offset lies beyond it.
    const rows = offset < total ? select.all(...range, limit, offset) : [];
    return { members: rows.map(({ member }) => member), total };
  }

  clear(projection: string): void {
    this.moves.delete(projection);
    for (const statement of this.deleteProjection) statement.run(projection);
  }

  write(): void {
    for (const [projection, byIndex] of this.moves) {
      for (const index of byIndex.keys()) this.writeIndex(projection, index);
    }
  }

  discard(): void {
    this.moves.clear();
  }

  private moveOf(projection: string, index: string, member: string, stored?: number): Move {
    const byIndex = entryOf(this.moves, projection, () => new Map<string, Map<string, Move>>());
    const byMember = entryOf(byIndex, index, () => new Map<string, Move>());
    return entryOf(byMember, member, () => ({ stored, latest: stored }));
  }

  private writeIndex(projection: string, index: string): void {
    const byIndex = this.moves.get(projection);
    const moves = [...(byIndex?.get(index) ?? [])].filter(([, m]) => m.stored !== m.latest);
    byIndex?.delete(index);
    if (moves.length === 0) return;

    const known = this.selectIndex.get(projection, index);
    // In a new index every move is an addition, so its total needs no second write.
    const row = known ?? {
      id: Number(this.insertIndex.run(projection, index, moves.length).lastInsertRowid),
      total: moves.length,
    };
    let total = known?.total ?? 0;
    for (const [member, { stored, latest }] of moves) {
      if (stored !== undefined)
        total -= Number(this.deleteEntry.run(row.id, stored, member).changes);
      if (latest !== undefined)
        total += Number(this.insertEntry.run(row.id, latest, member).changes);
    }
    if (total === 0) this.deleteIndex.run(row.id);
    else if (total !== row.total) this.saveTotal.run(total, row.id);
  }
}

function entryOf<Value>(map: Map<string, Value>, key: string, create: () => Value): Value {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = create()));
  return value;
}
