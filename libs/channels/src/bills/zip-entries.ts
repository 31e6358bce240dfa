import type { FileHandle } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { UnreadableBill } from './unreadable-bill.js';
import { BOMB, HEAD_BYTES, isZipBomb, MAX_ZIP_ENTRIES } from './limits.js';

export const DAMAGED = 'the workbook or ZIP file is damaged or cut short';

/** Each call reads from the start. */
export type Content = () => AsyncIterable<Uint8Array>;

export interface ZipEntry {
  /** Undecoded: Alipay's names are GBK, and none is used as a path. */
  name: string;
  content: Content;
}

export async function zipEntries(file: FileHandle): Promise<ZipEntry[]> {
  const { size } = await file.stat();
  const options = { autoClose: false, decodeStrings: false, validateEntrySizes: true };
  const zip = await yauzl.fromRandomAccessReaderPromise(new FileReader(file), size, options);
  zip.on('error', () => undefined);
  const entries: ZipEntry[] = [];
  for await (const entry of zip.eachEntry()) {
    if (zip.entriesRead > MAX_ZIP_ENTRIES)
      throw new UnreadableBill(`the ZIP file has more than ${MAX_ZIP_ENTRIES} entries`);
    const name = entry.fileNameRaw.toString('latin1').replaceAll('\\', '/');
    if (name.endsWith('/') || name.startsWith('__MACOSX/')) continue;
    if (entry.isEncrypted())
      throw new UnreadableBill('the ZIP file has a password; unpack it, and send what is in it');
    if (!entry.canDecodeFileData())
      throw new UnreadableBill('the ZIP file is not packed with Deflate; unpack it first');
    entries.push({ name, content: () => contentOf(zip, entry, size) });
  }
  return entries;
}

async function* contentOf(zip: ZipFile, entry: Entry, zipBytes: number): AsyncGenerator<Buffer> {
  let [checksum, size] = [0, 0];
  for await (const chunk of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
    checksum = crc32(chunk, checksum);
    size += chunk.length;
    if (isZipBomb(zipBytes, size)) throw new UnreadableBill(BOMB);
    yield chunk;
  }
  if (checksum !== entry.crc32) throw new UnreadableBill(DAMAGED);
}

/** yauzl's own reader would close the descriptor behind the handle's back. */
class FileReader extends yauzl.RandomAccessReader {
  constructor(private readonly file: FileHandle) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(this.range(start, end), { objectMode: false });
  }

  private async *range(start: number, end: number): AsyncGenerator<Buffer> {
    for (let position = start; position < end;) {
      const buffer = Buffer.allocUnsafe(Math.min(HEAD_BYTES, end - position));
      const { bytesRead } = await this.file.read({ buffer, position });
      if (bytesRead === 0) return;
      position += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  }
}
