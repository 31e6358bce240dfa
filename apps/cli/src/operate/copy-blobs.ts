import { BLOB_FOLDERS, type BlobStore } from '#libs/ports';
import { count, progressReporter } from './progress.js';

const AT_ONCE = 4;

async function* allKeys(blobs: BlobStore): AsyncGenerator<string> {
  for (const folder of Object.values(BLOB_FOLDERS)) yield* blobs.list(folder);
}

/**
 * Copies what the target lacks, and resolves with all that it then has. A blob appears whole and
 * never changes, so one that is there already is right.
 */
export async function copyBlobs(source: BlobStore, target: BlobStore): Promise<Set<string>> {
  const present = new Set(await Array.fromAsync(allKeys(target)));
  const keys = allKeys(source);
  const report = progressReporter();
  const copyNext = async (): Promise<void> => {
    for await (const key of keys) {
      const content = present.has(key) ? undefined : await source.get(key);
      if (!content) continue;
      await target.put(key, content);
      present.add(key);
      report(() => `Copied ${count(present.size, 'file')}`);
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, copyNext));
  return present;
}
