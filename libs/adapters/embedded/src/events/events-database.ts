import type { DatabaseFormat } from '../sqlite/open-database.js';

const MIGRATIONS = [
  `CREATE TABLE events (
     sequence INTEGER PRIMARY KEY,
     stream   TEXT NOT NULL,
     revision INTEGER NOT NULL,
     id       TEXT NOT NULL,
     type     TEXT NOT NULL,
     data     TEXT NOT NULL,
     metadata TEXT NOT NULL,
     UNIQUE (stream, revision)
   ) STRICT`,
];

export const EVENTS_FORMAT: DatabaseFormat = {
  dependency: 'event store',
  synchronous: 'FULL',
  migrations: MIGRATIONS,
  remedy: 'Restore it from a backup.',
};
