import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { PaymentDirectory } from '#libs/domain/directory';
import { belongsTo, notFound, type Scope } from '#libs/kernel';
import {
  Caller,
  listOf,
  type ListView,
  Operation,
  pageOf,
  PageQuery,
  paginate,
} from '#libs/runtime/http';
import { saveAs } from '../downloads/download-headers.js';
import { ConfirmationView } from './confirmation.dto.js';
import { Confirmations, type OwnedPayment } from './confirmations.js';

const OPAQUE = 'application/octet-stream';

@ApiTags('Confirmations')
@Controller('v1/payment-intents/:id')
export class ConfirmationsController {
  constructor(
    private readonly confirmations: Confirmations,
    private readonly payments: PaymentDirectory,
  ) {}

  @Get('confirmations')
  @Operation({
    id: 'listConfirmations',
    summary: "List your reports of a payment's delivery, oldest first",
    access: 'merchant',
    resource: 'deliveries',
    returns: listOf(ConfirmationView),
    errors: ['not_found'],
  })
  async list(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Query() query: PageQuery,
  ): Promise<ListView<ConfirmationView>> {
    const all = await this.confirmations.ofPayment(await this.payment(owner, id));
    return paginate(pageOf(all, query), query, (view) => view);
  }

  @Get('attachments/:attachment_id')
  @Operation({
    id: 'downloadAttachment',
    summary: 'Download a file that came with a report',
    access: 'merchant',
    resource: 'deliveries',
    returns: { content: { [OPAQUE]: { schema: { type: 'string', format: 'binary' } } } },
    errors: ['not_found'],
  })
  async download(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Param('attachment_id') attachmentId: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const payment = await this.payment(owner, id);
    const attachment = await this.confirmations.findAttachment(payment, attachmentId);
    if (!attachment) throw notFound('attachment', attachmentId);
    const { filename, size } = attachment;
    const content = await this.confirmations.openAttachment(payment, attachmentId);
    if (!content) throw new Error(`Storage has lost the attachment ${attachmentId}`);
    await reply
      .headers({
        // Never the sender's type: HTML or SVG must not run on the gateway's origin.
        'Content-Type': OPAQUE,
        'Content-Security-Policy': "sandbox; default-src 'none'",
        'Content-Disposition': saveAs(filename),
        'Content-Length': size,
      })
      .send(content);
  }

  private async payment(owner: Scope, id: string): Promise<OwnedPayment> {
    const payment = await this.payments.find(id);
    if (!belongsTo(payment, owner)) throw notFound('payment', id);
    return payment;
  }
}
