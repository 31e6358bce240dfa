import { Readable } from 'node:stream';
import { contentOf } from '#libs/kernel';

/** Content that is in memory. Iterating over it skips a stream's machinery, which costs more than sending it. */
export class HeldContent extends Readable {
  constructor(private bytes: Buffer | undefined) {
    super();
  }

  override _read(): void {
    if (this.bytes?.length) this.push(this.bytes);
    this.bytes = undefined;
    this.push(null);
  }

  override [Symbol.asyncIterator](): NodeJS.AsyncIterator<Buffer> {
    const { bytes } = this;
    if (!bytes?.length || this.destroyed)
      return super[Symbol.asyncIterator]() as NodeJS.AsyncIterator<Buffer>;
    this.bytes = undefined;
    // As a stream's own iterator does, so that whoever watches it lets go.
    this.destroy();
    return contentOf(bytes);
  }
}
