import { Controller, Get, Req, Res } from '@nestjs/common';
import { ApiParam, ApiResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Delivery } from '#libs/contracts';
import { GoodsDirectory } from '#libs/domain/goods';
import { Clock, ERROR_STATUS, type ErrorCode, existing, Refusal } from '#libs/kernel';
import { Operation, sendBuyerPage } from '#libs/runtime/http';
import { AccessLog } from '../access-logs/access-log.js';
import { assertAccessible } from '../downloads/link-rules.js';
import { refusePreview } from '../downloads/previews.js';
import { assertNotTakenDown } from '../downloads/takedown.js';
import { LinkQuery } from '../links/link-query.js';
import { invalidLink } from '../links/links.js';
import { LinkStatusView } from './link-status.dto.js';
import { LinkedDeliveries } from './linked-deliveries.js';

const PAGE = { content: { 'text/html': { schema: { type: 'string' } } } };

@ApiTags('Buyers')
@ApiParam({ name: 'id', type: String })
@Controller('v1/access/:id')
export class PageController {
  constructor(
    private readonly linked: LinkedDeliveries,
    private readonly accessLog: AccessLog,
    private readonly goods: GoodsDirectory,
    private readonly clock: Clock,
  ) {}

  @Get('page')
  @Operation({
    id: 'showDelivery',
    summary: "The buyer's page",
    description: "This is a delivery's `access.page_url`. Opening it spends nothing.",
    access: 'public',
    returns: PAGE,
  })
  @ApiResponse({
    status: 403,
    description: 'The link was altered, or its file taken down',
    ...PAGE,
  })
  @ApiResponse({ status: 410, description: 'The goods cannot be had, and why', ...PAGE })
  @LinkQuery()
  async show(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const { stored, opened } = await this.linked.find(request);
    const refusal = await this.refusalOf(opened, request);
    if (stored) {
      const { method, headers, principal } = request;
      const visitor = { ip: existing(principal).ip, userAgent: headers['user-agent'], method };
      const outcome = refusal ?? 'page_viewed';
      await this.accessLog.record(stored, { ...visitor, outcome, bytesServed: 0 });
    }
    const fallback = opened && (await this.linked.fallbackOf(opened, refusal));
    await sendBuyerPage(reply.status(refusal ? ERROR_STATUS[refusal] : 200), { refusal, fallback });
  }

  @Get('status')
  @Operation({
    id: 'getLinkStatus',
    summary: "Read what the buyer's page shows",
    description:
      'Takes the query of `access.url`, and spends nothing. It also answers once the link is spent, expired or revoked.',
    access: 'public',
    returns: LinkStatusView,
    errors: ['invalid_link', 'preview_refused'],
  })
  @LinkQuery()
  async status(@Req() request: FastifyRequest): Promise<LinkStatusView> {
    const { opened } = await this.linked.find(request);
    assertMaySee(opened, request);
    return this.linked.statusOf(opened);
  }

  private async refusalOf(
    delivery: Delivery | undefined,
    request: FastifyRequest,
  ): Promise<ErrorCode | undefined> {
    try {
      if (delivery) assertAccessible(delivery, this.clock.now());
      assertMaySee(delivery, request);
      await assertNotTakenDown(this.goods, delivery);
      return undefined;
    } catch (error) {
      if (error instanceof Refusal) return error.code;
      throw error;
    }
  }
}

function assertMaySee(
  delivery: Delivery | undefined,
  { headers }: FastifyRequest,
): asserts delivery {
  if (!delivery) throw invalidLink();
  // Licence keys are shown on the page itself.
  if (!delivery.link) refusePreview(headers);
}
