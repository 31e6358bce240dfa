import { constants, DatabaseSync } from 'node:sqlite';
import { expect, it } from 'vitest';
import { Database } from './database.js';

it.each([
  'SELECT max(time) FROM timers WHERE lane = ?',
  'SELECT key FROM timers ORDER BY lane, time LIMIT ?',
])('plans "%s" once, where SQLite alone would plan for each value', (sql) => {
  const connection = new DatabaseSync(':memory:');
  using database = new Database(connection, 'test');
  connection.exec('CREATE TABLE timers (lane, time, key); CREATE INDEX due ON timers (lane, time)');
  let plans = 0;
  connection.setAuthorizer((action) => {
    if (action === constants.SQLITE_SELECT) plans += 1;
    return constants.SQLITE_OK;
  });
  const plansFor = (statement) => {
    plans = 0;
    for (const value of [1, 2, 3]) statement.all(value);
    return plans;
  };

  expect(plansFor(connection.prepare(sql))).toBe(3);
  expect(plansFor(database.prepare(sql))).toBe(0);
  expect(plansFor(database.prepareForArrays(sql))).toBe(0);
});
