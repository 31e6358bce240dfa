import { buffer } from 'node:stream/consumers';
import { MIMEType, TextDecoder } from 'node:util';
import type { FastifyRequest } from 'fastify';
import { Refusal } from '#libs/kernel';
import { readRawBody } from '#libs/runtime/http';
import {
  type Fields,
  type FileSink,
  MAX_ATTACHMENT_BYTES,
  MAX_ATTACHMENTS,
  MAX_FIELDS,
  MAX_TEXT_BYTES,
  quoted,
  tooManyFields,
} from './form.js';
import { readMultipart } from './multipart.js';

const MAX_MULTIPART_BYTES = MAX_ATTACHMENTS * MAX_ATTACHMENT_BYTES + MAX_TEXT_BYTES;

/** Resolves or rejects only once `sink` has finished with every file. */
export async function readForm(request: FastifyRequest, sink: FileSink): Promise<Fields> {
  const header = request.headers['content-type'] ?? '';
  if (/^multipart\/form-data\s*(;|$)/i.test(header)) {
    return readMultipart(header, readRawBody(request, MAX_MULTIPART_BYTES), sink);
  }
  if (/^application\/x-www-form-urlencoded\s*(;|$)/i.test(header)) {
    const decoder = decoderFor(new MIMEType(header).params.get('charset') ?? 'utf-8');
    return parseUrlEncoded(await buffer(readRawBody(request, MAX_TEXT_BYTES)), decoder);
  }
  throw new Refusal(
    'unsupported_media_type',
    'Send a form, with Content-Type: application/x-www-form-urlencoded or multipart/form-data.',
  );
}

function decoderFor(charset: string): TextDecoder {
  try {
    return new TextDecoder(charset);
  } catch {
    const message = `The charset ${quoted(charset)} is not known. Send UTF-8.`;
    throw new Refusal('unsupported_media_type', message);
  }
}

/** `URLSearchParams` knows only UTF-8, while Java's clients declare and send Latin-1. */
function parseUrlEncoded(body: Buffer, decoder: TextDecoder): Fields {
  if (body.includes(0)) {
    throw new Refusal('invalid_request', 'The form has a zero byte, as UTF-16 does. Send UTF-8.');
  }
  const decode = (text: string): string => {
    const bytes = text
      .replaceAll('+', ' ')
      .replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
    return decoder.decode(Buffer.from(bytes, 'latin1'));
  };
  const pairs = body.toString('latin1').split('&').filter(Boolean);
  if (pairs.length > MAX_FIELDS) throw tooManyFields();
  return pairs.map((pair) => {
    const [name = '', ...value] = pair.split('=');
    return [decode(name), decode(value.join('='))];
  });
}
