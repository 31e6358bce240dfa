import { Body, Controller, Get, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { SHOP_FOLD, type ShopEvent, type ShopProfile } from '#libs/contracts';
import { MerchantDirectory } from '#libs/domain/directory';
import { Clock, type Scope, scopeKey } from '#libs/kernel';
import { Journal, type Repository } from '#libs/runtime/event-sourcing';
import { Caller, Operation } from '#libs/runtime/http';
import { Site } from '#libs/runtime/settings';
import { Images } from '../images/images.js';
import { changeProfile } from './profile.decider.js';
import { SetShopProfileRequest, ShopProfileView } from './profile.dto.js';

@ApiTags('Shop')
@Controller('v1/merchant/shop')
export class ProfileController {
  private readonly profiles: Repository<ShopProfile, ShopEvent>;

  constructor(
    journal: Journal,
    private readonly images: Images,
    private readonly merchants: MerchantDirectory,
    private readonly site: Site,
    private readonly clock: Clock,
  ) {
    this.profiles = journal.repository(SHOP_FOLD);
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
    return this.present(owner, await this.profiles.load(scopeKey(owner)));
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
  })
  async set(
    @Caller() owner: Scope,
    @Body() { description, logo_id: logoId }: SetShopProfileRequest,
  ): Promise<ShopProfileView> {
    await this.images.accept(owner, logoId, 'logo_id');
    const profile = await this.profiles.execute(scopeKey(owner), (before) =>
      changeProfile(before, { description, logoId }, this.clock.now()),
    );
    return this.present(owner, profile);
  }

  private async present(owner: Scope, profile: ShopProfile = {}): Promise<ShopProfileView> {
    const { description = null, logoId = null } = profile;
    return {
      livemode: owner.livemode,
      url: (await this.merchants.sellerOf(owner)).shop_url,
      description,
      logo_id: logoId,
      logo_url: logoId && this.site.imageUrl(logoId),
    };
  }
}
