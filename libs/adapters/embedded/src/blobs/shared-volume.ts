import { readdir, stat, unlink } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { DAY_MS, HOUR_MS } from '#libs/kernel';
import type { BlobStore } from '#libs/ports';
import { ifPresent, onDisk } from './disk-failures.js';
import { createRoot, FileBlobStore, TEMP_FOLDER } from './file-blob-store.js';

/** The file blob store, for a folder that other processes use at the same time. */
export async function openSharedVolume(root: string): Promise<BlobStore> {
  const folder = resolve(root);
  await createRoot(folder);
  const volume = new SharedVolume(folder);
  await volume.sweep();
  return volume;
}

/** For a command that only reads: nothing is created or swept. */
export function readVolume(root: string): BlobStore {
  return new FileBlobStore(resolve(root));
}

class SharedVolume extends FileBlobStore {
  private sweptAt = 0;

  /** What a crash leaves is still fresh at the restart, so sweeping at start-up is not enough. */
  override async put(key: string, content: AsyncIterable<Uint8Array>): Promise<number> {
    const size = await super.put(key, content);
    if (Date.now() - this.sweptAt > HOUR_MS) await this.sweep().catch(() => undefined);
    return size;
  }

  /** Only its age tells an abandoned temporary file from one that another process is writing. */
  async sweep(): Promise<void> {
    this.sweptAt = Date.now();
    const folder = join(this.root, TEMP_FOLDER);
    for (const name of await onDisk(readdir(folder))) {
      const path = join(folder, name);
      const stats = await onDisk(ifPresent(stat(path)));
      if (stats?.isFile() && this.sweptAt - stats.mtimeMs > DAY_MS) {
        await onDisk(ifPresent(unlink(path)));
      }
    }
  }
}
