import { Readable } from 'node:stream';
import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { ScratchFile } from './scratch-file.js';
import { UnreadableTable } from './unreadable-table.js';
import { BOMB, HEAD_BYTES, isZipBomb, MAX_ZIP_ENTRIES } from './limits.js';

export const DAMAGED = 'the workbook or ZIP file is damaged or cut short';

/** Each call reads from the start. */
export type Content = () => AsyncIterable<Uint8Array>;

export interface ZipEntry {
  /** Undecoded: Alipay's names are GBK, and none is used as a path. */
  name: string;
  content: Content;
}

export interface Zip extends AsyncDisposable {
  entries: ZipEntry[];
}

export function isZip(head: Buffer): boolean {
  return ['504b0304', '504b0506'].includes(head.toString('hex', 0, 4));
}

/** Its directory is at its end, so it goes to a file first. */
export async function openZip(packed: AsyncIterable<Uint8Array>): Promise<Zip> {
  const file = await ScratchFile.open();
  const close = (): Promise<void> => file[Symbol.asyncDispose]();
  try {
    await file.appendAll(packed);
    return { entries: await entriesOf(file).catch(blameFile), [Symbol.asyncDispose]: close };
  } catch (error) {
    await close();
    throw error;
  }
}

/** yauzl and zlib throw plain errors at damage. Only a failed system call is not the file's fault. */
function blameFile(error: unknown): never {
  const isKnown = error instanceof UnreadableTable || (error as NodeJS.ErrnoException).syscall;
  throw isKnown ? error : new UnreadableTable(DAMAGED);
}

async function entriesOf(file: ScratchFile): Promise<ZipEntry[]> {
  const { size } = file;
  const options = { autoClose: false, decodeStrings: false, validateEntrySizes: true };
  const zip = await yauzl.fromRandomAccessReaderPromise(new FileReader(file), size, options);
  zip.on('error', () => undefined);
  const entries: ZipEntry[] = [];
  for await (const entry of zip.eachEntry()) {
    if (zip.entriesRead > MAX_ZIP_ENTRIES)
      throw new UnreadableTable(`the ZIP file has more than ${MAX_ZIP_ENTRIES} entries`);
    const name = entry.fileNameRaw.toString('latin1').replaceAll('\\', '/');
    if (name.endsWith('/') || name.startsWith('__MACOSX/')) continue;
    if (entry.isEncrypted())
      throw new UnreadableTable('the ZIP file has a password; unpack it, and send what is in it');
    if (!entry.canDecodeFileData())
      throw new UnreadableTable('the ZIP file is not packed with Deflate; unpack it first');
    entries.push({ name, content: () => contentOf(zip, entry, size) });
  }
  return entries;
}

async function* contentOf(zip: ZipFile, entry: Entry, zipBytes: number): AsyncGenerator<Buffer> {
  let [checksum, size] = [0, 0];
  try {
    for await (const chunk of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
      checksum = crc32(chunk, checksum);
      size += chunk.length;
      if (isZipBomb(zipBytes, size)) throw new UnreadableTable(BOMB);
      yield chunk;
    }
  } catch (error) {
    blameFile(error);
  }
  if (checksum !== entry.crc32) throw new UnreadableTable(DAMAGED);
}

class FileReader extends yauzl.RandomAccessReader {
  constructor(private readonly file: ScratchFile) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(this.range(start, end), { objectMode: false });
  }

  private async *range(start: number, end: number): AsyncGenerator<Buffer> {
    for (let position = start; position < end;) {
      const bytes = await this.file.read(position, Math.min(HEAD_BYTES, end - position));
      if (bytes.length === 0) return;
      position += bytes.length;
      yield bytes;
    }
  }
}
