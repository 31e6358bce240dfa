import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { HOUR_MS, Unavailable } from '#libs/kernel';
import { LOG_START } from '#libs/ports';
import { viewsContract } from '#testing/test-kit';
import type { EmbeddedStorage } from '../embedded-storage.js';
import { Writer } from '../sqlite/writer.js';
import { openStorage, query, tempFolder } from '../storage.fixtures.js';

viewsContract(() => openStorage());

describe('the SQLite views', () => {
  const timer = { lane: 'lane', key: 'key', dueAt: 1.5 };
  const rule = { limit: 1, windowMs: 1000 };
  let path: string;
  let storage: EmbeddedStorage;

  beforeEach(async () => {
    const dataDir = tempFolder();
    path = join(dataDir, 'views.db');
    storage = await openStorage(dataDir);
  });

  it("refuses a whole commit with a programmer's error, and does not call it Unavailable", async () => {
    const commit = storage.views.commit('projection', LOG_START, '1', [
      { kind: 'put', key: 'key', value: {} },
      { kind: 'index', index: 'index', member: 'member', score: NaN },
    ]);

    await expect(commit).rejects.toThrow('is not a number');
    expect(await storage.views.get('projection', ['key'])).toEqual([undefined]);
    expect(await storage.views.checkpoint('projection')).toBe(LOG_START);
  });

  it('is unavailable once a save has met the write lock of an outside tool', async () => {
    const { views } = storage;
    using outsider = new DatabaseSync(path);
    outsider.exec('BEGIN IMMEDIATE');
    await views.commit('projection', LOG_START, '1', []);
    await expect
      .poll(() => views.commit('projection', '1', '1', []).catch((error: unknown) => error))
      .toBeInstanceOf(Unavailable);

    outsider.exec('ROLLBACK');
    expect(await views.commit('projection', '1', '2', [])).toBe(true);
  });

  it('keeps no row for an emptied index or lane', async () => {
    await storage.views.commit('projection', LOG_START, '1', [
      { kind: 'index', index: 'index', member: 'member', score: 1 },
      { kind: 'setTimer', ...timer },
    ]);
    await expect.poll(() => query(path, 'SELECT name FROM indexes, lanes')).toHaveLength(1);
    await storage.views.commit('projection', '1', '2', [
      { kind: 'unindex', index: 'index', member: 'member', score: 1 },
      { kind: 'clearTimer', ...timer },
    ]);
    await storage.close();

    expect(query(path, 'SELECT name FROM indexes UNION SELECT lane FROM lanes')).toEqual([]);
  });

  it('prunes the hits of keys that have gone idle', async () => {
    for (let number = 0; number < 50; number += 1) {
      await storage.rateLimiter.take(`idle-${number}`, rule, 0);
    }
    for (let now = 1000; now <= 10_000; now += 1000) {
      await storage.rateLimiter.take('busy', rule, now);
    }
    await storage.close();

    expect(query(path, 'SELECT key FROM rate_hits')).toEqual([{ key: 'busy' }]);
  });

  it('does not lock a key out when the clock is set back', async () => {
    await storage.rateLimiter.take('key', rule, HOUR_MS);

    expect(await storage.rateLimiter.take('key', rule, 0)).toEqual({ allowed: true });
    expect(await storage.rateLimiter.take('key', rule, 1)).toMatchObject({ allowed: false });
  });

  it('allows nothing under a limit of 0', async () => {
    const verdict = await storage.rateLimiter.take('key', { ...rule, limit: 0 }, 0);

    expect(verdict).toEqual({ allowed: false, retryAfterMs: rule.windowMs });
  });

  it('scans and sorts no table', async () => {
    const prepare = vi.spyOn(DatabaseSync.prototype, 'prepare');
    onTestFinished(() => prepare.mockRestore());
    using write = vi.spyOn(Writer.prototype, 'write');
    const { views, rateLimiter } = await openStorage();
    await rateLimiter.take('key', rule, 0);
    await views.commit('projection', LOG_START, '1', [
      { kind: 'index', index: 'index', member: 'member', score: 1 },
      { kind: 'unindex', index: 'index', member: 'other', score: 1 },
      { kind: 'clearTimer', ...timer },
    ]);
    await views.page('projection', 'index', { offset: 0, limit: 1 });
    await views.reset('projection');
    const statements = prepare.mock.calls
      .map(([sql]) => sql)
      .concat(write.mock.calls.map(([{ sql }]) => sql))
      .filter((sql) => /\bWHERE\b/.test(sql) && !/\b(events|blobs)\b/.test(sql));

    const steps = statements.flatMap((sql) => query(path, `EXPLAIN QUERY PLAN ${sql}`));
    const details = steps.map((step) => (step as { detail: string }).detail);
    expect(details.length).toBeGreaterThan(20);
    expect(details.filter((detail) => /SCAN|TEMP B-TREE/.test(detail))).toEqual([]);
  });
});
