import { type FileHandle, open } from 'node:fs/promises';
import { Readable } from 'node:stream';
import type { ByteRange } from '#libs/contracts';
import { borrowChunk, POOLED_CHUNK_BYTES, Unavailable } from '#libs/kernel';
import { asPortError, ifPresent } from './disk-failures.js';

/** Only so many readers get large chunks, so that a crowd of slow buyers takes little memory. */
const FAST_READERS = 16;
const CROWDED_READ_BYTES = 64 * 1024;

let openReaders = 0;

/** The file is open once this resolves, so deleting or replacing it does not disturb the reader. */
export async function openForReading(
  path: string,
  range?: ByteRange,
): Promise<Readable | undefined> {
  const file = await ifPresent(open(path, 'r'));
  if (!file) return undefined;

  let reader: Readable | undefined;
  try {
    const stats = await file.stat();
    if (stats.isFile()) reader = new FileReader(file, range?.start ?? 0, range?.end ?? stats.size);
    return reader;
  } finally {
    if (!reader) await file.close();
  }
}

/** Unlike Node's own file stream, it reports a failing disk as `Unavailable`. */
export class FileReader extends Readable {
  constructor(
    private readonly file: FileHandle,
    private offset: number,
    private readonly end: number,
  ) {
    super({ highWaterMark: CROWDED_READ_BYTES });
    openReaders += 1;
  }

  override _read(): void {
    const length = Math.min(
      this.end - this.offset,
      openReaders > FAST_READERS ? CROWDED_READ_BYTES : POOLED_CHUNK_BYTES,
    );
    this.readInto(
      length === POOLED_CHUNK_BYTES ? borrowChunk() : Buffer.allocUnsafeSlow(length),
    ).then(
      (chunk) => this.push(chunk),
      (error: unknown) => this.destroy(asPortError(error)),
    );
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    openReaders -= 1;
    const finish = (): void => done(error);
    this.file.close().then(finish, finish);
  }

  private async readInto(chunk: Buffer): Promise<Buffer | null> {
    if (this.offset === this.end) return null;
    const { bytesRead } = await this.file.read(chunk, 0, chunk.length, this.offset);
    if (bytesRead === 0) {
      throw new Unavailable('blob store', { cause: new Error('The file shrank while being read') });
    }
    this.offset += bytesRead;
    return chunk.subarray(0, bytesRead);
  }
}
