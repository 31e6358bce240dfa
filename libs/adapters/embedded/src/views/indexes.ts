import { entryOf, existing } from '#libs/kernel';
import type { IndexPage, PageRequest } from '#libs/ports';
import type { Statement } from '../sqlite/database.js';
import type { PendingSave, WriteBuffer, WriteBehind } from './write-behind.js';

const BETWEEN = 'FROM index_entries WHERE index_id = ? AND score BETWEEN ? AND ?';
const THE_INDEX = 'SELECT id FROM indexes WHERE projection = ? AND name = ?';

// Triggers keep each index's total, and delete an index that has lost its last entry.
const CREATE = 'INSERT OR IGNORE INTO indexes VALUES (NULL, ?, ?, 0)';
const ADD = `INSERT OR IGNORE INTO index_entries VALUES ((${THE_INDEX}), ?, ?)`;
const REMOVE = `DELETE FROM index_entries WHERE index_id = (${THE_INDEX}) AND score = ? AND member = ?`;

/** A member's score in the file, in the save under way, and now. Undefined is outside the index. */
interface ScoreChange {
  stored: number | undefined;
  saving: number | undefined;
  latest: number | undefined;
}

type Rows = (string | number)[][];

/** The sorted indexes. A member that is added and removed between two saves is never written. */
export class Indexes implements WriteBuffer {
  static readonly CLEAR = [
    'DELETE FROM index_entries WHERE index_id IN (SELECT id FROM indexes WHERE projection = ?)',
  ];
  /** By projection, index and member. */
  private readonly changes = new Map<string, Map<string, Map<string, ScoreChange>>>();
  private readonly selectIndex: Statement<{ id: number; total: number }>;
  private readonly selectFalling: Statement<{ member: string }>;
  private readonly selectRising: Statement<{ member: string }>;
  private readonly countBetween: Statement<{ total: number }>;

  constructor(private readonly database: WriteBehind) {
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
    database.register(this);
  }

  add(projection: string, index: string, member: string, score: number): void {
    this.changeOf(projection, index, member, undefined).latest = score;
  }

  remove(projection: string, index: string, member: string, score: number): void {
    this.changeOf(projection, index, member, score).latest = undefined;
  }

  /** Pages are read from the file, so an index that has changed is saved first. */
  async page(projection: string, index: string, request: PageRequest): Promise<IndexPage> {
    if (this.changes.get(projection)?.has(index)) await this.database.save();
    return this.database.read(() =>
      this.database.inTransaction(() => this.storedPage(projection, index, request)),
    );
  }

  collect(): PendingSave {
    const [created, added, removed]: [Rows, Rows, Rows] = [[], [], []];
    this.changes.forEach((byIndex, projection) =>
      byIndex.forEach((byMember, index) => {
        const addedBefore = added.length;
        byMember.forEach((move, member) => {
          const { stored, latest } = move;
          move.saving = latest;
          if (stored === latest) return;
          if (latest !== undefined) added.push([projection, index, latest, member]);
          if (stored !== undefined) removed.push([projection, index, stored, member]);
        });
        if (added.length > addedBefore) created.push([projection, index]);
      }),
    );
    return {
      writes: [
        { sql: CREATE, rows: created },
        { sql: ADD, rows: added },
        { sql: REMOVE, rows: removed },
      ],
      onSaved: () => this.changes.forEach(keepUnsaved),
    };
  }

  forget(projection: string): void {
    this.changes.delete(projection);
  }

  private storedPage(projection: string, index: string, request: PageRequest): IndexPage {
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

  private changeOf(
    projection: string,
    index: string,
    member: string,
    stored?: number,
  ): ScoreChange {
    const byIndex = entryOf(
      this.changes,
      projection,
      () => new Map<string, Map<string, ScoreChange>>(),
    );
    const byMember = entryOf(byIndex, index, () => new Map<string, ScoreChange>());
    return entryOf(byMember, member, () => ({ stored, saving: stored, latest: stored }));
  }
}

function keepUnsaved(byIndex: Map<string, Map<string, ScoreChange>>): void {
  byIndex.forEach((byMember, index) => {
    byMember.forEach((move, member) => {
      move.stored = move.saving;
      if (move.stored === move.latest) byMember.delete(member);
    });
    if (byMember.size === 0) byIndex.delete(index);
  });
}
