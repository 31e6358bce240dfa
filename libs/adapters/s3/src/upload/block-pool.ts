export const BLOCK_BYTES = 64 * 1024;

/** The memory that all uploads share. Blocks are used again, so that none waits to be collected. */
export class BlockPool {
  private readonly capacity: number;
  private readonly free: Buffer[] = [];
  private lent = 0;

  constructor(capacityBytes: number) {
    this.capacity = Math.floor(capacityBytes / BLOCK_BYTES);
  }

  get isExhausted(): boolean {
    return this.lent >= this.capacity;
  }

  /** Lends even when exhausted, since every part needs one block. The bytes in it are stale. */
  take(): Buffer {
    this.lent += 1;
    return this.free.pop() ?? Buffer.allocUnsafeSlow(BLOCK_BYTES);
  }

  release(blocks: Buffer[]): void {
    for (const block of blocks) {
      this.lent -= 1;
      if (this.lent + this.free.length < this.capacity) this.free.push(block);
    }
  }
}
