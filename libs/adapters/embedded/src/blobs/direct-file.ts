import { constants, type FileHandle, open } from 'node:fs/promises';
import { hasCode } from '../system-errors.js';

/** Each takes large blocks, so a crowd of uploads is written the usual way. */
const MOST_AT_ONCE = 4;

let inUse = 0;

/**
 * A second way into a file, past the page cache. That spares a copy and the kernel's write-back,
 * and a large file pushes no database page out of memory.
 */
export class DirectFile implements AsyncDisposable {
  private opened: Promise<FileHandle> | undefined;
  private isRefused = false;
  private readonly buffers: ArrayBuffer[] = [];

  private constructor(private readonly path: string) {
    inUse += 1;
  }

  /** Undefined on a system without direct writes, and while too many files have them. */
  static take(path: string): DirectFile | undefined {
    return 'O_DIRECT' in constants && inUse < MOST_AT_ONCE ? new DirectFile(path) : undefined;
  }

  /** Node has no other way to ask for it, but V8 puts a buffer that may be resized on whole pages. */
  alignedBlock(bytes: number): Uint8Array<ArrayBuffer> {
    const buffer = new ArrayBuffer(bytes, { maxByteLength: bytes });
    this.buffers.push(buffer);
    return new Uint8Array(buffer);
  }

  /**
   * For an aligned block at an aligned position. Resolves with how much it wrote, which is nothing
   * on a file system that cannot do this. The caller writes the rest the usual way.
   */
  async write(block: Uint8Array, position: number): Promise<number> {
    if (this.isRefused) return 0;
    try {
      const file = await (this.opened ??= open(this.path, constants.O_WRONLY | constants.O_DIRECT));
      return (await file.write(block, 0, block.length, position)).bytesWritten;
    } catch (error) {
      if (!hasCode(error, 'EINVAL', 'ENOTSUP')) throw error;
      this.isRefused = true;
      return 0;
    }
  }

  /** Frees the blocks at once, so no write may still be under way. */
  async [Symbol.asyncDispose](): Promise<void> {
    inUse -= 1;
    for (const buffer of this.buffers) buffer.resize(0);
    await this.opened?.then((file) => file.close()).catch(() => undefined);
  }
}
