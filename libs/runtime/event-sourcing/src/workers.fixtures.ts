import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { openEmbeddedStorage } from '#libs/adapters/embedded';
import { Clock } from '#libs/kernel';
import { Journal } from './streams/journal.js';

/** Real storage. What `stopFirst` is given ends before storage closes. */
export async function openPlatform() {
  const folder = mkdtempSync(join(tmpdir(), 'itpay-test-'));
  const storage = await openEmbeddedStorage(folder);
  const stops: (() => Promise<void>)[] = [];
  onTestFinished(async () => {
    await Promise.all(stops.map((stop) => stop()));
    await storage.close();
    rmSync(folder, { recursive: true });
  });
  const clock = new Clock();
  return {
    ...storage,
    clock,
    journal: new Journal(storage.eventStore, clock),
    logger: { debug: vi.fn(), info: vi.fn(), warn: vi.fn(), error: vi.fn() },
    stopFirst: (stop: () => Promise<void>) => stops.push(stop),
  };
}
