import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { GoodsRef } from '#libs/contracts';
import { MerchantDirectory } from '#libs/domain/directory';
import { TakeDownRequest } from '#libs/domain/goods';
import { notFound, scopeKey } from '#libs/kernel';
import { listOf, type ListView, Operation, paginate } from '#libs/runtime/http';
import { GoodsStore, refOf } from '../goods/goods-store.js';
import { goodsIndex } from '../goods/goods.projection.js';
import { MerchantGoodsQuery, MerchantGoodsView, presentToOperator } from './takedown.dto.js';
import { Takedowns } from './takedowns.js';

const ADMIN = { access: 'admin', resource: 'merchants' } as const;

@ApiTags('Takedowns')
@Controller('v1/admin/merchants/:id/goods')
export class TakedownsController {
  constructor(
    private readonly takedowns: Takedowns,
    private readonly goodsStore: GoodsStore,
    private readonly merchants: MerchantDirectory,
  ) {}

  @Get()
  @Operation({
    ...ADMIN,
    id: 'listMerchantGoods',
    summary: "List a merchant's files, newest first",
    returns: listOf(MerchantGoodsView),
    errors: ['not_found'],
  })
  async list(
    @Param('id') id: string,
    @Query() query: MerchantGoodsQuery,
  ): Promise<ListView<MerchantGoodsView>> {
    const owner = await this.merchants.scopeFor(id, query.mode === 'live');
    const index = goodsIndex(scopeKey(owner), query.status);
    const page = await this.goodsStore.list.pageOfParts(index, query);
    return paginate(page, query, (item) => presentToOperator(refOf(item.id).checksum, item.state));
  }

  @Post(':checksum/take-down')
  @Operation({
    ...ADMIN,
    id: 'takeDownGoods',
    summary: 'Take a file down',
    description:
      'In both modes it is served to nobody, not sold, and cannot be uploaded again. The stored copy stays. Repeating it only replaces the reason.',
    body: 'json',
    returns: MerchantGoodsView,
    errors: ['not_found'],
  })
  async takeDown(
    @Param('id') id: string,
    @Param('checksum') checksum: string,
    @Body() { reason }: TakeDownRequest,
  ): Promise<MerchantGoodsView> {
    const file = await this.fileOf(id, checksum);
    return presentToOperator(file.checksum, await this.takedowns.takeDown(file, reason));
  }

  @Post(':checksum/restore')
  @Operation({
    ...ADMIN,
    id: 'restoreGoods',
    summary: 'Restore a file that was taken down',
    description: 'Repeating it changes nothing.',
    returns: MerchantGoodsView,
    errors: ['not_found'],
  })
  async restore(
    @Param('id') id: string,
    @Param('checksum') checksum: string,
  ): Promise<MerchantGoodsView> {
    const file = await this.fileOf(id, checksum);
    return presentToOperator(file.checksum, await this.takedowns.restore(file));
  }

  private async fileOf(merchantId: string, checksum: string): Promise<GoodsRef> {
    const owner = await this.merchants.scopeFor(merchantId);
    if (!/^[0-9a-f]{64}$/i.test(checksum)) throw notFound('file', checksum);
    return { ...owner, checksum: checksum.toLowerCase() };
  }
}
