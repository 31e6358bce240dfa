import { Body, Controller, Delete, Get, Param, Patch, Post, Query, Res } from '@nestjs/common';
import { ApiOkResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import type { Manifest } from '#libs/contracts';
import { Quotes } from '#libs/domain/directory';
import { Blocks } from '#libs/domain/fulfillment';
import type { Scope } from '#libs/kernel';
import {
  Caller,
  listOf,
  type ListView,
  Operation,
  paginate,
  Idempotent,
  type IdempotentRequest,
} from '#libs/runtime/http';
import { Keyring } from '#libs/runtime/secrets';
import { Site } from '#libs/runtime/settings';
import { SaveServiceRequest, ServiceQuery, ServiceView } from './manifest.dto.js';
import { presentManifest } from './manifest.mapper.js';
import { Manifests } from './manifests.js';
import { ownerIndex } from './manifests.projection.js';
import { payabilityOf } from './payability.js';

function Transition(id: string, summary: string): MethodDecorator {
  return Operation({
    id,
    summary,
    access: 'merchant',
    resource: 'services',
    returns: ServiceView,
    errors: ['not_found', 'invalid_state', 'taken_down'],
  });
}

@ApiTags('Services')
@Controller('v1/services')
export class ManifestsController {
  constructor(
    private readonly manifests: Manifests,
    private readonly quotes: Quotes,
    private readonly site: Site,
    private readonly blocks: Blocks,
    private readonly keyring: Keyring,
  ) {}

  @Post()
  @Operation({
    id: 'registerService',
    summary: 'Register or update a service manifest',
    description:
      'With the `id` or the `name` of one of your services, it changes the fields given and keeps the rest. Otherwise it makes a draft.',
    access: 'merchant',
    resource: 'services',
    body: 'json',
    creates: true,
    returns: ServiceView,
    errors: [
      'not_found',
      'duplicate_service_name',
      'revision_conflict',
      'invalid_goods',
      'taken_down',
      'ttl_exceeds_maximum',
    ],
  })
  @ApiOkResponse({ type: ServiceView, description: 'Updated' })
  async save(
    @Caller() owner: Scope,
    @Body() request: SaveServiceRequest,
    @Idempotent() repeat: IdempotentRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<ServiceView> {
    const manifest = repeat.answer(await this.manifests.save(owner, request, repeat.key));
    if (manifest.isRevised) reply.status(200);
    return this.present(manifest);
  }

  @Get()
  @Operation({
    id: 'listServices',
    summary: 'List services, newest first',
    access: 'merchant',
    resource: 'services',
    returns: listOf(ServiceView),
  })
  async list(@Caller() owner: Scope, @Query() query: ServiceQuery): Promise<ListView<ServiceView>> {
    const page = await this.manifests.list.page(ownerIndex(owner, query.status), query);
    const quoter = this.quotes.for(owner);
    const items = await Promise.all(page.items.map((manifest) => this.present(manifest, quoter)));
    return paginate({ ...page, items }, query, (service) => service);
  }

  @Get(':id')
  @Operation({
    id: 'getService',
    summary: 'Read a service',
    access: 'merchant',
    resource: 'services',
    returns: ServiceView,
    errors: ['not_found'],
  })
  async get(@Caller() owner: Scope, @Param('id') id: string): Promise<ServiceView> {
    return this.present(await this.manifests.get(owner, id));
  }

  @Patch(':id/activate')
  @Transition('activateService', 'Publish a draft, so that it takes payments')
  async activate(@Caller() owner: Scope, @Param('id') id: string): Promise<ServiceView> {
    return this.present(await this.manifests.move(owner, id, 'activate'));
  }

  @Patch(':id/pause')
  @Transition('pauseService', 'Hide a service and stop new payments')
  async pause(@Caller() owner: Scope, @Param('id') id: string): Promise<ServiceView> {
    return this.present(await this.manifests.move(owner, id, 'pause'));
  }

  @Patch(':id/resume')
  @Transition('resumeService', 'Publish a paused service again')
  async resume(@Caller() owner: Scope, @Param('id') id: string): Promise<ServiceView> {
    return this.present(await this.manifests.move(owner, id, 'resume'));
  }

  @Patch(':id/deprecate')
  @Transition('deprecateService', 'Label a service as deprecated')
  async deprecate(@Caller() owner: Scope, @Param('id') id: string): Promise<ServiceView> {
    return this.present(await this.manifests.move(owner, id, 'deprecate'));
  }

  @Delete(':id')
  @Transition('deleteService', 'Remove a service for good, and free its name')
  async delete(@Caller() owner: Scope, @Param('id') id: string): Promise<ServiceView> {
    return this.present(await this.manifests.move(owner, id, 'delete'));
  }

  private async present(
    manifest: Manifest,
    quoter = this.quotes.for(manifest),
  ): Promise<ServiceView> {
    const view = presentManifest(manifest, this.site, this.keyring, this.blocks);
    return Object.assign(view, await payabilityOf(manifest, quoter));
  }
}
