import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { openEmbeddedStorage } from '#libs/adapters/embedded';
import { BuyerKeys } from '#libs/domain/buyers';
import { contentOf, DAY_MS } from '#libs/kernel';
import { generateMasterKey, Keyring } from '#libs/runtime/secrets';
import { AccessLogRetention } from './access-log-retention.js';
import { AccessLog } from './access-log.js';

const createdAt = '2026-05-27T00:00:00Z';
const delivery: any = { id: 'del_1', merchantId: 'mer_1', livemode: false, createdAt };

/** A visit after each step of time, each known by its place in the list. */
async function logOf(outcomes: string[], stepMs = 1000) {
  const folder = mkdtempSync(join(tmpdir(), 'itpay-test-'));
  const storage = await openEmbeddedStorage(folder);
  onTestFinished(async () => {
    await storage.close();
    rmSync(folder, { recursive: true });
  });
  const clock = { time: Date.UTC(2026, 4, 27), now: () => clock.time };
  const buyers = new BuyerKeys(storage.blobs, Keyring.parse(generateMasterKey()));
  const log = new AccessLog(storage.blobs, buyers, storage.rateLimiter, clock, console as any);
  for (const [place, outcome] of outcomes.entries()) {
    clock.time += stepMs;
    const bytesServed = outcome === 'invalid_link' ? 0 : 10;
    await log.record(delivery, {
      ip: '::1',
      userAgent: String(place),
      method: 'GET',
      outcome,
      bytesServed,
    });
  }
  const excerpt = async (limit: number) => {
    const { items, total } = await log.excerpt(delivery, limit);
    return { places: items.map((entry) => Number(entry.user_agent)), total };
  };
  return { clock, excerpt, blobs: storage.blobs };
}

describe('an excerpt of the access log', () => {
  const visits = ['invalid_link', 'invalid_link', 'dropped', 'delivered', 'invalid_link'];

  it('keeps the requests that got goods when it is cut, oldest first', async () => {
    const { excerpt } = await logOf(visits);
    expect(await excerpt(9)).toEqual({ places: [0, 1, 2, 3, 4], total: 5 });
    expect(await excerpt(3)).toEqual({ places: [0, 2, 3], total: 5 });
    expect(await excerpt(1)).toEqual({ places: [3], total: 5 });
  });

  it('has nothing that is 90 days old', async () => {
    const { clock, excerpt } = await logOf(visits);
    clock.time += 90 * DAY_MS - 1000;
    expect(await excerpt(9)).toEqual({ places: [4], total: 1 });
  });
});

describe('retention', () => {
  /** Visits on days 1 to 60, and two that release 0.1.0 recorded on day 0. */
  async function upgradedLog() {
    const { clock, excerpt, blobs } = await logOf(Array(60).fill('partial'), DAY_MS);
    for (const place of [-2, -1]) {
      const key = `access-logs/mer_1.test/del_1/${Date.parse(createdAt) + place}-0a-served.json`;
      await blobs.put(key, contentOf(Buffer.from(JSON.stringify({ user_agent: place }))));
    }
    const chores = { repeat: vi.fn() };
    new AccessLogRetention(chores as any, blobs, clock);
    const chore = chores.repeat.mock.calls[0]![2];
    const list = vi.spyOn(blobs, 'list');
    let note: unknown;
    async function runOnDay(day: number) {
      clock.time = Date.parse(createdAt) + day * DAY_MS;
      list.mockClear();
      note = await chore(note, new AbortController().signal);
      const folders = list.mock.calls.flat();
      return { folders, left: (await Array.fromAsync(blobs.list('access-logs'))).length };
    }
    return { excerpt, runOnDay };
  }

  it('still reads the entries of release 0.1.0, in order with those of every week since', async () => {
    const { excerpt } = await upgradedLog();
    const places = Array.from({ length: 62 }, (_, at) => at - 2);
    expect(await excerpt(100)).toEqual({ places, total: 62 });
  });

  it('lists everything only at first and when entries of 0.1.0 expire, and else one week', async () => {
    const { runOnDay } = await upgradedLog();
    const oneWeek = [expect.stringMatching(/^access-logs\/week-\d+$/)];
    expect(await runOnDay(61)).toEqual({ folders: ['access-logs'], left: 62 });
    expect(await runOnDay(62)).toEqual({ folders: oneWeek, left: 62 });
    expect(await runOnDay(92)).toEqual({ folders: ['access-logs'], left: 58 });
    expect(await runOnDay(93)).toEqual({ folders: oneWeek, left: 57 });
  });

  it('catches up on the weeks in which it did not run', async () => {
    const { runOnDay } = await upgradedLog();
    await runOnDay(92);
    const { folders, left } = await runOnDay(140);
    expect(left).toBe(10);
    expect(folders).not.toContain('access-logs');
  });
});
