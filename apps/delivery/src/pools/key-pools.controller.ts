import { Body, Controller, Delete, Get, Param, Patch, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { existing, type Scope } from '#libs/kernel';
import {
  Caller,
  Idempotent,
  type IdempotentRequest,
  listOf,
  type ListView,
  Operation,
  PageQuery,
  paginate,
} from '#libs/runtime/http';
import { poolIndex } from '../stock/stock.projection.js';
import {
  CreateKeyPoolRequest,
  KeyPoolView,
  presentPool,
  UpdateKeyPoolRequest,
} from './key-pool.dto.js';
import { KeyPools } from './key-pools.js';

const MERCHANT = { access: 'merchant', resource: 'key_pools' } as const;

@ApiTags('Key pools')
@Controller('v1/key-pools')
export class KeyPoolsController {
  constructor(private readonly pools: KeyPools) {}

  @Post()
  @Operation({
    ...MERCHANT,
    id: 'createKeyPool',
    summary: 'Create an empty pool of keys',
    body: 'json',
    creates: true,
    returns: KeyPoolView,
  })
  async create(
    @Caller() owner: Scope,
    @Body() request: CreateKeyPoolRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<KeyPoolView> {
    return presentPool(repeat.answer(await this.pools.create(owner, request, repeat.key)));
  }

  @Get()
  @Operation({
    ...MERCHANT,
    id: 'listKeyPools',
    summary: 'List key pools, newest first',
    returns: listOf(KeyPoolView),
  })
  async list(@Caller() owner: Scope, @Query() query: PageQuery): Promise<ListView<KeyPoolView>> {
    const page = await this.pools.list.page(poolIndex(owner), query);
    return paginate(page, query, ({ pool }) => presentPool(existing(pool)));
  }

  @Get(':id')
  @Operation({
    ...MERCHANT,
    id: 'getKeyPool',
    summary: "Read a pool's counts",
    returns: KeyPoolView,
    errors: ['not_found'],
  })
  async get(@Caller() owner: Scope, @Param('id') id: string): Promise<KeyPoolView> {
    return presentPool(await this.pools.get(owner, id));
  }

  @Patch(':id')
  @Operation({
    ...MERCHANT,
    id: 'updateKeyPool',
    summary: "Change a pool's name or its low-stock threshold",
    body: 'json',
    returns: KeyPoolView,
    errors: ['not_found'],
  })
  async update(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Body() { name, low_stock_threshold: lowStockThreshold }: UpdateKeyPoolRequest,
  ): Promise<KeyPoolView> {
    return presentPool(await this.pools.update(owner, id, { name, lowStockThreshold }));
  }

  @Delete(':id')
  @Operation({
    ...MERCHANT,
    id: 'deleteKeyPool',
    summary: 'Delete a pool with its unsold keys',
    description:
      'Refused while a service uses it, or a pending payment holds one of its keys. Buyers keep theirs.',
    returns: KeyPoolView,
    errors: ['not_found', 'invalid_state'],
  })
  async delete(@Caller() owner: Scope, @Param('id') id: string): Promise<KeyPoolView> {
    return presentPool(await this.pools.delete(owner, id));
  }
}
