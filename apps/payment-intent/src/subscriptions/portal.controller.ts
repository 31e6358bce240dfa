import { Body, Controller, Param, Post } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { existing, notFound, Refusal } from '#libs/kernel';
import { CurrentPrincipal, mayOpenPayment, Operation, type Principal } from '#libs/runtime/http';
import { Payments } from '../payments/payments.js';
import { BILL_ERRORS } from './billing.js';
import { PortalView } from './portal.dto.js';
import { PortalPresenter } from './portal.presenter.js';
import { SubscriptionChanges } from './subscription-changes.js';
import { BillRequest, ChangeChannelRequest } from './subscription.dto.js';
import type { Subscription } from './subscription.state.js';
import { Subscriptions } from './subscriptions.js';

const ROUTE = { access: 'payer', resource: 'subscriptions', returns: PortalView } as const;

/** What a subscriber can do with the client secret of any of their payments. */
@ApiTags('Buyers')
@Controller('v1/payment-intents/:id/subscription')
export class PortalController {
  constructor(
    private readonly payments: Payments,
    private readonly subscriptions: Subscriptions,
    private readonly changes: SubscriptionChanges,
    private readonly presenter: PortalPresenter,
  ) {}

  @Post('bill')
  @Operation({
    ...ROUTE,
    id: 'billAtCheckout',
    summary: 'Get the payment for the next period, as the subscriber',
    description: 'Send the subscriber on to `due_payment` or `early_payment`.',
    body: 'json',
    callsOut: true,
    errors: BILL_ERRORS,
  })
  @ApiBody({ type: BillRequest, required: false })
  bill(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
    @Body() { expected_period_end }: BillRequest,
  ): Promise<PortalView> {
    return this.change(caller, id, (one) => this.changes.bill(one, expected_period_end, caller));
  }

  @Post('channel')
  @Operation({
    ...ROUTE,
    id: 'changeChannelAtCheckout',
    summary: 'Change the wallet, as the subscriber',
    body: 'json',
    callsOut: true,
    errors: BILL_ERRORS,
  })
  changeChannel(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
    @Body() { channel }: ChangeChannelRequest,
  ): Promise<PortalView> {
    return this.change(caller, id, (one) => this.changes.changeChannel(one, channel, caller));
  }

  @Post('cancel')
  @Operation({
    ...ROUTE,
    id: 'cancelAtCheckout',
    summary: 'Cancel, as the subscriber',
    description: 'An active subscription runs to the end of its period; any other ends at once.',
    whileSuspended: true,
    errors: ['not_found'],
  })
  cancel(@CurrentPrincipal() caller: Principal, @Param('id') id: string): Promise<PortalView> {
    return this.change(caller, id, (one) => this.changes.cancel(one, true, caller));
  }

  @Post('resume')
  @Operation({
    ...ROUTE,
    id: 'resumeAtCheckout',
    summary: 'Undo their own cancellation, as the subscriber',
    errors: ['not_found', 'invalid_state', 'merchant_suspended'],
  })
  resume(@CurrentPrincipal() caller: Principal, @Param('id') id: string): Promise<PortalView> {
    return this.change(caller, id, (one) => this.changes.resume(one, caller));
  }

  private async change(
    caller: Principal,
    id: string,
    work: (subscription: Subscription) => Promise<Subscription>,
  ): Promise<PortalView> {
    if (!mayOpenPayment(caller, id)) throw notFound('payment', id);
    const payment = await this.payments.get(existing(caller.scope), id);
    const subscription = await this.subscriptions.ofPayment(payment);
    // Whoever paid into a merged subscription has only typed the subscriber's address.
    if (!subscription || subscription.mergedInto) {
      throw new Refusal('not_found', 'This payment has no subscription of its own.');
    }
    return this.presenter.present(caller, await work(subscription), id);
  }
}
