import { type FileHandle, open } from 'node:fs/promises';
import { inBlocks } from '#libs/blobs';
import { PRIVATE_FILE_MODE } from '../private-files.js';
import { onDisk } from './disk-failures.js';
import { noteSpent } from './spent-chunks.js';

const WRITE_BYTES = 256 * 1024;
/** The disk works while the content comes, so that the last sync is short and holds up no commit. */
const FLUSH_EVERY_BYTES = 8 * 1024 * 1024;

/** Writes the content to a new file, syncs it and resolves with its size. */
export async function writeDurably(
  path: string,
  content: AsyncIterable<Uint8Array>,
): Promise<number> {
  // Opened only once the content is being read: a stream that fails with no reader attached takes
  // the process down, and one that is never read is never closed.
  let file: FileHandle | undefined;
  let size = 0;
  const [writes, flushes] = [new Background(), new Background()];
  try {
    for await (const block of inBlocks(content, alternatingBlocks())) {
      noteSpent(block.length);
      const opened = (file ??= await create(path));
      await writes.next(() => opened.writeFile(block));
      size += block.length;
      if (size % FLUSH_EVERY_BYTES === 0) await flushes.next(() => opened.datasync());
    }
    file ??= await create(path);
    await writes.done();
    await flushes.done();
    await onDisk(file.sync());
    return size;
  } finally {
    // The bytes are either synced or given up by now, so a failure to close changes nothing.
    await file?.close().catch(() => undefined);
  }
}

/** Runs one disk operation at a time while its caller goes on. A failure shows at the next call. */
class Background {
  private running: Promise<void> | undefined;

  async next(operation: () => Promise<void>): Promise<void> {
    await this.done();
    this.running = onDisk(operation());
    this.running.catch(() => undefined);
  }

  async done(): Promise<void> {
    await this.running;
  }
}

function create(path: string): Promise<FileHandle> {
  return onDisk(open(path, 'wx', PRIVATE_FILE_MODE));
}

/** Two blocks take turns, so one is filled while the other is written. */
function alternatingBlocks(): () => Buffer<ArrayBuffer> {
  const blocks: Buffer<ArrayBuffer>[] = [];
  let turn = 0;
  return () => (blocks[turn++ % 2] ??= Buffer.allocUnsafe(WRITE_BYTES));
}
