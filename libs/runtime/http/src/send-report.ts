import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import type { Logger } from '#libs/kernel';

/**
 * Sends the chunks as fast as the client takes them. When they fail, Fastify cuts the connection
 * before the closing chunk, so that no client takes a part of the report for the whole.
 */
export function sendReport(
  reply: FastifyReply,
  type: string,
  chunks: AsyncIterable<string>,
  logger: Logger,
): void {
  const body = Readable.from(chunks, { objectMode: false });
  body.once('error', (error) => {
    logger.warn({ err: error, request_id: reply.request.id }, 'report broken off');
  });
  void reply.type(`${type}; charset=utf-8`).send(body);
}
