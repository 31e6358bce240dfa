import { Controller, Get, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { INACTIVE_MERCHANTS } from '#libs/contracts';
import { MerchantDirectory } from '#libs/domain/directory';
import { Clock, notFound } from '#libs/kernel';
import { RateLimiter } from '#libs/ports';
import { ReadModels } from '#libs/runtime/event-sourcing';
import {
  enforcePublicRateLimit,
  listOf,
  type ListView,
  Operation,
  paginate,
  type Principal,
  CurrentPrincipal,
} from '#libs/runtime/http';
import { Settings, Site } from '#libs/runtime/settings';
import { PublicServiceView } from '../manifests/manifest.dto.js';
import { presentPublicly } from '../manifests/manifest.mapper.js';
import { Manifests } from '../manifests/manifests.js';
import { audienceOf, isShownTo } from './discovery-indexes.js';
import { DiscoveryQuery } from './discovery.dto.js';
import { search } from './search.js';

@ApiTags('Discovery')
@Controller('v1/discovery/services')
export class DiscoveryController {
  constructor(
    private readonly manifests: Manifests,
    private readonly merchants: MerchantDirectory,
    private readonly readModels: ReadModels,
    private readonly limiter: RateLimiter,
    private readonly settings: Settings,
    private readonly site: Site,
    private readonly clock: Clock,
  ) {}

  @Get()
  @Operation({
    id: 'searchServices',
    summary: 'Search the services that are on sale',
    description: "Shows live services to anyone. A test key sees its merchant's test services.",
    access: 'optional',
    resource: 'services',
    returns: listOf(PublicServiceView),
    errors: ['rate_limit_exceeded'],
  })
  async search(
    @CurrentPrincipal() principal: Principal,
    @Query() query: DiscoveryQuery,
  ): Promise<ListView<PublicServiceView>> {
    await enforcePublicRateLimit(this.limiter, this.settings, principal, this.clock.now());
    const hidden = await this.inactiveMerchants();
    const page = await search(this.manifests.list, audienceOf(principal.scope), query, hidden);
    return paginate(page, query, (manifest) => presentPublicly(manifest, this.site));
  }

  @Get(':id')
  @Operation({
    id: 'discoverService',
    summary: 'Read a service that is on sale',
    access: 'optional',
    resource: 'services',
    returns: PublicServiceView,
    errors: ['not_found', 'rate_limit_exceeded'],
  })
  async get(
    @CurrentPrincipal() principal: Principal,
    @Param('id') id: string,
  ): Promise<PublicServiceView> {
    await enforcePublicRateLimit(this.limiter, this.settings, principal, this.clock.now());
    const manifest = await this.manifests.find(id);
    if (!manifest || !isShownTo(manifest, audienceOf(principal.scope)))
      throw notFound('service', id);
    if ((await this.merchants.statusOf(manifest.merchantId)) !== 'active')
      throw notFound('service', id);
    return presentPublicly(manifest, this.site);
  }

  private async inactiveMerchants(): Promise<Set<string>> {
    const entries = await this.readModels.named('merchants').entriesIn([INACTIVE_MERCHANTS]);
    return new Set(entries.flat().map(({ id }) => id));
  }
}
