import { Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Delivery, Payment } from '#libs/contracts';
import { PaymentDirectory } from '#libs/domain/directory';
import { belongsTo, Clock, existing, MINUTE_MS, notFound, Unavailable } from '#libs/kernel';
import { RateLimiter } from '#libs/ports';
import {
  enforceRateLimit,
  listOf,
  type ListView,
  mayOpenPayment,
  Operation,
  pageOf,
  PageQuery,
  paginate,
  type Principal,
  CurrentPrincipal,
} from '#libs/runtime/http';
import { DeliveryCreator } from '../creation/delivery-creator.js';
import { GONE_ERRORS } from '../downloads/link-rules.js';
import { PayerViews } from '../reissues/payer-views.js';
import { BuyerViews } from './buyer-views.js';
import { Deliveries } from './deliveries.js';
import { AccessQuery, DeliveryView, PayerAccessView } from './delivery.dto.js';
import { DeliveryPresenter } from './delivery.presenter.js';
import { confirm } from './lifecycle.decider.js';
import { type FoundDeliveries, PaymentDeliveries } from './payment-deliveries.js';

const PAYER = { access: 'payer', resource: 'deliveries' } as const;

/** What a payment's client secret can do with its deliveries, as can the merchant's key. */
@ApiTags('Deliveries')
@Controller('v1')
export class PayerController {
  constructor(
    private readonly deliveries: Deliveries,
    private readonly ofPayments: PaymentDeliveries,
    private readonly creator: DeliveryCreator,
    private readonly payments: PaymentDirectory,
    private readonly presenter: DeliveryPresenter,
    private readonly buyerViews: BuyerViews,
    private readonly payerViews: PayerViews,
    private readonly rateLimiter: RateLimiter,
    private readonly clock: Clock,
  ) {}

  @Get('payment-intents/:id/deliveries')
  @Operation({
    ...PAYER,
    id: 'listPaymentDeliveries',
    summary: "List a payment's deliveries, newest first",
    returns: listOf(DeliveryView),
    errors: ['not_found'],
  })
  async list(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
    @Query() query: PageQuery,
  ): Promise<ListView<DeliveryView>> {
    const payment = mayOpenPayment(caller, id) ? await this.payments.find(id) : undefined;
    if (!belongsTo(payment, existing(caller.scope))) throw notFound('payment', id);
    const found = await this.creator.withWholeBundle(payment);
    const page = pageOf(await this.completed(found, payment, caller), query);
    const items = await Promise.all(
      page.items.map(async (listed) => {
        // What the read model gave is read again, since it must not show what has been withdrawn.
        const delivery = found.deliveries.includes(listed)
          ? await this.deliveries.bringUpToDate(listed)
          : await this.get(caller, listed.id);
        return this.presentTo(caller, delivery);
      }),
    );
    return paginate({ ...page, items }, query, (view) => view);
  }

  @Get('deliveries/:id/access')
  @Operation({
    ...PAYER,
    id: 'getDeliveryAccess',
    summary: 'Get what the payer needs to collect the goods',
    description: 'Ten calls a minute for each delivery.',
    returns: PayerAccessView,
    errors: [
      'not_found',
      'delivery_not_ready',
      'rate_limit_exceeded',
      'taken_down',
      ...GONE_ERRORS,
    ],
  })
  async access(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
    @Query() query: AccessQuery,
  ): Promise<PayerAccessView> {
    const delivery = await this.get(caller, id);
    const again = query.again !== undefined;
    this.buyerViews.assertCollectable(delivery, again);
    const rule = { limit: 10, windowMs: MINUTE_MS, of: "requests for one delivery's access" };
    await enforceRateLimit(this.rateLimiter, `access:${id}`, rule, this.clock.now());
    return this.buyerViews.showAccess(delivery, again);
  }

  @Post('deliveries/:id/confirm')
  @Operation({
    ...PAYER,
    id: 'confirmDelivery',
    summary: 'Confirm that the payer has the goods',
    description: 'Possible for seven days after delivery.',
    whileSuspended: true,
    returns: DeliveryView,
    errors: [
      'not_found',
      'delivery_not_delivered',
      'delivery_expired',
      'delivery_revoked',
      'delivery_failed',
      'delivery_replaced',
    ],
  })
  async confirm(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
  ): Promise<DeliveryView> {
    await this.get(caller, id);
    return this.presentTo(caller, await this.deliveries.change(id, confirm));
  }

  private completed(
    found: FoundDeliveries,
    payment: Payment,
    caller: Principal,
  ): Promise<Delivery[]> {
    return this.ofPayments.all(payment, found).catch((error: unknown) => {
      // A buyer is better served by the deliveries that are known than by none.
      const isBuyer = caller.paymentId !== undefined;
      if (error instanceof Unavailable && isBuyer && found.deliveries.length > 0)
        return found.deliveries;
      throw error;
    });
  }

  private async presentTo({ paymentId }: Principal, delivery: Delivery): Promise<DeliveryView> {
    return paymentId ? this.payerViews.show(delivery) : this.presenter.present(delivery);
  }

  private async get(caller: Principal, id: string): Promise<Delivery> {
    const delivery = await this.deliveries.get(existing(caller.scope), id);
    if (!mayOpenPayment(caller, delivery.paymentId)) throw notFound('delivery', id);
    return delivery;
  }
}
