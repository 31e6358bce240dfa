import { Controller, Delete, Get, Post, Req, Res } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Clock, type Json, Refusal } from '#libs/kernel';
import { RateLimiter } from '#libs/ports';
import {
  enforcePublicRateLimit,
  Operation,
  type Principal,
  readJson,
  CurrentPrincipal,
} from '#libs/runtime/http';
import { Settings, Site } from '#libs/runtime/settings';
import { BuyerApi } from './buyer-api.js';
import { createBuyerServer } from './buyer-server.js';
import { handleMcpRequest } from './handle-request.js';

const TRANSPORT_HEADERS = /^(accept|content-type|mcp-.+)$/;
/** The one revision that has batches. A request without a version is of this one too. */
const BATCHING_REVISION = '2025-03-26';
const MAX_BATCH_MESSAGES = 20;

/** Streamable HTTP with no sessions, so any replica can answer. Left out of OpenAPI. */
@ApiExcludeController()
@Controller('mcp')
export class McpController {
  constructor(
    private readonly limiter: RateLimiter,
    private readonly settings: Settings,
    private readonly site: Site,
    private readonly clock: Clock,
  ) {}

  @Post()
  @Operation({
    id: 'sendMcpMessage',
    summary: 'Answer a JSON-RPC message, or a batch of them',
    whileSuspended: true,
    access: 'optional',
    resource: 'payment_intents',
    body: 'raw',
    returns: {},
  })
  async answer(
    @CurrentPrincipal() principal: Principal,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    this.checkOrigin(request);
    // An allowance of its own, since the routes behind the tools count their calls too.
    const count = (): Promise<void> =>
      enforcePublicRateLimit(this.limiter, this.settings, principal, this.clock.now(), 'mcp');
    await count();
    const body = await readJson(request);
    for (let left = messagesIn(body, request) - 1; left > 0; left--) await count();
    const api = new BuyerApi(request.server, principal.ip, request.headers.authorization);
    const { status, headers, text } = await handleMcpRequest(
      () => createBuyerServer(api),
      this.asWebRequest(request),
      body,
    );
    await reply.status(status).headers(headers).send(text);
  }

  @Get()
  openStream(@Res() reply: FastifyReply): void {
    refuseMethod(reply);
  }

  @Delete()
  endSession(@Res() reply: FastifyReply): void {
    refuseMethod(reply);
  }

  /** Keeps a web page from reaching a private gateway by rebinding its own host name. */
  private checkOrigin({ headers: { origin } }: FastifyRequest): void {
    const own = new URL(this.site.url).origin;
    if (origin === undefined || origin === own) return;
    throw new Refusal('insufficient_permissions', `The Origin header must be ${own}, or absent.`);
  }

  private asWebRequest({ method, headers }: FastifyRequest): Request {
    const passedOn = Object.entries(headers).flatMap(([name, value]): [string, string][] =>
      TRANSPORT_HEADERS.test(name) && typeof value === 'string' ? [[name, value]] : [],
    );
    return new Request(`${this.site.url}/mcp`, { method, headers: passedOn });
  }
}

function messagesIn(body: Json, { headers }: FastifyRequest): number {
  if (!Array.isArray(body)) return 1;
  if ((headers['mcp-protocol-version'] ?? BATCHING_REVISION) !== BATCHING_REVISION) {
    throw new Refusal('invalid_json', `Only revision ${BATCHING_REVISION} of MCP has batches.`);
  }
  if (body.length > 0 && body.length <= MAX_BATCH_MESSAGES) return body.length;
  throw new Refusal('invalid_json', `A batch must have 1 to ${MAX_BATCH_MESSAGES} messages.`);
}

/** The transport takes a 405 to mean that there is no event stream, and no session to end. */
function refuseMethod(reply: FastifyReply): void {
  const error = { code: -32000, message: 'This server keeps no sessions. Use POST.' };
  void reply.status(405).header('Allow', 'POST').send({ jsonrpc: '2.0', error, id: null });
}
