import { createHash } from 'node:crypto';
import xxhash from 'xxhash-wasm';
import { sha256Hex } from '#libs/kernel';
import { DamagedGoods } from './damage.js';

/** A download holds a whole block before it sends any of it, so small blocks keep its memory low. */
export const BLOCK_BYTES = 64 * 1024;
const SUM_BYTES = 8;
const HEADER_BYTES = 32;

// Every downloaded byte passes through this, and Node's CRC-32 takes over twice as long.
const xxh = await xxhash();

/** The XXH64 of each block of a blob. */
export class BlockTable {
  constructor(readonly sums: Buffer) {}

  /** Undefined unless these are the bytes that `encode` gave for the same identity. */
  static decode(bytes: Buffer, identity: string): BlockTable | undefined {
    const table = new BlockTable(bytes.subarray(HEADER_BYTES));
    return table.header(identity).equals(bytes.subarray(0, HEADER_BYTES)) ? table : undefined;
  }

  static encodedBytes(blobBytes: number): number {
    return HEADER_BYTES + Math.ceil(blobBytes / BLOCK_BYTES) * SUM_BYTES;
  }

  get digest(): string {
    return sha256Hex(this.sums);
  }

  /** The leading hash reveals a table that is damaged, or that belongs to other bytes. */
  encode(identity: string): Buffer {
    return Buffer.concat([this.header(identity), this.sums]);
  }

  /**
   * Yields the content, which is the blob from `start` to `end`, as its blocks pass. `start` is the
   * beginning of a block, and `end` the end of one. A chunk is overwritten once the next is asked for.
   */
  async *checking(
    content: AsyncIterable<Uint8Array>,
    start: number,
    end: number,
  ): AsyncGenerator<Uint8Array> {
    let position = start;
    /** Gathers a block that comes in several chunks. */
    let partial: Buffer | undefined;
    let filled = 0;
    for await (let chunk of content) {
      if (position + filled + chunk.length > end) throw new DamagedGoods('long');
      while (chunk.length > 0) {
        const blockBytes = Math.min(BLOCK_BYTES, end - position);
        let blocks: Uint8Array;
        if (filled === 0 && chunk.length >= blockBytes) {
          const isLast = position + chunk.length === end;
          blocks = chunk.subarray(0, chunk.length - (isLast ? 0 : chunk.length % BLOCK_BYTES));
          chunk = chunk.subarray(blocks.length);
        } else {
          const part = chunk.subarray(0, blockBytes - filled);
          (partial ??= Buffer.allocUnsafeSlow(BLOCK_BYTES)).set(part, filled);
          chunk = chunk.subarray(part.length);
          filled += part.length;
          if (filled < blockBytes) break;
          [blocks, filled] = [partial.subarray(0, blockBytes), 0];
        }
        this.check(blocks, position);
        position += blocks.length;
        yield blocks;
      }
    }
    if (position < end) throw new DamagedGoods('short');
  }

  private check(blocks: Uint8Array, position: number): void {
    for (let at = 0; at < blocks.length; at += BLOCK_BYTES) {
      const expected = this.sums.readBigUInt64BE(((position + at) / BLOCK_BYTES) * SUM_BYTES);
      if (xxh.h64Raw(blocks.subarray(at, at + BLOCK_BYTES)) !== expected) {
        throw new DamagedGoods('changed');
      }
    }
  }

  private header(identity: string): Buffer {
    return createHash('sha256').update(`${BLOCK_BYTES} ${identity}\n`).update(this.sums).digest();
  }
}

/** Takes a blob's content in chunks of any size. */
export class BlockTableBuilder {
  size = 0;
  private readonly sums: bigint[] = [];
  private block = xxh.create64();

  add(chunk: Uint8Array): void {
    for (let at = 0; at < chunk.length;) {
      const part = chunk.subarray(at, at + BLOCK_BYTES - (this.size % BLOCK_BYTES));
      this.block.update(part);
      at += part.length;
      this.size += part.length;
      if (this.size % BLOCK_BYTES > 0) continue;
      this.sums.push(this.block.digest());
      this.block = xxh.create64();
    }
  }

  async *passThrough(content: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of content) {
      this.add(chunk);
      yield chunk;
    }
  }

  build(): BlockTable {
    const sums = this.size % BLOCK_BYTES > 0 ? [...this.sums, this.block.digest()] : this.sums;
    const bytes = Buffer.alloc(sums.length * SUM_BYTES);
    sums.forEach((sum, block) => bytes.writeBigUInt64BE(sum, block * SUM_BYTES));
    return new BlockTable(bytes);
  }
}
