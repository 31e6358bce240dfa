import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openEmbeddedStorage } from '#libs/adapters/embedded';

export async function openStorage() {
  const folder = mkdtempSync(join(tmpdir(), 'itpay-test-'));
  const storage = await openEmbeddedStorage(folder);
  onTestFinished(async () => {
    await storage.close();
    rmSync(folder, { recursive: true });
  });
  return storage;
}

/** The simplest stream there is: its state is the ids that were claimed on it. */
export const CLAIMS = {
  category: 'servicename',
  evolve: (ids: string[] = [], event: any) => [...ids, event.serviceId],
} as const;

export const claim = (serviceId: string) => ({ type: 'ServiceNameClaimed', serviceId }) as const;
