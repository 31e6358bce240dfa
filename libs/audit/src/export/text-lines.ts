import { open } from 'node:fs/promises';
import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { encodingOf, messageOf, OperatorError } from '#libs/kernel';

/** Several times the largest event. */
const MAX_LINE_LENGTH = 16 * 1024 * 1024;

export interface TextLine {
  number: number;
  text: string;
}

/** The lines that are not blank, however the file was saved: gzipped, UTF-16, with a BOM or CRLF. */
export async function* textLines(path: string): AsyncGenerator<TextLine, undefined> {
  let number = 0;
  let rest = '';
  for await (const text of decoded(path)) {
    const lines = text.split('\n');
    lines[0] = rest + (lines[0] ?? '');
    rest = lines.pop() ?? '';
    for (const line of lines) {
      number++;
      if (line.trim()) yield { number, text: line.trim() };
    }
    if (rest.length > MAX_LINE_LENGTH) {
      throw new OperatorError(
        `Line ${number + 1} of ${path} is longer than any that itpay writes.`,
      );
    }
  }
  if (rest.trim()) yield { number: number + 1, text: rest.trim() };
}

async function* decoded(path: string): AsyncGenerator<string> {
  await using file = await open(path);
  if (!(await file.stat()).isFile()) throw new OperatorError(`${path} is not a regular file.`);
  const { buffer } = await file.read(Buffer.alloc(2), 0, 2, 0);
  const stored = file.createReadStream({ start: 0 });
  const isGzip = buffer.toString('hex') === '1f8b';
  // A failure reaches the loop below, through the last stream.
  const bytes: Readable = isGzip ? pipeline(stored, createGunzip(), () => undefined) : stored;
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  try {
    for await (const chunk of bytes as AsyncIterable<Buffer>) {
      decoder ??= new TextDecoder(encodingOf(chunk), { fatal: true });
      yield decoder.decode(chunk, { stream: true });
    }
  } catch (error) {
    const code = error instanceof Error && 'code' in error ? String(error.code) : '';
    if (code.startsWith('Z_')) {
      throw new OperatorError(`${path} is a truncated or damaged gzip file: ${messageOf(error)}.`);
    }
    if (!code.startsWith('ERR_ENCODING')) throw error;
    throw new OperatorError(`${path} is not text in UTF-8 or UTF-16. Use the file as it was made.`);
  }
}
