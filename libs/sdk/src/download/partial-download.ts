import { mkdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ItPayError, systemCode } from '../errors.js';
import { parseObject } from '../http/replies.js';
import { absent } from './destination.js';

/** What a link serves. It is saved, because a link that is spent no longer tells. */
export interface RemoteFile {
  filename: string;
  size: number;
  /** Undefined if the download cannot be resumed. */
  etag?: string;
  isEncrypted: boolean;
}

const heldHere = new Set<string>();

/**
 * The private folder of one delivery's unfinished download. It is beside the destination, so that
 * making it proves the place writable, and finishing is a rename.
 */
export class PartialDownload {
  /** The bytes as served. */
  readonly payload: string;
  /** Not to be trusted while it is here. */
  readonly plaintext: string;
  private readonly record: string;
  private readonly lock: string;

  private constructor(readonly folder: string) {
    this.payload = join(folder, 'payload');
    this.plaintext = join(folder, 'unverified');
    this.record = join(folder, 'offer.json');
    this.lock = join(folder, 'lock');
  }

  static async open(parent: string, deliveryId: string): Promise<PartialDownload> {
    const partial = new PartialDownload(join(parent, `${deliveryId}.partial`));
    if (heldHere.has(partial.folder)) throw partial.busy(process.pid);
    heldHere.add(partial.folder);
    try {
      await mkdir(partial.folder, { recursive: true, mode: 0o700 });
      await partial.takeLock();
      return partial;
    } catch (error) {
      heldHere.delete(partial.folder);
      throw error;
    }
  }

  /** The file that an earlier run began to download. */
  async recall(): Promise<RemoteFile | undefined> {
    const saved = parseObject((await readFile(this.record, 'utf8').catch(absent)) ?? '');
    const isUsable = saved?.etag && typeof saved.filename === 'string';
    return isUsable && Number.isSafeInteger(saved.size)
      ? (saved as unknown as RemoteFile)
      : undefined;
  }

  async remember(remote: RemoteFile): Promise<void> {
    await writeFile(this.record, JSON.stringify(remote), { flush: true });
  }

  async received(): Promise<number> {
    return (await stat(this.payload).catch(absent))?.size ?? 0;
  }

  async close({ keep }: { keep: boolean }): Promise<void> {
    try {
      for (const path of keep ? [this.plaintext, this.lock] : [this.folder]) {
        await rm(path, { recursive: true, force: true });
      }
    } finally {
      heldHere.delete(this.folder);
    }
  }

  /** Two runs in one folder would clear away each other's bytes. */
  private async takeLock(): Promise<void> {
    try {
      await writeFile(this.lock, String(process.pid), { flag: 'wx' });
    } catch (error) {
      if (systemCode(error) !== 'EEXIST') throw error;
      const holder = Number(await readFile(this.lock, 'utf8'));
      // In a container, the run that was killed often had the same process id as this one.
      if (holder !== process.pid && isRunning(holder)) throw this.busy(holder);
      await writeFile(this.lock, String(process.pid));
    }
  }

  private busy(holder: number): ItPayError {
    return new ItPayError(
      'download_in_progress',
      `Process ${holder} is downloading this link. If it is not, delete ${this.lock}.`,
    );
  }
}

function isRunning(pid: number): boolean {
  try {
    // Signal 0 sends nothing.
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === 'EPERM';
  }
}
