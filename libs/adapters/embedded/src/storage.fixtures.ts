import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { onTestFinished } from 'vitest';
import type { JsonObject } from '#libs/kernel';
import type { NewEvent } from '#libs/ports';
import { type EmbeddedStorage, openEmbeddedStorage } from './embedded-storage.js';

export function tempFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'itpay-embedded-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export async function openStorage(dataDir = tempFolder()): Promise<EmbeddedStorage> {
  const storage = await openEmbeddedStorage(dataDir);
  onTestFinished(() => storage.close());
  return storage;
}

/** Runs one statement on a connection of its own, as an operator's SQLite shell would. */
export function query(path: string, sql: string): unknown[] {
  using connection = new DatabaseSync(path);
  return connection.prepare(sql).all();
}

export function anEvent(data: JsonObject = {}): NewEvent {
  return { id: randomUUID(), type: 'SomethingHappened', data, metadata: {} };
}
