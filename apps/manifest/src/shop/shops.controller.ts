import { Controller, Get, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  blocksFor,
  listedPrices,
  type Manifest,
  SHOP_FOLD,
  type ShopProfile,
} from '#libs/contracts';
import {
  MerchantDirectory,
  type Quoter,
  Quotes,
  type ShopServiceView,
  ShopView,
} from '#libs/domain/directory';
import { Clock, scopeKey } from '#libs/kernel';
import { RateLimiter } from '#libs/ports';
import { Journal, type StreamReader } from '#libs/runtime/event-sourcing';
import {
  CurrentPrincipal,
  enforcePublicRateLimit,
  Operation,
  PageQuery,
  paginateAsync,
  type Principal,
  TextField,
} from '#libs/runtime/http';
import { Settings, Site } from '#libs/runtime/settings';
import { Listings } from './listings.js';
import { lowestPrice } from './shop-price.js';

export class ShopQuery extends PageQuery {
  @TextField({ description: "The secret in a test shop's address.", max: 100, optional: true })
  test?: string;
}

@ApiTags('Shop')
@Controller('v1/shops')
export class ShopsController {
  private readonly profiles: StreamReader<ShopProfile>;

  constructor(
    journal: Journal,
    private readonly listings: Listings,
    private readonly merchants: MerchantDirectory,
    private readonly quotes: Quotes,
    private readonly limiter: RateLimiter,
    private readonly settings: Settings,
    private readonly site: Site,
    private readonly clock: Clock,
  ) {
    this.profiles = journal.reader(SHOP_FOLD);
  }

  @Get(':id')
  @Operation({
    id: 'getShop',
    summary: "Read a merchant's shop",
    description:
      "What the page `/shop/{id}` shows, by the merchant's id. It is the test shop with `test`, and also until the merchant has made a live service.",
    access: 'public',
    returns: ShopView,
    errors: ['not_found', 'rate_limit_exceeded'],
  })
  async get(
    @CurrentPrincipal() buyer: Principal,
    @Param('id') id: string,
    @Query() query: ShopQuery,
  ): Promise<ShopView> {
    // Counted apart, so that browsing does not use up what a buyer needs to pay.
    await enforcePublicRateLimit(this.limiter, this.settings, buyer, this.clock.now(), 'shop');
    const named = await this.merchants.shopAt(id, query.test);
    const { owner, ...page } = await this.listings.page(named, query);
    const quoter = this.quotes.for(owner);
    const seller = await this.merchants.sellerOf(owner);
    const shown = seller.status === 'active' ? page : { items: [], total: 0 };
    const [profile, services] = await Promise.all([
      this.profiles.load(scopeKey(owner)),
      paginateAsync(shown, query, (service) => this.present(service, quoter)),
    ]);
    return {
      merchant_id: id,
      livemode: owner.livemode,
      seller,
      description: profile?.description ?? null,
      purchases_service_id: page.items[0]?.serviceId,
      ...services,
    };
  }

  private async present(service: Manifest, quoter: Quoter): Promise<ShopServiceView> {
    const prices = listedPrices(service);
    const isInStock = async (priceId?: string): Promise<boolean> =>
      (await quoter.timesInStock(blocksFor(service, priceId))) > 0;
    const areInStock = await Promise.all(prices.map(({ id }) => isInStock(id)));
    const inStock = prices.filter((_, at) => areInStock[at]);
    const isSoldOut = prices.length > 0 ? inStock.length === 0 : !(await isInStock());
    return {
      id: service.serviceId,
      name: service.name,
      description: service.description,
      cover_url: this.site.coverUrl(service),
      payment_link: this.site.paymentLink(service.serviceId),
      price: lowestPrice(isSoldOut ? prices : inStock),
      sold_out: isSoldOut,
    };
  }
}
