import { type PassThrough, Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { ZipFile } from 'yazl';

export interface Entry {
  name: string;
  /** It is read to its end before the next entry is asked for. */
  content: Iterable<Buffer | string> | AsyncIterable<Buffer | string>;
  /** Goods and pictures seldom shrink. */
  isText?: boolean;
}

/** Made as fast as it is read. If an entry fails, so does the stream, which then has no directory. */
export function zipStream(entries: AsyncIterable<Entry>): Readable {
  const zip = new ZipFile();
  const output = zip.outputStream as PassThrough;
  async function fill(): Promise<void> {
    for await (const { name, content, isText = false } of entries) {
      if (output.destroyed) return;
      const source = Readable.from(content, { objectMode: false });
      const abandon = (): void => void source.destroy();
      output.once('close', abandon);
      zip.addReadStream(source, name, { compress: isText });
      await finished(source);
      output.off('close', abandon);
    }
    zip.end();
  }
  zip.once('error', (error: Error) => output.destroy(error));
  fill().catch((error: unknown) => output.destroy(error as Error));
  return output;
}
