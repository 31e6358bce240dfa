import type { ClientRequest, IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { Socket } from 'node:net';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { currentContext, SECOND_MS, Unavailable } from '#libs/kernel';
import {
  connectionEnded,
  linger,
  PAYMENTWALL_KEY_HEADER,
  PRINCIPAL_HEADER,
} from '#libs/runtime/http';
import type { Replicas } from './replicas.js';

/** Counted from the end of the request, and below the minute after which an idle client is cut. */
const RESPONSE_TIMEOUT_MS = 15 * SECOND_MS;
const SLOW_RESPONSE_TIMEOUT_MS = 55 * SECOND_MS;

const DROPPED_HEADERS = new Set([
  'authorization',
  'connection',
  'cookie',
  'itpay-csrf',
  'expect',
  'host',
  'keep-alive',
  'proxy-authorization',
  'proxy-connection',
  'te',
  'trailer',
  'upgrade',
  PAYMENTWALL_KEY_HEADER,
]);

export interface Forwarding {
  replicas: Replicas;
  signedPrincipal: string;
  isSlow: boolean;
}

/**
 * Streams the request to a replica of its service, and the reply back. `@fastify/reply-from` does not
 * fit: it does not tell the service when the caller hangs up, holds the headers back until the body
 * begins, and re-encodes the URL that the principal's signature covers.
 */
export async function forward(reply: FastifyReply, forwarding: Forwarding): Promise<void> {
  const answer = await send(reply.request, forwarding);
  // Only the gateway checks credentials, so this is a fault between it and the service.
  if (answer.statusCode === 401) {
    answer.destroy();
    const cause = new Error('It refused the signed principal; check its master keys and its clock');
    throw new Unavailable(`${forwarding.replicas.service} service`, { cause });
  }
  const { raw: request } = reply.request;
  const { 'transfer-encoding': framing, ...headers } = forwardedHeaders(answer.headers);
  const { raw: response } = reply.hijack();
  response.writeHead(answer.statusCode ?? 500, headers);
  answer.pipe(response);
  answer.once('close', () => {
    // A request that the gateway made to itself, for an MCP tool, has no connection to manage.
    if (!(request.socket instanceof Socket)) {
      if (!answer.complete) response.destroy();
      return;
    }
    // The service cut the download, and what is buffered here must not reach the buyer either.
    if (!answer.complete && !request.socket.destroyed) request.socket.resetAndDestroy();
    if (!request.complete) linger(request.unpipe());
  });
}

async function send(request: FastifyRequest, forwarding: Forwarding): Promise<IncomingMessage> {
  const { replicas, signedPrincipal } = forwarding;
  const { method, url: path, headers, socket } = request.raw;
  const traceparent = currentContext()?.traceparent;
  const hasBody = 'transfer-encoding' in headers || Number(headers['content-length']) > 0;
  for (let tries = 1; ; tries++) {
    const { outgoing, replica } = await replicas.open({
      method,
      path,
      headers: {
        ...forwardedHeaders(headers),
        ...(traceparent && { traceparent }),
        [PRINCIPAL_HEADER]: signedPrincipal,
      },
    });
    try {
      return await exchange(request.raw, outgoing, hasBody, forwarding.isSlow);
    } catch (cause) {
      if (!socket.destroyed) replicas.markFailed(replica);
      // A kept-alive connection may have died unnoticed. A read can simply be made again.
      const isStale =
        outgoing.reusedSocket && (cause as NodeJS.ErrnoException).code === 'ECONNRESET';
      const isRead = (method === 'GET' || method === 'HEAD') && !hasBody;
      if (tries === 1 && isStale && isRead && !socket.destroyed) continue;
      request.raw.unpipe();
      throw socket.destroyed
        ? connectionEnded()
        : new Unavailable(`${replicas.service} service`, { cause });
    }
  }
}

function exchange(
  request: IncomingMessage,
  outgoing: ClientRequest,
  hasBody: boolean,
  isSlow: boolean,
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const { socket } = request;
    const abandon = (): void => void outgoing.destroy();
    let timer: NodeJS.Timeout | undefined;
    let isAnswered = false;
    socket.once('close', abandon);
    outgoing.on('error', reject);
    outgoing.once('close', () => {
      clearTimeout(timer);
      socket.off('close', abandon);
    });
    outgoing.once('finish', () => {
      if (isAnswered) return;
      const giveUp = (): void => void outgoing.destroy(new Error('No answer in time'));
      timer = setTimeout(giveUp, isSlow ? SLOW_RESPONSE_TIMEOUT_MS : RESPONSE_TIMEOUT_MS);
    });
    outgoing.once('response', (answer) => {
      isAnswered = true;
      clearTimeout(timer);
      // Refused before its end, the request leaves a connection that cannot be used again.
      answer.once('end', () => {
        if (!outgoing.writableEnded) abandon();
      });
      resolve(answer);
    });
    if (socket.destroyed) abandon();
    else if (!hasBody) outgoing.end();
    else {
      // At once, so that a body which is declared too large is refused before any of it is sent.
      outgoing.flushHeaders();
      request.pipe(outgoing);
    }
  });
}

function forwardedHeaders(headers: IncomingHttpHeaders): IncomingHttpHeaders {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !DROPPED_HEADERS.has(name)));
}
