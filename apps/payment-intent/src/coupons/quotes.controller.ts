import { Body, Controller, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { listedPrices, type Manifest, takesPayments } from '#libs/contracts';
import { PaymentDirectory, Quotes, ServiceDirectory } from '#libs/domain/directory';
import { Clock, invalidField, notFound, Refusal } from '#libs/kernel';
import type { Money } from '#libs/money';
import { RateLimiter } from '#libs/ports';
import {
  CurrentPrincipal,
  enforcePublicRateLimit,
  Operation,
  type Principal,
} from '#libs/runtime/http';
import { Settings } from '#libs/runtime/settings';
import { waysToPay } from '../checkout/offers.js';
import { chosenPrice } from '../payments/chosen-price.js';
import { checkQuantity } from '../payments/purchase.js';
import { callersOf } from '../stock/callers.js';
import { type AppliedCoupon, Discounts } from './discounts.js';
import { QuoteRequest, QuoteView } from './quote.dto.js';
import { expectedShortage } from './redemptions.decider.js';
import { assertNotTakenDown } from '../payments/service-rules.js';

@ApiTags('Buyers')
@Controller('v1/payment-links')
export class QuotesController {
  constructor(
    private readonly services: ServiceDirectory,
    private readonly payments: PaymentDirectory,
    private readonly discounts: Discounts,
    private readonly quotes: Quotes,
    private readonly rateLimiter: RateLimiter,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  @Post(':id/quotes')
  @Operation({
    id: 'quotePurchase',
    summary: 'Work out what an offer costs, with a quantity and a coupon',
    description: 'It stores and holds nothing. It is a POST so that the code stays out of URLs.',
    access: 'public',
    body: 'json',
    returns: QuoteView,
    errors: ['not_found', 'service_not_active', 'taken_down', 'price_changed', 'invalid_coupon'],
  })
  async quote(
    @CurrentPrincipal() buyer: Principal,
    @Param('id') id: string,
    @Body() request: QuoteRequest,
  ): Promise<QuoteView> {
    await enforcePublicRateLimit(this.rateLimiter, this.settings, buyer, this.clock.now());
    const service = await this.onSale(id);
    const { quantity } = request;
    const { amount: unit, plan } = chosenPrice(listedPrices(service), request);
    if (plan && quantity > 1) throw invalidField('quantity', 'must be 1 for a plan');
    checkQuantity(service, quantity);
    const money = (value: number): Money => ({ value, currency: unit.currency });
    const subtotal = money(unit.value * quantity);
    const discount = (await this.applyCoupon(service, subtotal, request, buyer))?.discount;
    const amount = money(subtotal.value - (discount?.amount ?? 0));
    const ways = amount.value === 0 ? [] : await this.quotes.for(service).payable(service, amount);
    return {
      unit_amount: unit,
      quantity,
      subtotal,
      discount: discount && { code: discount.code, amount: money(discount.amount) },
      amount,
      ...waysToPay(ways),
    };
  }

  private async applyCoupon(
    service: Manifest,
    subtotal: Money,
    { coupon: code, quantity, replaces }: QuoteRequest,
    buyer: Principal,
  ): Promise<AppliedCoupon | undefined> {
    if (code === undefined) return undefined;
    const callers = callersOf(buyer, service);
    const applied = await this.discounts.apply(service, code, { subtotal, quantity }, callers);
    const replaced = replaces ? await this.payments.findByClientSecret(replaces) : undefined;
    // As in a purchase, a payment that the merchant made keeps its hold.
    const replacedId = replaced?.startedByPayer ? replaced.paymentIntentId : undefined;
    const shortage = expectedShortage(applied.coupon, replacedId, this.clock.now());
    if (shortage) throw shortage;
    return applied;
  }

  private async onSale(id: string): Promise<Manifest> {
    const service = await this.services.findAny(id);
    assertNotTakenDown(service);
    if (service && takesPayments(service)) return service;
    if (service?.status !== 'paused') throw notFound('payment link', id);
    throw new Refusal('service_not_active', 'The seller has paused sales.');
  }
}
