import { type FileHandle, open } from 'node:fs/promises';
import { existing, freeBlock, inBlocks } from '#libs/kernel';
import { PRIVATE_FILE_MODE } from '../private-files.js';
import { DirectFile } from './direct-file.js';
import { onDisk } from './disk-failures.js';

/** Up to here a file takes little memory, and stays cached for the download that soon follows. */
const CACHED_BYTES = 8 * 1024 * 1024;
const CACHED_BLOCK_BYTES = 256 * 1024;
const DIRECT_BLOCK_BYTES = 2 * 1024 * 1024;
/** The disk works while the content comes, so that the last sync is short and holds up no commit. */
const FLUSH_EVERY_BYTES = 8 * 1024 * 1024;
/** Direct writes leave only the drive's own cache to flush. */
const DIRECT_FLUSH_EVERY_BYTES = 64 * 1024 * 1024;

/** Writes the content to a new file, syncs it and resolves with its size. */
export async function writeDurably(
  path: string,
  content: AsyncIterable<Uint8Array>,
): Promise<number> {
  // Opened only once the content is being read: a stream that fails with no reader attached takes
  // the process down, and one that is never read is never closed.
  let file: FileHandle | undefined;
  let direct: DirectFile | undefined;
  let size = 0;
  const [writes, flushes] = [new Background(), new Background()];
  const write = async (into: FileHandle, block: Uint8Array, position: number): Promise<void> => {
    const isDirect = block.length === DIRECT_BLOCK_BYTES;
    let done = isDirect && direct ? await direct.write(block, position) : 0;
    while (done < block.length) {
      done += (await into.write(block, done, block.length - done, position + done)).bytesWritten;
    }
  };
  const small = new Alternating(() => Buffer.allocUnsafeSlow(CACHED_BLOCK_BYTES));
  const large = new Alternating(() => existing(direct).alignedBlock(DIRECT_BLOCK_BYTES));
  const takeBlock = (): Uint8Array<ArrayBuffer> => {
    if (size === CACHED_BYTES) direct = DirectFile.take(path);
    return (direct ? large : small).next();
  };
  try {
    for await (const block of inBlocks(content, takeBlock)) {
      const opened = (file ??= await create(path));
      await writes.next(() => write(opened, block, size));
      size += block.length;
      const flushEvery = direct ? DIRECT_FLUSH_EVERY_BYTES : FLUSH_EVERY_BYTES;
      if (size % flushEvery === 0) await flushes.next(() => opened.datasync());
    }
    file ??= await create(path);
    await writes.done();
    await flushes.done();
    await onDisk(file.sync());
    return size;
  } finally {
    // The bytes are either synced or given up by now, so a failure to close changes nothing.
    await writes.done().catch(() => undefined);
    small.blocks.forEach(freeBlock);
    await direct?.[Symbol.asyncDispose]();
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
class Alternating {
  readonly blocks: Uint8Array<ArrayBuffer>[] = [];
  private turn = 0;

  constructor(private readonly allocate: () => Uint8Array<ArrayBuffer>) {}

  next(): Uint8Array<ArrayBuffer> {
    return (this.blocks[this.turn++ % 2] ??= this.allocate());
  }
}
