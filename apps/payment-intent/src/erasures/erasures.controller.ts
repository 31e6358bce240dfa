import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { BuyerRequest, nameIn } from '#libs/domain/buyers';
import { type Scope, scopeKey } from '#libs/kernel';
import { Caller, listOf, type ListView, Operation, PageQuery, paginate } from '#libs/runtime/http';
import { ErasureView, presentErasure } from './erasure.dto.js';
import { Erasures } from './erasures.js';

const ROUTE = { access: 'merchant', resource: 'buyers', returns: ErasureView } as const;

@ApiTags('Buyer data')
@Controller('v1/buyers')
export class ErasuresController {
  constructor(private readonly erasures: Erasures) {}

  @Post('erase')
  @Operation({
    ...ROUTE,
    id: 'eraseBuyer',
    summary: "Erase a buyer's personal data",
    description:
      'It cannot be undone. Amounts and receipts stay, and subscriptions end with their period. The reply waits up to 10 seconds for `completed`. Repeating the request does no harm.',
    whileSuspended: true,
    body: 'json',
    callsOut: true,
  })
  async erase(@Caller() owner: Scope, @Body() request: BuyerRequest): Promise<ErasureView> {
    const id = await this.erasures.request(owner, nameIn(request));
    return presentErasure(await this.erasures.wait(owner, id));
  }

  @Get('erasures')
  @Operation({
    ...ROUTE,
    id: 'listErasures',
    summary: 'List erasures, newest first',
    returns: listOf(ErasureView),
  })
  async list(@Caller() owner: Scope, @Query() query: PageQuery): Promise<ListView<ErasureView>> {
    return paginate(await this.erasures.list.page(scopeKey(owner), query), query, presentErasure);
  }

  @Get('erasures/:id')
  @Operation({ ...ROUTE, id: 'getErasure', summary: 'Read an erasure', errors: ['not_found'] })
  async get(@Caller() owner: Scope, @Param('id') id: string): Promise<ErasureView> {
    return presentErasure(await this.erasures.get(owner, id));
  }
}
