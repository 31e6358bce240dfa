import { Body, Controller, Delete, Get, Param, Patch, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { isServiceId, type Scope } from '#libs/kernel';
import {
  Caller,
  listOf,
  type ListView,
  Operation,
  pageOf,
  PageQuery,
  paginate,
  Idempotent,
  type IdempotentRequest,
} from '#libs/runtime/http';
import {
  CreateWebhookEndpointRequest,
  DeletedWebhookEndpointView,
  RotateEndpointSecretRequest,
  UpdateWebhookEndpointRequest,
  WebhookEndpointView,
  WebhookEndpointWithSecretView,
} from './endpoint.dto.js';
import { EndpointPresenter } from './endpoint.presenter.js';
import { Endpoints } from './endpoints.js';
import { ServiceEndpoints } from './service-endpoints.js';

@ApiTags('Webhooks')
@Controller('v1/webhook-endpoints')
export class EndpointsController {
  constructor(
    private readonly endpoints: Endpoints,
    private readonly serviceEndpoints: ServiceEndpoints,
    private readonly presenter: EndpointPresenter,
  ) {}

  @Post()
  @Operation({
    id: 'createWebhookEndpoint',
    summary: 'Add a webhook endpoint',
    description: "It gets events from now on, in addition to each manifest's `endpoint`.",
    access: 'merchant',
    resource: 'webhooks',
    body: 'json',
    creates: true,
    returns: WebhookEndpointWithSecretView,
    errors: ['limit_reached'],
  })
  async create(
    @Caller() owner: Scope,
    @Body() request: CreateWebhookEndpointRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<WebhookEndpointWithSecretView> {
    const endpoint = repeat.answer(await this.endpoints.create(owner, request, repeat.key));
    return this.presenter.presentWithSecret(endpoint);
  }

  @Get()
  @Operation({
    id: 'listWebhookEndpoints',
    summary: 'List webhook endpoints, newest first',
    access: 'merchant',
    resource: 'webhooks',
    returns: listOf(WebhookEndpointView),
  })
  async list(
    @Caller() owner: Scope,
    @Query() query: PageQuery,
  ): Promise<ListView<WebhookEndpointView>> {
    const { items, total } = pageOf(await this.endpoints.all(owner), query);
    const views = await Promise.all(items.map((endpoint) => this.presenter.present(endpoint)));
    return paginate({ items: views, total }, query, (view) => view);
  }

  @Get(':id')
  @Operation({
    id: 'getWebhookEndpoint',
    summary: 'Read a webhook endpoint',
    description: "A service's id stands for its own `endpoint`.",
    access: 'merchant',
    resource: 'webhooks',
    returns: WebhookEndpointView,
    errors: ['not_found'],
  })
  async get(@Caller() owner: Scope, @Param('id') id: string): Promise<WebhookEndpointView> {
    return isServiceId(id)
      ? this.presenter.presentOfService(await this.serviceEndpoints.get(owner, id))
      : this.presenter.present(await this.endpoints.get(owner, id));
  }

  @Patch(':id')
  @Operation({
    id: 'updateWebhookEndpoint',
    summary: 'Change a webhook endpoint',
    description: 'Retries that are waiting go to the new URL.',
    access: 'merchant',
    resource: 'webhooks',
    body: 'json',
    returns: WebhookEndpointView,
    errors: ['not_found'],
  })
  async update(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Body() request: UpdateWebhookEndpointRequest,
  ): Promise<WebhookEndpointView> {
    return this.presenter.present(await this.endpoints.update(owner, id, request));
  }

  @Delete(':id')
  @Operation({
    id: 'deleteWebhookEndpoint',
    summary: 'Delete a webhook endpoint',
    description: 'It gets no more attempts. Its calls stay in the logs.',
    access: 'merchant',
    resource: 'webhooks',
    returns: DeletedWebhookEndpointView,
    errors: ['not_found'],
  })
  async remove(
    @Caller() owner: Scope,
    @Param('id') id: string,
  ): Promise<DeletedWebhookEndpointView> {
    const { livemode } = await this.endpoints.remove(owner, id);
    return { id, livemode, deleted: true };
  }

  @Post(':id/rotate-secret')
  @Operation({
    id: 'rotateWebhookEndpointSecret',
    summary: 'Give a webhook endpoint a new secret',
    whileSuspended: true,
    access: 'merchant',
    resource: 'webhooks',
    body: 'json',
    creates: true,
    returns: WebhookEndpointWithSecretView,
    errors: ['not_found'],
  })
  async rotateSecret(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Body() request: RotateEndpointSecretRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<WebhookEndpointWithSecretView> {
    const rotated = await this.endpoints.rotateSecret(
      owner,
      id,
      request.overlap_seconds,
      repeat.key,
    );
    return this.presenter.presentWithSecret(repeat.answer(rotated));
  }
}
