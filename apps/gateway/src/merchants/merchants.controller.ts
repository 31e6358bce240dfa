import { Body, Controller, Get, Param, Patch, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  listOf,
  type ListView,
  Operation,
  paginate,
  Idempotent,
  type IdempotentRequest,
} from '#libs/runtime/http';
import { Credential } from '../keys/bearer-authenticator.js';
import { CreateMerchantRequest, MerchantView, NewMerchantView } from './merchant.dto.js';
import { MerchantSearchQuery } from './merchant-search.dto.js';
import { MerchantSearch } from './merchant-search.js';
import { Merchants } from './merchants.js';
import { termsChangeOf, UpdateMerchantRequest } from './terms.dto.js';

@ApiTags('Merchants')
@Controller('v1')
export class MerchantsController {
  constructor(
    private readonly merchants: Merchants,
    private readonly search: MerchantSearch,
  ) {}

  @Post('merchants')
  @Operation({
    id: 'createMerchant',
    summary: 'Create a merchant',
    description: 'For the operator. Live and test mode each get their own key and secrets.',
    access: 'admin',
    resource: 'merchants',
    body: 'json',
    creates: true,
    returns: NewMerchantView,
  })
  async create(
    @Credential() credential: string,
    @Body() request: CreateMerchantRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<NewMerchantView> {
    return repeat.answer(await this.merchants.create(request, credential, repeat.key));
  }

  @Get('admin/merchants')
  @Operation({
    id: 'listMerchants',
    summary: 'List or search the merchants, newest first',
    access: 'admin',
    resource: 'merchants',
    returns: listOf(MerchantView),
  })
  async list(@Query() query: MerchantSearchQuery): Promise<ListView<MerchantView>> {
    return paginate(await this.search.find(query), query, (merchant) =>
      this.merchants.present(merchant),
    );
  }

  @Get('admin/merchants/:id')
  @Operation({
    id: 'getMerchant',
    summary: 'Read a merchant and its terms',
    access: 'admin',
    resource: 'merchants',
    returns: MerchantView,
    errors: ['not_found'],
  })
  async get(@Param('id') id: string): Promise<MerchantView> {
    return this.merchants.present(await this.merchants.get(id));
  }

  @Patch('admin/merchants/:id')
  @Operation({
    id: 'updateMerchant',
    summary: "Change a merchant's terms",
    description:
      'A term that is left out stays as it is. They apply to payments created from now on. Earlier payments and their refunds keep the terms that they were made under.',
    access: 'admin',
    resource: 'merchants',
    body: 'json',
    returns: MerchantView,
    errors: ['not_found'],
  })
  async update(
    @Param('id') id: string,
    @Body() request: UpdateMerchantRequest,
  ): Promise<MerchantView> {
    return this.merchants.present(await this.merchants.changeTerms(id, termsChangeOf(request)));
  }
}
