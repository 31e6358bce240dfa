import { buffer } from 'node:stream/consumers';
import { Controller, Param, Post, Req, Res } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Operation, readRawBody } from '#libs/runtime/http';
import { Notices } from './notices.js';

const MAX_NOTICE_BYTES = 64 * 1024;
/** Alipay is answered with a word, and the others with JSON. */
const IN_CHANNELS_FORMAT = {
  content: {
    'text/plain': { schema: { type: 'string' } },
    'application/json': { schema: { type: 'object', additionalProperties: true } },
  },
};

@ApiTags('Channels')
@Controller('v1/notices')
export class NoticesController {
  constructor(private readonly notices: Notices) {}

  @Post(':merchant_id/:channel')
  // Above `@Operation`, so that it replaces the usual error body.
  @ApiResponse({ status: 400, description: "Or the channel's own refusal.", ...IN_CHANNELS_FORMAT })
  @Operation({
    id: 'takeNotice',
    summary: 'Where a channel sends its notices',
    description:
      "This is an account's `notice_url`. The request and the reply are in the channel's own format.",
    access: 'public',
    body: 'raw',
    returns: IN_CHANNELS_FORMAT,
    errors: ['not_found'],
  })
  @ApiConsumes('application/json', 'application/x-www-form-urlencoded')
  @ApiBody({ schema: { type: 'object', additionalProperties: true } })
  async receive(
    @Param('merchant_id') merchantId: string,
    @Param('channel') channel: string,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const raw = {
      headers: request.headers,
      body: await buffer(readRawBody(request, MAX_NOTICE_BYTES)),
    };
    const { status, contentType, body } = await this.notices.receive(merchantId, channel, raw);
    await reply.status(status).type(contentType).send(body);
  }
}
