import { PassThrough, pipeline } from 'node:stream';
import { Busboy } from '@fastify/busboy';
import type { FastifyRequest } from 'fastify';
import { Refusal } from '#libs/kernel';
import { readRawBody } from '#libs/runtime/http';
import { MAX_KEY_FILE_BYTES } from '../limits.js';
import type { Upload } from '../reading/key-file.js';

/** Disposing reads what is left, since a browser hears no reply until it has sent everything. */
export function uploadOf(request: FastifyRequest): Upload & AsyncDisposable {
  const type = request.headers['content-type'] ?? '';
  const body = readRawBody(request, MAX_KEY_FILE_BYTES);
  const kept = { [Symbol.asyncIterator]: () => ({ next: () => body.next() }) };
  return {
    content: /^multipart\/form-data/i.test(type) ? onlyPartOf(type, kept) : kept,
    isForm: /^application\/x-www-form-urlencoded/i.test(type),
    async [Symbol.asyncDispose]() {
      // A body that fails from here on changes nothing about the reply.
      while (!(await body.next().catch(() => ({ done: true }))).done);
    },
  };
}

/** The file of `curl -F` or of a `FormData`. */
async function* onlyPartOf(type: string, body: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const content = new PassThrough();
  try {
    const headers = { 'content-type': type };
    const parser = new Busboy({ headers, isPartAFile: () => true, limits: { files: 1 } });
    const fail = (error: Error): void => void content.destroy(error);
    parser.on('file', (_, file) => file.on('error', fail).pipe(content, { end: false }));
    parser.on('filesLimit', () => fail(new Error('A second part')));
    pipeline(body, parser, (error) => (error ? fail(error) : void content.end()));
    yield* content as AsyncIterable<Buffer>;
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const message = 'A form must hold the file and nothing else. Options go in the query.';
    throw new Refusal('invalid_request', message);
  }
}
