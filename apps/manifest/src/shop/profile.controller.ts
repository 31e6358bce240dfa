import { Body, Controller, Get, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  type Shop,
  SHOP_FOLD,
  SHOP_WEBHOOKS,
  type ShopEvent,
  type ShopProfile,
} from '#libs/contracts';
import { MerchantDirectory } from '#libs/domain/directory';
import { Clock, type Scope, scopeKey, scopeOf } from '#libs/kernel';
import {
  type Announced,
  type Announcer,
  Journal,
  type Repository,
  WebhookRaiser,
} from '#libs/runtime/event-sourcing';
import { Caller, Operation } from '#libs/runtime/http';
import { Site } from '#libs/runtime/settings';
import { Images } from '../images/images.js';
import { changeProfile } from './profile.decider.js';
import { SetShopProfileRequest, ShopProfileView } from './profile.dto.js';

@ApiTags('Shop')
@Controller('v1/merchant/shop')
export class ProfileController {
  private readonly shops: Repository<Shop, ShopEvent>;

  constructor(
    journal: Journal,
    private readonly images: Images,
    private readonly merchants: MerchantDirectory,
    private readonly webhooks: WebhookRaiser,
    private readonly site: Site,
    private readonly clock: Clock,
  ) {
    this.shops = journal.repository(SHOP_FOLD);
  }

  @Get()
  @Operation({
    id: 'getShopProfile',
    summary: "Read your shop's address, description and logo",
    access: 'merchant',
    resource: 'services',
    returns: ShopProfileView,
  })
  async get(@Caller() owner: Scope): Promise<ShopProfileView> {
    return this.present(owner, await this.urlOf(owner), await this.shops.load(scopeKey(owner)));
  }

  @Put()
  @Operation({
    id: 'setShopProfile',
    summary: "Set or clear your shop's description and logo",
    description:
      'Replaces the whole profile, so `{}` clears it. Each mode has its own, so a test key changes nothing that live buyers see.',
    access: 'merchant',
    resource: 'services',
    body: 'json',
    returns: ShopProfileView,
    errors: ['not_found'],
  })
  async set(
    @Caller() owner: Scope,
    @Body() { description, logo_id: logoId }: SetShopProfileRequest,
  ): Promise<ShopProfileView> {
    await this.images.accept(owner, logoId, 'logo_id');
    const url = await this.urlOf(owner);
    const about = { ...scopeOf(owner), serviceId: '' };
    const announcer: Announcer<Shop & Announced, ShopEvent> = {
      evolve: (shop, event) => ({ ...SHOP_FOLD.evolve(shop, event), ...about }),
      webhookType: ({ type }) => SHOP_WEBHOOKS[type],
      present: (shop) => this.present(owner, url, shop),
    };
    const shop = await this.shops.execute(scopeKey(owner), (before) => {
      const events = changeProfile(before, { description, logoId }, this.clock.now());
      return this.webhooks.announce(announcer, before && { ...before, ...about }, events);
    });
    return this.present(owner, url, shop);
  }

  private async urlOf(owner: Scope): Promise<string> {
    return (await this.merchants.sellerOf(owner)).shop_url;
  }

  private present({ livemode }: Scope, url: string, profile: ShopProfile = {}): ShopProfileView {
    const { description = null, logoId = null } = profile;
    const logoUrl = logoId && this.site.imageUrl(logoId);
    return { livemode, url, description, logo_id: logoId, logo_url: logoUrl };
  }
}
