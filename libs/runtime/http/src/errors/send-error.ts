import { type IncomingMessage, STATUS_CODES } from 'node:http';
import { Socket } from 'node:net';
import { HttpException } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import {
  ERROR_STATUS,
  type ErrorCode,
  type Logger,
  newId,
  Refusal,
  Unavailable,
} from '#libs/kernel';
import { type Fallback, sendBuyerPage, wantsPage } from '../buyer-page.js';
import type { ErrorView } from './error-view.js';
import { paymentwallErrorBody } from './paymentwall-error.js';

const LINGER_MS = 5000;
const RETRY_OUTAGE_SECONDS = 2;

export const REQUEST_ID_HEADER = 'X-ItPay-Request-Id';

declare module 'fastify' {
  interface FastifyReply {
    /** Set where the error arose, and not in a gateway that only passes it on. */
    errorCode: ErrorCode | null;
  }
}

export function pathOf(request: FastifyRequest): string {
  // A link's query is a credential. In a mangled link its `?` is encoded, replaced or lost.
  return (request.url.split(/[?&#=]|%(?:25)*(?:3F|26|3D)/i, 1)[0] ?? '').slice(0, 200);
}

/** JSON for a program. A browser gets a page with the same status, and `fallback` in it. */
export function sendError(
  error: unknown,
  reply: FastifyReply,
  logger: Logger,
  fallback?: Fallback,
): void {
  const { request } = reply;
  const refusal = asRefusal(error, request);
  const status = ERROR_STATUS[refusal.code];
  reply.errorCode = refusal.code;
  if (status >= 500 && refusal !== error) {
    logger[status === 503 ? 'warn' : 'error'](
      { err: error, request_id: request.id },
      'request failed',
    );
  }
  if (reply.raw.headersSent) {
    reply.raw.destroy();
    return;
  }
  if (refusal.retryAfterSeconds) reply.header('Retry-After', refusal.retryAfterSeconds);
  if (status === 401) reply.header('WWW-Authenticate', 'Bearer');
  if (!request.raw.complete && request.raw.socket instanceof Socket) {
    reply.removeHeader('connection');
    linger(request.raw);
  }
  reply.status(status).header(REQUEST_ID_HEADER, request.id);
  if (wantsPage(request)) {
    sendBuyerPage(reply, { refusal: refusal.code, fallback });
    return;
  }
  const isPaymentwall = request.routeOptions.config.dialect === 'paymentwall';
  void reply
    .type('application/json')
    .send((isPaymentwall ? paymentwallErrorBody : errorBody)(refusal, request.id));
}

/** For input that Node cannot parse as a request. */
export function answerBrokenHttp(error: NodeJS.ErrnoException, socket: Socket): void {
  if (socket.writable && error.code !== 'ECONNRESET') {
    const refusal = brokenHttpRefusal(error.code);
    const status = ERROR_STATUS[refusal.code];
    const body = JSON.stringify(errorBody(refusal, newId('req')));
    // In the middle of a download, the client would take this for part of the file.
    const response = (socket as { _httpMessage?: { headersSent: boolean } })._httpMessage;
    if (!response?.headersSent) {
      socket.write(
        `HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ''}\r\nConnection: close\r\n` +
          `Content-Type: application/json\r\nContent-Length: ${body.length}\r\n\r\n${body}`,
      );
    }
  }
  socket.destroy();
}

function brokenHttpRefusal(code: string | undefined): Refusal {
  switch (code) {
    case 'HPE_HEADER_OVERFLOW':
      return new Refusal('headers_too_large', 'The URL and headers must fit in 16 KiB.');
    case 'ERR_HTTP_REQUEST_TIMEOUT':
      return new Refusal('request_timeout', 'The request did not arrive in time.');
    default:
      return new Refusal('invalid_request', 'The request is not valid HTTP.');
  }
}

function errorBody({ code, message, details }: Refusal, requestId: string): ErrorView {
  // The protocol puts `channel`, `retry_after` and `alternatives` beside the code.
  const outage = code === 'channel_unavailable' ? details : {};
  return { error: { code, message, ...outage, details }, request_id: requestId };
}

function asRefusal(error: unknown, request: FastifyRequest): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof Unavailable) {
    const message = `${error.message}. Try again, with the same idempotency key.`;
    return new Refusal('service_unavailable', message, undefined, RETRY_OUTAGE_SECONDS);
  }
  const status = frameworkStatus(error);
  if (status === 404) {
    const message = `There is no route ${request.method} ${pathOf(request)}. See /docs.`;
    return new Refusal('not_found', message);
  }
  if (status === 415) {
    return new Refusal('unsupported_media_type', 'The Content-Type header is not a media type.');
  }
  if (status >= 400 && status < 500) {
    return new Refusal('invalid_request', "The request's URL or headers are malformed.");
  }
  return new Refusal('internal_error', 'The gateway failed. Its log has this request_id.');
}

function frameworkStatus(error: unknown): number {
  if (error instanceof HttpException) return error.getStatus();
  const { code, statusCode } = (error ?? {}) as { code?: unknown; statusCode?: number };
  return String(code).startsWith('FST_') ? (statusCode ?? 500) : 500;
}

/**
 * Discards the rest of the body for a while. Closing at once would reset the connection before the
 * client has read the reply.
 */
export function linger(request: IncomingMessage): void {
  const timer = setTimeout(() => {
    if (!request.complete) request.socket.destroy();
  }, LINGER_MS);
  timer.unref();
  request.resume();
}
