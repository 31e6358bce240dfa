import type { OutgoingHttpHeaders } from 'node:http';
import { Controller, Get, Param, Req, Res, UseFilters } from '@nestjs/common';
import { ApiHeader, ApiResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { ByteRange, Delivery } from '#libs/contracts';
import { GoodsDirectory } from '#libs/domain/goods';
import { Clock, existing, Refusal } from '#libs/kernel';
import { deliverablesText } from '#libs/protocol';
import { Operation } from '#libs/runtime/http';
import { AccessLog } from '../access-logs/access-log.js';
import { ItemPresenter } from '../dynamic/item.presenter.js';
import { BuyerViews } from '../lifecycle/buyer-views.js';
import { Deliveries } from '../lifecycle/deliveries.js';
import { LinkQuery } from '../links/link-query.js';
import { invalidLink, Links } from '../links/links.js';
import { RefusedLinkFilter } from '../page/refused-link.filter.js';
import { attachmentHeaders, downloadHeaders, requestedRange } from './download-headers.js';
import { downloadOptionsIn, DownloadQuery } from './download-query.js';
import { admit, assertNoConflict } from './download.decider.js';
import { Downloads } from './downloads.js';
import { assertAccessible, GONE_ERRORS, sizeOf } from './link-rules.js';
import { refusePreview } from './previews.js';
import { assertNotTakenDown } from './takedown.js';
import { ConnectionLost, Transfer } from './transfer.js';

const BYTES = { content: { '*/*': { schema: { type: 'string', format: 'binary' } } } };

/** The answer to a HEAD has no body to say why it was refused. */
const ERROR_CODE_HEADER = 'ItPay-Error-Code';

type RecordAccess = (outcome: string, bytesServed?: number) => Promise<void>;

@ApiTags('Buyers')
@Controller('v1/access')
@UseFilters(RefusedLinkFilter)
export class DownloadsController {
  constructor(
    private readonly deliveries: Deliveries,
    private readonly downloads: Downloads,
    private readonly items: ItemPresenter,
    private readonly buyerViews: BuyerViews,
    private readonly links: Links,
    private readonly accessLog: AccessLog,
    private readonly goods: GoodsDirectory,
    private readonly clock: Clock,
  ) {}

  // Fastify routes HEAD here as well.
  @Get(':id')
  @Operation({
    id: 'download',
    summary: 'Download the goods, once',
    description:
      "This is a delivery's `access.url`. It is spent when the bytes sent cover the file, in one response or in several ranges.",
    access: 'public',
    returns: BYTES,
    errors: [
      'invalid_link',
      'preview_refused',
      'download_in_progress',
      'range_not_satisfiable',
      'goods_unavailable',
      'taken_down',
      ...GONE_ERRORS,
    ],
  })
  @ApiResponse({ status: 206, description: 'The range asked for', ...BYTES })
  @ApiHeader({ name: 'Range', required: false, description: 'One range of bytes.' })
  @ApiHeader({ name: 'If-Range', required: false, description: 'An ETag or Last-Modified.' })
  @LinkQuery()
  @DownloadQuery()
  async download(
    @Param('id') id: string,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { ip } = existing(request.principal);
    const visitor = { ip, userAgent: request.headers['user-agent'], method: request.method };
    const delivery = await this.deliveries.find(id);
    if (!delivery) {
      reply.header(ERROR_CODE_HEADER, 'invalid_link');
      throw invalidLink();
    }
    const record: RecordAccess = (outcome, bytesServed = 0) => {
      this.downloads.count(outcome, bytesServed);
      return this.accessLog.record(delivery, { ...visitor, outcome, bytesServed });
    };
    await this.downloads.track(this.serve(delivery, reply, record));
  }

  private async serve(stored: Delivery, reply: FastifyReply, record: RecordAccess): Promise<void> {
    const { request } = reply;
    let transfer: Transfer | undefined;
    try {
      const query = request.query as Record<string, unknown>;
      if (!this.links.isAuthentic(stored, query)) throw invalidLink();
      const delivery = await this.deliveries.bringUpToDate(stored);
      if (!delivery.link) {
        await this.serveDeliverables(delivery, reply, record);
        return;
      }

      await assertNotTakenDown(this.goods, delivery);
      const range = this.rangeFor(delivery, reply);
      const { ip } = existing(request.principal);
      const { again, device } = downloadOptionsIn(query);
      const userAgent = request.headers['user-agent'];
      const client = this.links.clientOf(delivery, delivery.link, { device, ip, userAgent });
      const wanted = { client, again, ...(range ?? { start: 0, end: sizeOf(delivery) }) };
      admit(delivery, { ...wanted, now: this.clock.now() });
      const headers = {
        ...reply.getHeaders(),
        ...downloadHeaders(delivery, range),
      } as OutgoingHttpHeaders;
      transfer = new Transfer(reply.raw, request.raw.socket, range ? 206 : 200, headers);
      if (request.method === 'HEAD') {
        if (again) assertNoConflict(delivery, wanted);
        await this.downloads.assertAvailable(delivery);
        await record('inspected');
        reply.hijack();
        transfer.finish(Buffer.alloc(0));
        return;
      }
      refusePreview(request.headers);
      const { tail, completedCopy } = await this.downloads.serve(delivery, wanted, transfer);
      await record(completedCopy ? 'delivered' : 'partial', wanted.end - wanted.start);
      reply.hijack();
      transfer.finish(tail);
    } catch (error) {
      const isDropped = error instanceof ConnectionLost;
      const outcome = error instanceof Refusal ? error.code : 'error';
      await record(isDropped ? 'dropped' : outcome, transfer?.bytesSent);
      if (isDropped) return void reply.hijack().raw.destroy();
      if (error instanceof Refusal) reply.header(ERROR_CODE_HEADER, error.code);
      throw error;
    }
  }

  private rangeFor(delivery: Delivery, reply: FastifyReply): ByteRange | undefined {
    try {
      return requestedRange(delivery, reply.request.headers);
    } catch (error) {
      if (delivery.usage.isClosed) assertAccessible(delivery, this.clock.now());
      // A resuming client that has the whole file reads the size from this and is content.
      reply.header('Content-Range', `bytes */${sizeOf(delivery)}`);
      throw error;
    }
  }

  /** Licence keys are the buyer's to read as often as they like, so nothing is spent. */
  private async serveDeliverables(
    delivery: Delivery,
    reply: FastifyReply,
    record: RecordAccess,
  ): Promise<void> {
    assertAccessible(delivery, this.clock.now());
    refusePreview(reply.request.headers);
    const isHead = reply.request.method === 'HEAD';
    const items = isHead
      ? await this.items.presentWhole(delivery)
      : existing((await this.buyerViews.showAccess(delivery)).items);
    const text = Buffer.from(deliverablesText(items));
    await (isHead ? record('inspected') : record('delivered', text.length));
    const headers = attachmentHeaders(
      delivery.filename ?? `${delivery.id}.txt`,
      'text/plain; charset=utf-8',
    );
    await reply.headers(headers).send(text);
  }
}
