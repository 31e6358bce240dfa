import type { FastifyInstance } from 'fastify';
import { type Logger, SECOND_MS, withContext } from '#libs/kernel';
import {
  markFailed,
  type Metrics,
  openSpan,
  parseTraceparent,
  SpanKind,
} from '#libs/runtime/telemetry';
import type { DownloadPort } from './download-port.js';
import { pathOf, REQUEST_ID_HEADER } from './errors/send-error.js';

export const PROBES = new Set(['/healthz', '/readyz']);

export const DEFAULT_HEADERS = { 'X-Content-Type-Options': 'nosniff', 'Cache-Control': 'no-store' };

/** Alerts count each request once, at a component named gateway. The download port acts as one. */
const AT_DOWNLOAD_PORT = { component: 'download-gateway' };

const METHODS = new Set(['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS']);

/** Gives each request its context, and reports it once to the log, the metrics and the trace. */
export function observeRequests(
  server: FastifyInstance,
  downloadPort: DownloadPort,
  logger: Logger,
  metrics: Metrics,
): void {
  const requests = metrics.counter('http_requests_total', 'Requests, by route template', {
    method: [],
    route: [],
    status: [],
    component: [],
  });
  const durations = metrics.histogram(
    'http_request_duration_seconds',
    'Time to the end of the reply',
    { method: [], route: [], component: [] },
  );
  const suspensionRefusals = metrics.counter(
    'suspension_refusals_total',
    'Requests refused because the merchant is suspended or closed',
    {},
  );
  server.decorateReply('errorCode', null);
  server.addHook('onRequest', (request, reply, next) => {
    const startedAt = performance.now();
    reply.header(REQUEST_ID_HEADER, request.id);
    reply.headers(DEFAULT_HEADERS);
    const route = request.routeOptions.url ?? 'unmatched';
    const method = METHODS.has(request.method) ? request.method : 'OTHER';
    const labels = { method, route, ...(downloadPort.received(request.raw) && AT_DOWNLOAD_PORT) };
    const isProbe = PROBES.has(route);
    const given = String(request.headers.traceparent);
    const parent = parseTraceparent(given) && given;
    const attributes = {
      'http.request.method': method,
      'http.route': route,
      'itpay.request_id': request.id,
    };
    const opened = isProbe
      ? undefined
      : openSpan({ name: `${method} ${route}`, kind: SpanKind.SERVER, attributes }, parent);
    const context = {
      actor: 'anonymous',
      correlationId: request.id,
      traceparent: opened?.traceparent ?? parent,
    };

    // Unlike Fastify's onResponse, this also fires for a response that was cut short.
    reply.raw.once('close', () => {
      const durationMs = performance.now() - startedAt;
      const status = reply.raw.headersSent ? reply.raw.statusCode : undefined;
      const fields = {
        method: request.method,
        path: pathOf(request),
        status,
        aborted: reply.raw.writableFinished ? undefined : true,
        duration_ms: Math.round(durationMs),
        merchant_id: request.principal?.scope?.merchantId,
      };
      withContext(context, () => logger[isProbe ? 'debug' : 'info'](fields, 'request'));
      if (isProbe) return;
      requests.inc({ ...labels, status: status ?? 'aborted' });
      if (reply.errorCode === 'merchant_suspended') suspensionRefusals.inc();
      durations.observe(labels, durationMs / SECOND_MS);
      if (status !== undefined && status >= 500) markFailed(opened?.span, String(status));
      opened?.span
        .setAttributes({
          'http.response.status_code': status,
          'itpay.merchant_id': fields.merchant_id,
        })
        .end();
    });
    withContext(context, next);
  });
}
