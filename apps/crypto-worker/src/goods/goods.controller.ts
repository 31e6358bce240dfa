import { Controller, Delete, Get, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Goods, GoodsRef } from '#libs/contracts';
import { presentGoods, StoredGoodsView } from '#libs/domain/goods';
import { type Scope, scopeKey, scopeOf } from '#libs/kernel';
import { CATALOGUE_ROLES } from '#libs/permissions';
import { Caller, listOf, type ListView, Operation, paginate } from '#libs/runtime/http';
import { GoodsDependents, inUse } from './goods-dependents.js';
import { GoodsStore, refOf } from './goods-store.js';
import { deleteGoods, noSuchGoods } from './goods.decider.js';
import { DeletedGoodsView, ListGoodsQuery } from './goods.dto.js';
import { goodsIndex } from './goods.projection.js';

@ApiTags('Goods')
@Controller('v1/goods')
export class GoodsController {
  constructor(
    private readonly goodsStore: GoodsStore,
    private readonly dependents: GoodsDependents,
  ) {}

  @Get()
  @Operation({
    id: 'listGoods',
    summary: 'List stored goods, newest first',
    access: 'merchant',
    resource: 'deliveries',
    returns: listOf(StoredGoodsView),
  })
  async list(
    @Caller() owner: Scope,
    @Query() query: ListGoodsQuery,
  ): Promise<ListView<StoredGoodsView>> {
    const index = goodsIndex(scopeKey(owner), query.status);
    const page = await this.goodsStore.list.pageOfParts(index, query);
    return paginate(page, query, ({ id, state }) => presentGoods(refOf(id), state));
  }

  @Get(':checksum')
  @Operation({
    id: 'getGoods',
    summary: 'Read the state of stored goods',
    access: 'merchant',
    resource: 'deliveries',
    returns: StoredGoodsView,
    errors: ['not_found'],
  })
  async get(@Caller() owner: Scope, @Param('checksum') checksum: string): Promise<StoredGoodsView> {
    const ref = refTo(owner, checksum);
    return presentGoods(ref, await this.stored(ref));
  }

  @Delete(':checksum')
  @Operation({
    id: 'deleteGoods',
    summary: 'Delete an upload or a fetched copy',
    description: 'Refused while a service, an open payment or a delivery needs it.',
    access: 'merchant',
    resource: 'deliveries',
    roles: CATALOGUE_ROLES,
    returns: DeletedGoodsView,
    errors: ['not_found', 'goods_in_use'],
  })
  async remove(
    @Caller() owner: Scope,
    @Param('checksum') checksum: string,
  ): Promise<DeletedGoodsView> {
    const ref = refTo(owner, checksum);
    await this.stored(ref);
    const dependents = await this.dependents.of(ref);
    if (dependents) throw inUse(dependents);
    await this.goodsStore.change(ref, deleteGoods);
    return { checksum: ref.checksum, livemode: owner.livemode, deleted: true };
  }

  private async stored(ref: GoodsRef): Promise<Goods> {
    const goods = await this.goodsStore.find(ref);
    if (!goods?.copy || goods.deletedAt) throw noSuchGoods();
    return goods;
  }
}

function refTo(owner: Scope, checksum: string): GoodsRef {
  if (!/^[0-9a-f]{64}$/i.test(checksum)) throw noSuchGoods();
  return { ...scopeOf(owner), checksum: checksum.toLowerCase() };
}
