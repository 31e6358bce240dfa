import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import type { Attempt } from '../client/bucket.js';
import { unavailable } from '../client/failures.js';
import { BLOCK_BYTES, type BlockPool } from './block-pool.js';
import { SpillFile } from './spill-file.js';

export interface PartBody {
  Body: Readable;
  ContentLength: number;
  ContentMD5: string;
}

/**
 * The bytes of one request, kept until it has succeeded. When the pool is exhausted the rest goes to
 * disk, because waiting for memory would put this upload behind the slowest source of all.
 */
export class Part {
  size = 0;
  private readonly md5 = createHash('md5');
  /** The content is these, then the spill file, then the filled start of `last`. */
  private readonly blocks: Buffer[] = [];
  private spill: SpillFile | undefined;
  private last: Buffer;
  private filled = 0;

  constructor(private readonly pool: BlockPool) {
    this.last = pool.take();
  }

  async append(bytes: Uint8Array): Promise<void> {
    this.md5.update(bytes);
    this.size += bytes.length;
    for (let offset = 0; offset < bytes.length;) {
      if (this.filled === BLOCK_BYTES) await this.makeRoom();
      const piece = bytes.subarray(offset, offset + BLOCK_BYTES - this.filled);
      this.last.set(piece, this.filled);
      this.filled += piece.length;
      offset += piece.length;
    }
  }

  /** Calls `request` with a new stream of the bytes. Rejects also if they cannot be read back. */
  async send<Result>(
    { progress }: Attempt,
    request: (body: PartBody) => Promise<Result>,
  ): Promise<Result> {
    const body = Readable.from(this.content(progress), { objectMode: false });
    const unreadable = new Promise<never>((_, reject) => body.on('error', reject));
    const digest = this.md5.copy().digest('base64');
    try {
      return await Promise.race([
        request({ Body: body, ContentLength: this.size, ContentMD5: digest }),
        unreadable,
      ]);
    } finally {
      body.destroy();
    }
  }

  /** Call it once, and use the part no more. */
  async release(): Promise<void> {
    this.pool.release([...this.blocks, this.last]);
    await this.spill?.close();
  }

  private async makeRoom(): Promise<void> {
    if (this.spill || this.pool.isExhausted) {
      try {
        this.spill ??= await SpillFile.create();
        await this.spill.append(this.last);
      } catch (error) {
        throw unavailable(error);
      }
    } else {
      this.blocks.push(this.last);
      this.last = this.pool.take();
    }
    this.filled = 0;
  }

  private async *content(progress: () => void): AsyncIterable<Buffer> {
    for (const blocks of [this.blocks, this.spill?.blocks() ?? []]) {
      for await (const block of blocks) {
        progress();
        yield block;
      }
    }
    if (this.filled > 0) yield this.last.subarray(0, this.filled);
  }
}
