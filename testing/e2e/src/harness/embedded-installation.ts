import { mkdtempSync } from 'node:fs';
import { readdir, readFile, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import type { Installation } from './installation.js';
import { type Env, Itpay } from './process.js';

export class EmbeddedInstallation implements Installation {
  readonly dataDir = mkdtempSync(join(tmpdir(), 'itpay-e2e-'));
  processes: Itpay[] = [];
  wrapper: string[] = [];

  start(env: Env, clockShiftMs: number) {
    const itpay = new Itpay(
      ['serve'],
      { ...env, ITPAY_DATA_DIR: this.dataDir },
      clockShiftMs,
      this.wrapper,
    );
    this.processes = [itpay];
    return itpay.listening();
  }

  async blobs() {
    const rows = ['access-logs.db', 'buyer-keys.db'].flatMap((file) => {
      using db = new DatabaseSync(join(this.dataDir, file), { readOnly: true, timeout: 5000 });
      return (db.prepare('SELECT * FROM blobs').all() as any[]).map(({ key, content }) => ({
        key,
        size: content.length,
        read: async () => Buffer.from(content),
      }));
    });
    return [...rows, ...(await filesBelow(join(this.dataDir, 'blobs')))];
  }

  async events() {
    using db = new DatabaseSync(join(this.dataDir, 'events.db'), { readOnly: true, timeout: 5000 });
    const rows = db.prepare('SELECT * FROM events ORDER BY rowid').all() as any[];
    return rows.map((row) => ({
      ...row,
      data: JSON.parse(row.data),
      metadata: JSON.parse(row.metadata),
    }));
  }

  async settings() {
    return { ITPAY_DATA_DIR: this.dataDir };
  }

  /** The events are given whole too, since the file may split one between pages. */
  async rawStorage() {
    return {
      'data folder': await bytesOf(await filesBelow(this.dataDir)),
      'event store': Buffer.from(JSON.stringify(await this.events())),
    };
  }

  remove() {
    return rm(this.dataDir, { recursive: true, force: true });
  }
}

/** Their names and their contents. */
export async function bytesOf(blobs: Awaited<ReturnType<Installation['blobs']>>) {
  const contents = await Promise.all(blobs.map(({ read }) => read()));
  return Buffer.concat([Buffer.from(blobs.map(({ key }) => key).join()), ...contents]);
}

/** The gateway may be deleting while this lists, so what vanishes is left out. */
export async function filesBelow(root: string, folder = ''): ReturnType<Installation['blobs']> {
  const names = await readdir(join(root, folder)).catch(() => []);
  const found = await Promise.all(
    names.map(async (name) => {
      const key = folder ? `${folder}/${name}` : name;
      const stats = await stat(join(root, key)).catch(() => undefined);
      if (stats?.isDirectory()) return filesBelow(root, key);
      return stats ? [{ key, size: stats.size, read: () => readFile(join(root, key)) }] : [];
    }),
  );
  return found.flat();
}
