import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { LOG_START } from '#libs/event-store';
import { Unavailable } from '#libs/kernel';
import { query, tempFolder } from '../storage.fixtures.js';
import { SqliteTimers } from './sqlite-timers.js';
import { SqliteViewStore } from './sqlite-view-store.js';
import { openViewsDatabase } from './views-database.js';
import { WriteBehind } from './write-behind.js';

function setUp() {
  const path = join(tempFolder(), 'views.db');
  const database = openViewsDatabase(path, LOG_START);
  onTestFinished(() => database[Symbol.dispose]());
  const behind = new WriteBehind(database);
  const timers = new SqliteTimers(behind);
  const views = new SqliteViewStore(behind, timers);
  const commit = (from: string, to: string, text = '') =>
    views.commit('projection', from, to, [
      { kind: 'put', key: to, value: { text } },
      { kind: 'index', index: 'all', member: to, score: 1 },
      { kind: 'setTimer', lane: to, key: to, dueAt: 1 },
    ]);
  const saved = () =>
    [
      'position FROM checkpoints',
      'key FROM documents',
      'member FROM index_entries',
      'lane FROM lanes',
    ].map((what) =>
      query(path, `SELECT ${what} ORDER BY 1`)
        .flatMap((row) => Object.values(row as object))
        .join(),
    );
  const limitPages = (pages: number) => database.prepare(`PRAGMA max_page_count = ${pages}`).get();
  return { views, timers, commit, saved, limitPages };
}

it('shows a commit at once, and saves it with its neighbours soon after', async () => {
  const { views, commit, saved } = setUp();
  await commit(LOG_START, '1');
  await commit('1', '2');

  expect(await views.get('projection', ['2'])).toEqual([{ text: '' }]);
  expect(saved()).toEqual(['', '', '', '']);
  await expect.poll(saved).toEqual(['2', '1,2', '1,2', '1,2']);
});

it('goes back whole to its last save when a save fails, and then reports each failure', async () => {
  const { views, timers, commit, saved, limitPages } = setUp();
  await commit(LOG_START, '1');
  await expect.poll(saved).toEqual(['1', '1', '1', '1']);
  limitPages(20);
  const large = 'x'.repeat(200_000);
  await commit('1', '2', large);

  await expect.poll(() => views.checkpoint('projection')).toBe('1');
  expect(await views.get('projection', ['2'])).toEqual([undefined]);
  expect((await views.page('projection', 'all', { offset: 0, limit: 9 })).members).toEqual(['1']);
  expect(await timers.dueLanes('projection', 1, 9)).toEqual(['1']);
  await expect(commit('1', '2', large)).rejects.toThrow(Unavailable);

  limitPages(100_000);
  expect(await commit('1', '2', large)).toBe(true);
  expect(saved()).toEqual(['2', '1,2', '1,2', '1,2']);
});
