import { type FileHandle, open } from 'node:fs/promises';
import { inBlocks } from '#libs/kernel';
import { PRIVATE_FILE_MODE } from '../private-files.js';
import { onDisk } from './disk-failures.js';

const BLOCK_BYTES = 256 * 1024;
/** Flushing along the way keeps the final sync short, so that it holds up no database commit. */
const FLUSH_EVERY_BYTES = 8 * 1024 * 1024;

/** Writes the content to a new file, syncs it and resolves with its size. */
export async function writeDurably(
  path: string,
  content: AsyncIterable<Uint8Array>,
): Promise<number> {
  // Opened only once the content is being read: a stream that fails with no reader attached takes
  // the process down, and one that is never read is never closed.
  let file: FileHandle | undefined;
  let flushing: Promise<void> | undefined;
  let size = 0;
  const buffer = Buffer.allocUnsafeSlow(BLOCK_BYTES);
  try {
    for await (const block of inBlocks(content, () => buffer)) {
      file ??= await create(path);
      for (let done = 0; done < block.length;) {
        done += (await onDisk(file.write(block, done, block.length - done))).bytesWritten;
      }
      size += block.length;
      if (size % FLUSH_EVERY_BYTES !== 0) continue;
      await flushing;
      flushing = onDisk(file.datasync());
      // A failure is thrown where it is next awaited.
      flushing.catch(() => undefined);
    }
    file ??= await create(path);
    await flushing;
    await onDisk(file.sync());
    return size;
  } finally {
    // The bytes are either synced or given up by now, so a failure to close changes nothing.
    await file?.close().catch(() => undefined);
  }
}

function create(path: string): Promise<FileHandle> {
  return onDisk(open(path, 'wx', PRIVATE_FILE_MODE));
}
