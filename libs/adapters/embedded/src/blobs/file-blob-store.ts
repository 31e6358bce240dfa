import { randomUUID } from 'node:crypto';
import { mkdir, opendir, rename, rm, rmdir, stat, unlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { assertBlobKey } from '#libs/adapters/common';
import type { ByteRange } from '#libs/contracts';
import { SharedReads } from '#libs/kernel';
import { BLOB_FOLDERS, BlobStore } from '#libs/ports';
import { PRIVATE_FOLDER_MODE, syncFolder } from '../private-files.js';
import { hasCode } from '../system-errors.js';
import { asPortError, ifPresent, onDisk } from './disk-failures.js';
import { openForReading } from './read-file.js';
import { writeDurably } from './write-file.js';

/** Inside the root, since a rename cannot cross file systems. No key starts with a dot. */
export const TEMP_FOLDER = '.tmp';

const MAX_MOVE_ATTEMPTS = 50;

/** Each blob is a file, and its key is its path below the root. */
export class FileBlobStore extends BlobStore {
  private readonly folderSyncs = new SharedReads((folder) => ifPresent(syncFolder(folder)));

  constructor(protected readonly root: string) {
    super();
  }

  /** Discards whatever an earlier process left half written. */
  static async open(root: string): Promise<FileBlobStore> {
    await onDisk(rm(join(root, TEMP_FOLDER), { recursive: true, force: true }));
    await createRoot(root);
    return new FileBlobStore(root);
  }

  async put(key: string, content: AsyncIterable<Uint8Array>): Promise<number> {
    const path = this.pathOf(key);
    const tempPath = join(this.root, TEMP_FOLDER, randomUUID());
    try {
      const size = await writeDurably(tempPath, content);
      await onDisk(moveIntoPlace(tempPath, path));
      // Every level, because a folder found in place may be one that another put has yet to sync.
      const folders = [...this.foldersAbove(key), this.root];
      await onDisk(Promise.all(folders.map((folder) => this.folderSyncs.read(folder))));
      return size;
    } catch (error) {
      await unlink(tempPath).catch(() => undefined);
      await this.removeEmptyFolders(key);
      throw error;
    }
  }

  async get(key: string, range?: ByteRange): Promise<Readable | undefined> {
    return onDisk(openForReading(this.pathOf(key), range));
  }

  async sizeOf(key: string): Promise<number | undefined> {
    const stats = await onDisk(ifPresent(stat(this.pathOf(key))));
    return stats?.isFile() ? stats.size : undefined;
  }

  async *list(folder: string): AsyncIterable<string> {
    assertBlobKey(folder);
    try {
      yield* this.keysBelow(folder);
    } catch (error) {
      throw asPortError(error);
    }
  }

  async delete(key: string): Promise<void> {
    try {
      await ifPresent(unlink(this.pathOf(key)));
    } catch (error) {
      // A folder is not a blob, so there is nothing to delete.
      if (!hasCode(error, 'EISDIR')) throw asPortError(error);
    }
    // Any other blob that a power cut brings back is swept again. A destroyed key must stay so.
    if (key.startsWith(`${BLOB_FOLDERS.buyers}/`))
      await onDisk(this.folderSyncs.read(dirname(this.pathOf(key))));
    await this.removeEmptyFolders(key);
  }

  private async *keysBelow(folder: string): AsyncIterable<string> {
    for await (const entry of (await ifPresent(opendir(join(this.root, folder)))) ?? []) {
      if (entry.name.startsWith('.')) continue;
      const key = `${folder}/${entry.name}`;
      if (entry.isDirectory()) yield* this.keysBelow(key);
      else yield key;
    }
  }

  /** `rmdir` refuses a folder with anything in it, so this cannot take a blob with it. */
  private async removeEmptyFolders(key: string): Promise<void> {
    for (const folder of this.foldersAbove(key)) {
      try {
        await rmdir(folder);
      } catch (error) {
        if (!hasCode(error, 'ENOENT')) return;
      }
    }
  }

  private pathOf(key: string): string {
    assertBlobKey(key);
    return join(this.root, key);
  }

  /** Deepest first, without the root. */
  private foldersAbove(key: string): string[] {
    const folders: string[] = [];
    for (let folder = dirname(key); folder !== '.'; folder = dirname(folder)) {
      folders.push(join(this.root, folder));
    }
    return folders;
  }
}

export async function createRoot(root: string): Promise<void> {
  await onDisk(mkdir(join(root, TEMP_FOLDER), { recursive: true, mode: PRIVATE_FOLDER_MODE }));
  await onDisk(syncFolder(dirname(root)));
}

/** Tries again if a delete removes the folder while it is still empty. */
async function moveIntoPlace(tempPath: string, path: string): Promise<void> {
  for (let attempt = 1; ; attempt += 1) {
    try {
      await mkdir(dirname(path), { recursive: true, mode: PRIVATE_FOLDER_MODE });
      await rename(tempPath, path);
      return;
    } catch (error) {
      // A recursive mkdir reports a parent that vanished midway as ENOTDIR.
      if (attempt === MAX_MOVE_ATTEMPTS || !hasCode(error, 'ENOENT', 'ENOTDIR')) throw error;
    }
  }
}
