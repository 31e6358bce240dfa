import type { ArgumentsHost, DynamicModule, LoggerService, Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import { currentContext, type Logger, newId, Refusal } from '#libs/kernel';
import { ConsumerBacklog } from '#libs/runtime/event-sourcing';
import type { Settings } from '#libs/runtime/settings';
import type { Metrics } from '#libs/runtime/telemetry';
import type { Authenticator } from './access.js';
import { allowCrossOrigin } from './cross-origin.js';
import { DownloadPort } from './download-port.js';
import { closeConnectionsWhile, Draining } from './draining.js';
import { answerBrokenHttp, sendError } from './errors/send-error.js';
import { type Listening, openPort } from './listening.js';
import { observeRequests, PROBES } from './request-telemetry.js';
import { readJsonBody } from './requests/json-body.js';
import { RequestValidationPipe, unknownField, unknownParameter } from './requests/validation.js';
import { withholdSecrets } from './secret-fields.js';
import { shedOverload } from './shedding.js';
import { publicPathOf } from './web-app.js';

/** A connection on which nothing moves for this long is closed, mid-transfer or not. */
const IDLE_CONNECTION_MS = 60_000;

/** A Nest application on Fastify with the API's conventions: ids, errors, limits, credentials. */
export async function createHttpApp(
  root: DynamicModule,
  authenticatorType: Type<Authenticator>,
  settings: Settings,
  logger: Logger,
  metrics: Metrics,
): Promise<NestFastifyApplication> {
  const downloadPort = new DownloadPort(settings);
  const server = fastify({
    genReqId: (request): string =>
      (downloadPort.received(request) ? undefined : authenticator.requestIdOf?.(request)) ??
      newId('req'),
    trustProxy: (address) => settings.trustedProxies.has(address),
    connectionTimeout: IDLE_CONNECTION_MS,
    // Node's own refusal has no body; `requireHost` gives the API's.
    http: { requireHostHeader: false },
    // Its own 503 is not in the API's error format; a request that got in is served instead.
    return503OnClosing: false,
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: 2048 },
    clientErrorHandler: answerBrokenHttp,
    frameworkErrors: (error, _, reply) => sendError(error, reply, logger),
  });
  server.decorate('publicPath', publicPathOf(settings.publicUrl));
  observeRequests(server, downloadPort, logger, metrics);
  requireHost(server);
  allowCrossOrigin(server);
  parseBodies(server);

  const app = await NestFactory.create<NestFastifyApplication>(root, new FastifyAdapter(server), {
    bodyParser: false,
    abortOnError: false,
    logger: nestLogger(logger),
  });
  const authenticator: Authenticator = app.get(authenticatorType);
  closeConnectionsWhile(app.get(Draining), server);
  authenticateRequests(server, authenticator, downloadPort);
  withholdSecrets(server);
  const backlog = app.get(ConsumerBacklog);
  shedOverload(server, { capacity: settings.maxRequests, lagMs: () => backlog.ageMs() }, metrics);
  refuseUnknownQueries(server);
  app.useGlobalPipes(new RequestValidationPipe());
  app.useGlobalFilters({
    catch: (error: unknown, host: ArgumentsHost) =>
      sendError(error, host.switchToHttp().getResponse<FastifyReply>(), logger),
  });
  return app;
}

export async function listen(app: NestFastifyApplication, settings: Settings): Promise<Listening> {
  const server = app.getHttpServer();
  const main = await openPort(server, settings, (options) => app.listen(options));
  const downloads = await new DownloadPort(settings).open(server).catch(async (error: unknown) => {
    await main.close();
    throw error;
  });
  return {
    port: main.port,
    async close() {
      await Promise.all([main.close(), downloads?.close()]);
    },
  };
}

function requireHost(server: FastifyInstance): void {
  server.addHook('onRequest', ({ raw, headers }, _, next) => {
    const isMissing = raw.httpVersion === '1.1' && headers.host === undefined;
    next(isMissing ? new Refusal('invalid_request', 'The Host header is required.') : undefined);
  });
}

/** Runs before the body is read, so an unauthenticated caller cannot make the gateway buffer one. */
function authenticateRequests(
  server: FastifyInstance,
  authenticator: Authenticator,
  downloadPort: DownloadPort,
): void {
  server.decorateRequest('principal', null);
  server.addHook('onRoute', ({ url, config }) => {
    if (url.startsWith('/v1/') && !config?.access) throw new Error(`${url} needs @Operation`);
  });
  server.addHook('onRequest', async (request) => {
    const { url = '', config } = request.routeOptions;
    if (PROBES.has(url)) return;
    const { access = 'public' } = config;
    request.principal = downloadPort.received(request.raw)
      ? downloadPort.admit(request, access)
      : await authenticator.authenticate(request, access);
    Object.assign(currentContext() ?? {}, { actor: request.principal.actor });
  });
}

/** If it were ignored, `?idempotency_key=` or `?reason=` would seem to have worked. */
function refuseUnknownQueries(server: FastifyInstance): void {
  server.addHook('onRequest', ({ query, routeOptions }, _, next) => {
    const [field] = routeOptions.config.refusesQuery ? Object.keys(query as object) : [];
    next(field === undefined ? undefined : unknownParameter(field));
  });
}

function parseBodies(server: FastifyInstance): void {
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', async (request: FastifyRequest) => {
    const { body } = request.routeOptions.config;
    if (body === 'raw' || request.is404) return undefined;
    const fields = await readJsonBody(request);
    const [first] = Object.keys(fields);
    if (body === 'none' && first !== undefined) throw unknownField(first, []);
    return fields;
  });
}

function nestLogger(logger: Logger): LoggerService {
  return {
    log: (message: unknown) => logger.debug({}, String(message)),
    warn: (message: unknown) => logger.warn({}, String(message)),
    // Nest reports what it also throws, and the thrown error is the one that gets handled.
    error: (message: unknown) => logger.debug({}, String(message)),
  };
}
