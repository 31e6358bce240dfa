import { Readable } from 'node:stream';

/** Sends some of the open file from that position, and resolves with how many bytes. */
export type SendFromFile = (fd: number, position: number) => Promise<number>;

/** Content that lies in a local file, from where the kernel can send it without a copy. */
export abstract class FileContent extends Readable {
  /** The bytes that are yet to be read from the file. */
  abstract readonly size: number;

  /**
   * Instead of reading the stream: yields small chunks, and after each lets `send` take what follows.
   * Those bytes are left out. Each chunk is overwritten by the next, and the stream is destroyed when
   * the iteration ends.
   */
  abstract chunksAround(send: SendFromFile): AsyncIterable<Buffer>;
}
