import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { MerchantDirectory } from '#libs/domain/directory';
import { TakeDownRequest } from '#libs/domain/goods';
import { listOf, type ListView, Operation, paginate } from '#libs/runtime/http';
import { Site } from '#libs/runtime/settings';
import { Manifests } from '../manifests/manifests.js';
import { ownerIndex } from '../manifests/manifests.projection.js';
import { MerchantServicesQuery, MerchantServiceView, presentToOperator } from './takedown.dto.js';
import { Takedowns } from './takedowns.js';

const ADMIN = { access: 'admin', resource: 'merchants' } as const;

@ApiTags('Takedowns')
@Controller('v1/admin/merchants/:id/services')
export class TakedownsController {
  constructor(
    private readonly takedowns: Takedowns,
    private readonly manifests: Manifests,
    private readonly merchants: MerchantDirectory,
    private readonly site: Site,
  ) {}

  @Get()
  @Operation({
    ...ADMIN,
    id: 'listMerchantServices',
    summary: "List a merchant's services, newest first",
    returns: listOf(MerchantServiceView),
    errors: ['not_found'],
  })
  async list(
    @Param('id') id: string,
    @Query() query: MerchantServicesQuery,
  ): Promise<ListView<MerchantServiceView>> {
    const owner = await this.merchants.scopeFor(id, query.mode === 'live');
    const page = await this.manifests.list.page(ownerIndex(owner, query.status), query);
    return paginate(page, query, (service) => presentToOperator(service, this.site));
  }

  @Get(':service_id')
  @Operation({
    ...ADMIN,
    id: 'getMerchantService',
    summary: "Read one of a merchant's services, of either mode",
    returns: MerchantServiceView,
    errors: ['not_found'],
  })
  async get(
    @Param('id') id: string,
    @Param('service_id') serviceId: string,
  ): Promise<MerchantServiceView> {
    return presentToOperator(await this.takedowns.get(id, serviceId), this.site);
  }

  @Post(':service_id/take-down')
  @Operation({
    ...ADMIN,
    id: 'takeDownService',
    summary: 'Take a service down',
    description:
      'It is hidden and sells nothing, renewals included. Goods that are paid for go on. Repeating it only replaces the reason.',
    body: 'json',
    returns: MerchantServiceView,
    errors: ['not_found'],
  })
  async takeDown(
    @Param('id') id: string,
    @Param('service_id') serviceId: string,
    @Body() { reason }: TakeDownRequest,
  ): Promise<MerchantServiceView> {
    const service = await this.takedowns.get(id, serviceId);
    return presentToOperator(await this.takedowns.takeDown(service, reason), this.site);
  }

  @Post(':service_id/restore')
  @Operation({
    ...ADMIN,
    id: 'restoreService',
    summary: 'Restore a service that was taken down',
    description: 'It sells again if its status is active. Repeating it changes nothing.',
    returns: MerchantServiceView,
    errors: ['not_found'],
  })
  async restore(
    @Param('id') id: string,
    @Param('service_id') serviceId: string,
  ): Promise<MerchantServiceView> {
    const service = await this.takedowns.get(id, serviceId);
    return presentToOperator(await this.takedowns.restore(service), this.site);
  }
}
