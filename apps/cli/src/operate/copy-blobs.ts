import { isTombstone } from '#libs/domain/buyers';
import { BLOB_FOLDERS, type BlobStore } from '#libs/ports';
import { count, progressReporter } from './progress.js';

const AT_ONCE = 4;

const ALL_FOLDERS = Object.values(BLOB_FOLDERS);

/** A backup takes the buyers' keys apart from these, as they have to follow its log. */
export const BULK_FOLDERS = ALL_FOLDERS.filter((folder) => folder !== BLOB_FOLDERS.buyers);

export async function* allKeys(blobs: BlobStore, folders = ALL_FOLDERS): AsyncGenerator<string> {
  for (const folder of folders) yield* blobs.list(folder);
}

/** Resolves false if the source has no such blob. */
export async function copyBlob(
  key: string,
  source: BlobStore,
  target: BlobStore,
): Promise<boolean> {
  const content = await source.get(key);
  if (content) await target.put(key, content);
  return content !== undefined;
}

/** A blob appears whole and never changes, so one that is there already is left as it is. */
export async function copyIfAbsent(
  key: string,
  source: BlobStore,
  target: BlobStore,
): Promise<boolean> {
  return (await target.sizeOf(key)) !== undefined || copyBlob(key, source, target);
}

/** Copies what the target lacks, and resolves with how many of the source's blobs it then has. */
export function copyBlobs(
  source: BlobStore,
  target: BlobStore,
  folders = ALL_FOLDERS,
): Promise<number> {
  return copyEach(allKeys(source, folders), source, target);
}

/** Also deletes the keys that the source has destroyed since an earlier call. */
export async function mirrorBuyerKeys(source: BlobStore, target: BlobStore): Promise<void> {
  const present = new Set(await Array.fromAsync(source.list(BLOB_FOLDERS.buyers)));
  for (const key of await Array.fromAsync(target.list(BLOB_FOLDERS.buyers))) {
    if (!present.has(key)) await target.delete(key);
  }
  // `names/` before `keys/`: an erasure meanwhile then leaves no key that its name does not lead to.
  await copyEach([...present].sort().reverse().values(), source, target);
  // A key that was destroyed meanwhile would otherwise pass for lost.
  const latest = await Array.fromAsync(source.list(BLOB_FOLDERS.buyers));
  const added = latest.filter((key) => isTombstone(key) && !present.has(key));
  await copyEach(added.values(), source, target);
}

async function copyEach(
  keys: AsyncGenerator<string> | ArrayIterator<string>,
  source: BlobStore,
  target: BlobStore,
): Promise<number> {
  const report = progressReporter();
  let copied = 0;
  const copyNext = async (): Promise<void> => {
    for await (const key of keys) {
      if (await copyIfAbsent(key, source, target)) copied++;
      report(() => `Copied ${count(copied, 'file')}`);
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, copyNext));
  return copied;
}
