import { Body, Controller, Get, Param, Post, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Logger, type Scope } from '#libs/kernel';
import { Caller, Operation, sendReport } from '#libs/runtime/http';
import { chunksOf, FORMATS } from './export-formats.js';
import { ExportKeysQuery, PoolKeyRequest, PoolKeyView } from './key-pool.dto.js';
import { KeyReplacements } from './key-replacements.js';
import { type PoolKey, PoolKeys } from './pool-keys.js';

const MERCHANT = { access: 'merchant', resource: 'key_pools' } as const;
const ONE_KEY = { ...MERCHANT, body: 'json', returns: PoolKeyView } as const;
const TEXT = { schema: { type: 'string' } };

@ApiTags('Key pools')
@Controller('v1/key-pools/:id')
export class PoolKeysController {
  constructor(
    private readonly keys: PoolKeys,
    private readonly replacements: KeyReplacements,
    private readonly logger: Logger,
  ) {}

  @Post('keys/find')
  @Operation({
    ...ONE_KEY,
    id: 'findPoolKey',
    summary: 'Find what has become of a key, and who got it',
    whileSuspended: true,
    errors: ['not_found', 'goods_unavailable'],
  })
  async find(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Body() { key }: PoolKeyRequest,
  ): Promise<PoolKeyView> {
    return this.present(await this.keys.find(owner, id, key));
  }

  @Post('keys/void')
  @Operation({
    ...ONE_KEY,
    id: 'voidPoolKey',
    summary: 'Keep an unsold key from being sold',
    description: 'It cannot be undone. A sold key is refused: replace it, or refund its payment.',
    errors: ['not_found', 'invalid_state', 'limit_reached', 'goods_unavailable'],
  })
  async void(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Body() { key }: PoolKeyRequest,
  ): Promise<PoolKeyView> {
    return this.present(await this.keys.void(owner, id, key));
  }

  @Post('keys/replace')
  @Operation({
    ...ONE_KEY,
    id: 'replacePoolKey',
    summary: "Give a sold key's buyer another in its place",
    description: 'The buyer is mailed. A repeat answers with the same new key.',
    whileSuspended: true,
    errors: [
      'not_found',
      'invalid_state',
      'out_of_stock',
      'delivery_not_ready',
      'delivery_revoked',
      'goods_unavailable',
    ],
  })
  async replace(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Body() { key }: PoolKeyRequest,
  ): Promise<PoolKeyView> {
    return this.present(await this.replacements.replace(await this.keys.find(owner, id, key)));
  }

  @Get('export')
  @Operation({
    ...MERCHANT,
    id: 'exportKeyPool',
    summary: 'Download the unsold keys',
    description: 'It needs `key_pools:write`. The keys stay on sale.',
    needsWrite: true,
    returns: { content: { 'text/plain': TEXT, 'text/csv': TEXT } },
    errors: ['not_found', 'goods_unavailable'],
  })
  async export(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Query() query: ExportKeysQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const format = FORMATS[query.format];
    const keys = await this.keys.export(owner, id);
    void reply.header('content-disposition', `attachment; filename="${id}.${format.extension}"`);
    sendReport(reply, format.type, chunksOf(keys, format), this.logger);
  }

  private async present({ pool, status, sale, replacement }: PoolKey): Promise<PoolKeyView> {
    return {
      pool_id: pool.poolId,
      status,
      payment_intent_id: sale?.paymentIntentId,
      delivery_id: sale && (await this.replacements.latestDeliveryOf(sale)).id,
      sold_at: sale?.soldAt,
      replaced_by: replacement && (await this.replacements.keysOf(pool, replacement)).newKey,
      replaced_at: replacement?.soldAt,
    };
  }
}
