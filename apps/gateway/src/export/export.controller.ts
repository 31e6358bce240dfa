import { Controller, Get, Param, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { existing, type Scope } from '#libs/kernel';
import { Caller, Operation } from '#libs/runtime/http';
import { Exports } from './exports.js';

const ZIP = { content: { 'application/zip': { schema: { type: 'string', format: 'binary' } } } };
const CONTENTS = 'A ZIP archive of JSON Lines and uploaded files, with no credentials or links.';

@ApiTags('Merchants')
@Controller('v1')
export class ExportController {
  constructor(private readonly exports: Exports) {}

  @Get('merchant/export')
  @Operation({
    id: 'exportOwnData',
    summary: 'Download all your data of this mode',
    description: `${CONTENTS} It needs \`account:write\`. With \`licenses:write\` it has the licence keys, and with \`key_pools:write\` the unsold keys.`,
    access: 'merchant',
    resource: 'account',
    needsWrite: true,
    returns: ZIP,
  })
  own(@Caller() { merchantId, livemode }: Scope, @Res() reply: FastifyReply): Promise<void> {
    return this.send(reply, merchantId, `${merchantId}-${livemode ? 'live' : 'test'}.zip`);
  }

  @Get('admin/merchants/:id/export')
  @Operation({
    id: 'exportMerchant',
    summary: "Download all of a merchant's data, of both modes",
    description: `${CONTENTS} It needs \`credentials:write\`.`,
    access: 'admin',
    resource: 'credentials',
    needsWrite: true,
    returns: ZIP,
    errors: ['not_found'],
  })
  ofMerchant(@Param('id') id: string, @Res() reply: FastifyReply): Promise<void> {
    return this.send(reply, id, `${id}.zip`);
  }

  private async send(reply: FastifyReply, merchantId: string, filename: string): Promise<void> {
    const { server, principal, method } = reply.request;
    const archive = await this.exports.open(server, existing(principal), merchantId);
    // Fastify would read all of it for a HEAD, and none for a client that has left already.
    if (method === 'HEAD' || reply.raw.closed) archive.destroy();
    void reply
      .type('application/zip')
      .header('Content-Disposition', `attachment; filename="${filename}"`)
      .header('Cache-Control', 'no-store')
      .send(archive.destroyed ? undefined : archive);
  }
}
