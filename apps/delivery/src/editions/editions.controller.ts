import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Scope } from '#libs/kernel';
import { CATALOGUE_ROLES } from '#libs/permissions';
import {
  Caller,
  Idempotent,
  type IdempotentRequest,
  listOf,
  type ListView,
  Operation,
  paginate,
} from '#libs/runtime/http';
import { cancel } from './edition.decider.js';
import {
  CreateEditionRequest,
  EditionView,
  ListEditionsQuery,
  presentEdition,
} from './edition.dto.js';
import { Editions } from './editions.js';
import { editionIndex } from './editions.projection.js';

const MERCHANT = { access: 'merchant', resource: 'deliveries' } as const;

@ApiTags('Deliveries')
@Controller('v1/editions')
export class EditionsController {
  constructor(private readonly editions: Editions) {}

  @Post()
  @Operation({
    ...MERCHANT,
    id: 'createEdition',
    summary: "Offer a service's present file to its earlier buyers",
    description: 'It runs in the background, and `edition.ended` brings the final counts.',
    body: 'json',
    creates: true,
    roles: CATALOGUE_ROLES,
    returns: EditionView,
    errors: ['service_not_found', 'invalid_state', 'taken_down'],
  })
  async create(
    @Caller() owner: Scope,
    @Body() request: CreateEditionRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<EditionView> {
    return presentEdition(repeat.answer(await this.editions.create(owner, request, repeat.key)));
  }

  @Get()
  @Operation({
    ...MERCHANT,
    id: 'listEditions',
    summary: 'List editions, newest first',
    returns: listOf(EditionView),
  })
  async list(
    @Caller() owner: Scope,
    @Query() query: ListEditionsQuery,
  ): Promise<ListView<EditionView>> {
    const index = editionIndex(owner, query.service_id?.toLowerCase());
    return paginate(await this.editions.list.page(index, query), query, presentEdition);
  }

  @Get(':id')
  @Operation({
    ...MERCHANT,
    id: 'getEdition',
    summary: "Read an edition's progress",
    returns: EditionView,
    errors: ['not_found'],
  })
  async get(@Caller() owner: Scope, @Param('id') id: string): Promise<EditionView> {
    return presentEdition(await this.editions.get(owner, id));
  }

  @Post(':id/cancel')
  @Operation({
    ...MERCHANT,
    id: 'cancelEdition',
    summary: 'Stop offering an edition',
    description: 'The batch under way is finished, and what has been offered stays.',
    roles: CATALOGUE_ROLES,
    returns: EditionView,
    errors: ['not_found', 'invalid_state'],
  })
  async cancel(@Caller() owner: Scope, @Param('id') id: string): Promise<EditionView> {
    await this.editions.get(owner, id);
    return presentEdition(await this.editions.change(id, cancel));
  }
}
