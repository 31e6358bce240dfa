import { Body, Controller, Param, Post } from '@nestjs/common';
import { ApiProperty, ApiTags } from '@nestjs/swagger';
import { CHANNELS } from '#libs/channels';
import { existing, notFound, type Scope } from '#libs/kernel';
import { CATALOGUE_ROLES } from '#libs/permissions';
import {
  Caller,
  IntegerField,
  Operation,
  type Principal,
  TimeProperty,
  CurrentPrincipal,
  testModeOnly,
} from '#libs/runtime/http';
import { ChannelChoices } from '../payments/channel-choices.js';
import { fail, succeed } from '../payments/payment.decider.js';
import { PaymentView } from '../payments/payment.dto.js';
import { PaymentPresenter } from '../payments/payment.presenter.js';
import { type Decision, Payments } from '../payments/payments.js';
import { StockHolds } from '../stock/stock-holds.js';
import { Outages } from './outages.js';

const DECLINED = { code: 'payment_declined', message: 'The sandbox declined the payment.' };
const SANDBOX = { access: 'merchant', resource: 'payment_intents' } as const;

class OutageRequest {
  @IntegerField({ description: 'How long it lasts; 0 ends it.', min: 0, max: 86_400 })
  seconds!: number;
}

class OutageView {
  @ApiProperty({ enum: CHANNELS })
  channel!: string;

  @TimeProperty()
  ends_at!: string;
}

@ApiTags('Sandbox')
@Controller('v1/sandbox')
export class SandboxController {
  constructor(
    private readonly payments: Payments,
    private readonly presenter: PaymentPresenter,
    private readonly outages: Outages,
    private readonly stock: StockHolds,
    private readonly choices: ChannelChoices,
  ) {}

  @Post('payment-intents/:id/pay')
  @Operation({
    ...SANDBOX,
    id: 'sandboxPay',
    summary: 'Pay a test payment',
    description: 'Paying one that has expired or been cancelled rehearses late money.',
    whileSuspended: true,
    returns: PaymentView,
    errors: ['test_mode_only', 'not_found', 'payment_not_payable'],
  })
  async pay(@CurrentPrincipal() caller: Principal, @Param('id') id: string): Promise<PaymentView> {
    const known = await this.payments.findKnown(testModeOnly(existing(caller.scope)), id);
    if (known) await this.choices.chooseFirst(known);
    return this.simulate(caller, id, succeed);
  }

  @Post('payment-intents/:id/fail')
  @Operation({
    ...SANDBOX,
    id: 'sandboxFail',
    summary: 'Decline a test payment',
    whileSuspended: true,
    returns: PaymentView,
    errors: ['test_mode_only', 'not_found', 'payment_not_payable'],
  })
  fail(@CurrentPrincipal() caller: Principal, @Param('id') id: string): Promise<PaymentView> {
    return this.simulate(caller, id, (payment, now) => fail(payment, DECLINED, now));
  }

  @Post('channels/:channel/outage')
  @Operation({
    ...SANDBOX,
    id: 'sandboxOutage',
    summary: 'Take a channel down, for your test mode alone',
    body: 'json',
    roles: CATALOGUE_ROLES,
    returns: OutageView,
    errors: ['test_mode_only', 'not_found'],
  })
  async outage(
    @Caller() owner: Scope,
    @Param('channel') channel: string,
    @Body() { seconds }: OutageRequest,
  ): Promise<OutageView> {
    if (!CHANNELS.includes(channel)) throw notFound('channel', channel);
    return {
      channel,
      ends_at: await this.outages.schedule(testModeOnly(owner), channel, seconds),
    };
  }

  private async simulate(caller: Principal, id: string, outcome: Decision): Promise<PaymentView> {
    const payment = await this.payments.changeOwn(
      testModeOnly(existing(caller.scope)),
      id,
      outcome,
    );
    await this.stock.releaseIfOver(payment);
    return this.presenter.presentTo(caller, payment);
  }
}
