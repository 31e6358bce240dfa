import type { IndexPage, PageRequest } from '#libs/views';
import type { Statement } from '../sqlite/database.js';
import { UnwrittenMap } from './unwritten-map.js';
import type { WriteBehind } from './write-behind.js';

const BETWEEN = 'FROM index_members WHERE projection = ? AND name = ? AND score BETWEEN ? AND ?';

/** The sorted indexes. A member that passes through one between two saves is never written. */
export class Indexes {
  private readonly unwritten = new Map<string, UnwrittenMap<number>>();
  private readonly selectFalling: Statement<{ member: string }>;
  private readonly selectRising: Statement<{ member: string }>;
  private readonly countBetween: Statement<{ total: number }>;
  private readonly selectTotal: Statement<{ total: number }>;
  private readonly saveMember: Statement;
  private readonly deleteMember: Statement;
  private readonly deleteProjection: Statement[];

  constructor(private readonly database: WriteBehind) {
    this.selectFalling = database.prepare(
      `SELECT member ${BETWEEN} ORDER BY score DESC, member DESC LIMIT ? OFFSET ?`,
    );
    this.selectRising = database.prepare(
      `SELECT member ${BETWEEN} ORDER BY score, member LIMIT ? OFFSET ?`,
    );
    this.countBetween = database.prepare(`SELECT count(*) AS total ${BETWEEN}`);
    this.selectTotal = database.prepare(
      'SELECT total FROM index_totals WHERE projection = ? AND name = ?',
    );
    this.saveMember = database.prepare(
      'INSERT INTO index_members VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET score = excluded.score',
    );
    this.deleteMember = database.prepare(
      'DELETE FROM index_members WHERE projection = ? AND name = ? AND member = ?',
    );
    // Totals go before members, which leaves the trigger on members nothing to count.
    this.deleteProjection = ['index_totals', 'index_members'].map((table) =>
      database.prepare(`DELETE FROM ${table} WHERE projection = ?`),
    );
  }

  /** A null score takes the member out. */
  set(projection: string, index: string, member: string, score: number | null): void {
    this.unwrittenOf(projection).set(index, member, score);
  }

  page(projection: string, index: string, request: PageRequest): IndexPage {
    this.unwritten.get(projection)?.writeGroup(index);
    const { offset, limit, minScore = -Infinity, maxScore = Infinity, ascending } = request;
    const range = [projection, index, minScore, maxScore];
    const isWhole = minScore === -Infinity && maxScore === Infinity;
    const counted = isWhole
      ? this.selectTotal.get(projection, index)
      : this.countBetween.get(...range);
    const total = counted?.total ?? 0;
    const select = ascending ? this.selectRising : this.selectFalling;
    // SQLite would walk the whole index to find that an offset lies beyond it.
    const rows = offset < total ? select.all(...range, limit, offset) : [];
    return { members: rows.map(({ member }) => member), total };
  }

  clear(projection: string): void {
    this.unwritten.get(projection)?.discard();
    for (const statement of this.deleteProjection) statement.run(projection);
  }

  private unwrittenOf(projection: string): UnwrittenMap<number> {
    let unwritten = this.unwritten.get(projection);
    if (!unwritten) {
      unwritten = new UnwrittenMap((index, member, score) => {
        if (score === null) this.deleteMember.run(projection, index, member);
        else this.saveMember.run(projection, index, member, score);
      });
      this.unwritten.set(projection, unwritten);
      this.database.keep(unwritten);
    }
    return unwritten;
  }
}
