import type { DatabaseFormat } from '../sqlite/open-database.js';

/** Times are REAL because the ports do not promise whole milliseconds. */
const MIGRATIONS = [
  `CREATE TABLE checkpoints (
     projection TEXT PRIMARY KEY,
     position   TEXT NOT NULL
   ) STRICT, WITHOUT ROWID;

   CREATE TABLE documents (
     projection TEXT NOT NULL,
     key        TEXT NOT NULL,
     value      TEXT NOT NULL,
     PRIMARY KEY (projection, key)
   ) STRICT;

   CREATE TABLE index_members (
     projection TEXT NOT NULL,
     name       TEXT NOT NULL,
     member     TEXT NOT NULL,
     score      REAL NOT NULL,
     PRIMARY KEY (projection, name, member)
   ) STRICT, WITHOUT ROWID;
   CREATE INDEX index_members_by_score ON index_members (projection, name, score, member);

   CREATE TABLE index_totals (
     projection TEXT NOT NULL,
     name       TEXT NOT NULL,
     total      INTEGER NOT NULL,
     PRIMARY KEY (projection, name)
   ) STRICT, WITHOUT ROWID;
   CREATE TRIGGER count_added_member AFTER INSERT ON index_members BEGIN
     INSERT INTO index_totals VALUES (new.projection, new.name, 1)
     ON CONFLICT DO UPDATE SET total = total + 1;
   END;
   CREATE TRIGGER count_removed_member AFTER DELETE ON index_members BEGIN
     UPDATE index_totals SET total = total - 1 WHERE projection = old.projection AND name = old.name;
     DELETE FROM index_totals WHERE projection = old.projection AND name = old.name AND total = 0;
   END;

   CREATE TABLE timers (
     queue           TEXT NOT NULL,
     lane            TEXT NOT NULL,
     key             TEXT NOT NULL,
     due_at          REAL NOT NULL,
     token           TEXT,
     lease_until     REAL,
     set_since_claim INTEGER NOT NULL DEFAULT 0,
     claimable_at    REAL NOT NULL AS (max(due_at, coalesce(lease_until, due_at))) STORED,
     PRIMARY KEY (queue, lane, key)
   ) STRICT, WITHOUT ROWID;
   CREATE INDEX timers_by_time ON timers (queue, lane, claimable_at);
   CREATE INDEX timers_claimed ON timers (token) WHERE token IS NOT NULL;

   CREATE TABLE lanes (
     queue        TEXT NOT NULL,
     lane         TEXT NOT NULL,
     claimable_at REAL NOT NULL,
     PRIMARY KEY (queue, lane)
   ) STRICT, WITHOUT ROWID;
   CREATE INDEX lanes_by_time ON lanes (queue, claimable_at);

   CREATE TABLE rate_hits (
     key        TEXT NOT NULL,
     number     INTEGER NOT NULL,
     taken_at   REAL NOT NULL,
     expires_at REAL NOT NULL,
     PRIMARY KEY (key, number)
   ) STRICT, WITHOUT ROWID;
   CREATE INDEX rate_hits_by_time ON rate_hits (expires_at)`,

  `CREATE TABLE indexes (
     id         INTEGER PRIMARY KEY,
     projection TEXT NOT NULL,
     name       TEXT NOT NULL,
     total      INTEGER NOT NULL,
     UNIQUE (projection, name)
   ) STRICT;
   INSERT INTO indexes SELECT NULL, projection, name, total FROM index_totals;

   CREATE TABLE index_entries (
     index_id INTEGER NOT NULL,
     score    REAL NOT NULL,
     member   TEXT NOT NULL,
     PRIMARY KEY (index_id, score, member)
   ) STRICT, WITHOUT ROWID;
   INSERT INTO index_entries
   SELECT id, score, member FROM indexes JOIN index_members USING (projection, name);

   DROP TABLE index_members;
   DROP TABLE index_totals;
   CREATE TRIGGER count_added_entry AFTER INSERT ON index_entries BEGIN
     UPDATE indexes SET total = total + 1 WHERE id = new.index_id;
   END;
   CREATE TRIGGER count_removed_entry AFTER DELETE ON index_entries BEGIN
     UPDATE indexes SET total = total - 1 WHERE id = old.index_id;
     DELETE FROM indexes WHERE id = old.index_id AND total = 0;
   END;

   ALTER TABLE timers RENAME TO leased_timers;
   CREATE TABLE timers (
     queue  TEXT NOT NULL,
     lane   TEXT NOT NULL,
     key    TEXT NOT NULL,
     due_at REAL NOT NULL,
     PRIMARY KEY (queue, lane, key)
   ) STRICT, WITHOUT ROWID;
   INSERT INTO timers SELECT queue, lane, key, due_at FROM leased_timers;
   DROP TABLE leased_timers;
   CREATE INDEX timers_by_time ON timers (queue, lane, due_at);

   DELETE FROM lanes;
   INSERT INTO lanes SELECT queue, lane, min(due_at) FROM timers GROUP BY queue, lane`,
];

/** A crash may lose the last commits, checkpoints and all, and the log then replays them. */
export const VIEWS_FORMAT: DatabaseFormat = {
  dependency: 'view store',
  synchronous: 'NORMAL',
  migrations: MIGRATIONS,
  remedy: 'Delete it, and the gateway rebuilds it from the events.',
};
