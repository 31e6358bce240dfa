import { Controller, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { existing } from '#libs/kernel';
import { CurrentPrincipal, Operation, type Principal, testModeOnly } from '#libs/runtime/http';
import { advanceClock, advanceToReminder } from './billing.decider.js';
import { BILL_ERRORS, Billing } from './billing.js';
import { SubscriptionView } from './subscription.dto.js';
import { SubscriptionPresenter } from './subscription.presenter.js';
import { Subscriptions } from './subscriptions.js';

const ROUTE = { access: 'merchant', resource: 'subscriptions', returns: SubscriptionView } as const;

/** Moves a test subscription's clock. */
@ApiTags('Subscriptions')
@Controller('v1/sandbox/subscriptions/:id')
export class SandboxSubscriptionsController {
  constructor(
    private readonly subscriptions: Subscriptions,
    private readonly billing: Billing,
    private readonly presenter: SubscriptionPresenter,
  ) {}

  @Post('remind')
  @Operation({
    ...ROUTE,
    id: 'sandboxRemind',
    summary: 'Jump a test subscription to the reminder of its renewal',
    whileSuspended: true,
    errors: ['test_mode_only', ...BILL_ERRORS],
  })
  remind(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
  ): Promise<SubscriptionView> {
    return this.jump(caller, id, advanceToReminder);
  }

  @Post('advance')
  @Operation({
    ...ROUTE,
    id: 'sandboxAdvance',
    summary: 'Jump a test subscription to the end of its period',
    description: 'One that is past due jumps to the end of its grace period.',
    whileSuspended: true,
    errors: ['test_mode_only', ...BILL_ERRORS],
  })
  advance(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
  ): Promise<SubscriptionView> {
    return this.jump(caller, id, advanceClock);
  }

  private async jump(
    caller: Principal,
    id: string,
    decide: typeof advanceClock,
  ): Promise<SubscriptionView> {
    await this.subscriptions.get(testModeOnly(existing(caller.scope)), id);
    await this.subscriptions.change(id, decide);
    return this.presenter.present(caller, await this.billing.catchUp(id));
  }
}
