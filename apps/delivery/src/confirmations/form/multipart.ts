import { once } from 'node:events';
import { addAbortSignal } from 'node:stream';
import { Busboy, type BusboyInstance } from '@fastify/busboy';
import { Refusal, SECOND_MS } from '#libs/kernel';
import {
  type Fields,
  type FileSink,
  isAttachmentField,
  MAX_ATTACHMENT_BYTES,
  MAX_ATTACHMENTS,
  MAX_FIELDS,
  MAX_TEXT_BYTES,
  quoted,
  tooManyFields,
} from './form.js';

/** How long the parser may hold bytes that have arrived, so that no body can stall it for good. */
const STALL_MS = 30 * SECOND_MS;

/** Streams each file to `sink`. The first failure stops the parser and every file. */
export async function readMultipart(
  contentType: string,
  body: AsyncIterable<Buffer>,
  sink: FileSink,
): Promise<Fields> {
  const parser = newParser(contentType);
  const stop = new AbortController();
  const fail = (error: unknown): void => stop.abort(error);
  const fields = collectFields(parser, fail);
  const sinking: Promise<void>[] = [];

  // A part may lack either name, whatever the parser's types say.
  parser.on('file', (field: string | undefined, file, name: string | undefined, _, type) => {
    const filename = name ?? '';
    file.on('error', () => fail(malformed()));
    file.on('limit', () => {
      fail(tooLarge(`The file ${quoted(filename)} must be at most ${MAX_ATTACHMENT_BYTES} bytes.`));
    });
    addAbortSignal(stop.signal, file);
    // If a sink that fails destroyed the file, the form would count as malformed.
    const content = file.iterator({ destroyOnReturn: false });
    sinking.push(sink({ field: field ?? '', filename, contentType: type }, content).catch(fail));
  });
  parser.on('filesLimit', () => fail(tooLarge(`Send at most ${MAX_ATTACHMENTS} files.`)));
  parser.on('partsLimit', () => fail(tooManyFields()));
  parser.on('error', () => fail(malformed()));

  await feed(parser, body, stop).catch(fail);
  await Promise.all(sinking);
  stop.signal.throwIfAborted();
  return fields;
}

function newParser(contentType: string): BusboyInstance {
  try {
    return new Busboy({
      headers: { 'content-type': contentType },
      isPartAFile: (field = '', type, filename) =>
        filename !== undefined || (type === 'application/octet-stream' && isAttachmentField(field)),
      limits: {
        fieldSize: MAX_TEXT_BYTES,
        fileSize: MAX_ATTACHMENT_BYTES,
        files: MAX_ATTACHMENTS,
        parts: MAX_FIELDS,
        headerSize: 8 * 1024,
      },
    });
  } catch {
    throw new Refusal('invalid_request', 'The Content-Type header needs a valid boundary.');
  }
}

function collectFields(parser: BusboyInstance, fail: (error: Refusal) => void): Fields {
  const fields: Fields = [];
  let size = 0;
  parser.on('field', (name: string | undefined, value, _, isTruncated) => {
    size += Buffer.byteLength(value);
    if (isTruncated || size > MAX_TEXT_BYTES) {
      fail(tooLarge(`The text fields must be at most ${MAX_TEXT_BYTES} bytes in all.`));
    } else fields.push([name ?? '', value]);
  });
  return fields;
}

async function feed(
  parser: BusboyInstance,
  body: AsyncIterable<Buffer>,
  stop: AbortController,
): Promise<void> {
  const { signal } = stop;
  // It finishes at the closing boundary, which may be before the body ends.
  const finished = once(parser, 'finish', { signal }).catch(() => undefined);
  const waitFor = async (step: Promise<unknown>): Promise<void> => {
    const timer = setTimeout(() => stop.abort(stalled()), STALL_MS);
    await step.finally(() => clearTimeout(timer));
    signal.throwIfAborted();
  };
  for await (const chunk of body) {
    signal.throwIfAborted();
    if (parser.write(chunk)) continue;
    await waitFor(Promise.race([once(parser, 'drain', { signal }), finished]));
  }
  parser.end();
  await waitFor(finished);
}

function stalled(): Refusal {
  return new Refusal('request_timeout', 'The multipart body could not be read in time.');
}

function malformed(): Refusal {
  const message = 'The multipart body is cut short, or does not use the boundary in Content-Type.';
  return new Refusal('invalid_request', message);
}

function tooLarge(message: string): Refusal {
  return new Refusal('payload_too_large', message);
}
