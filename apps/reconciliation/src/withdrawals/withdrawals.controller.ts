import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { MerchantDirectory } from '#libs/domain/directory';
import type { Scope } from '#libs/kernel';
import {
  Caller,
  listOf,
  type ListView,
  Operation,
  paginate,
  paginateAsync,
} from '#libs/runtime/http';
import { cancel, pay } from './withdrawal.decider.js';
import {
  OperatorWithdrawalsQuery,
  PayWithdrawalRequest,
  presentWithdrawal,
  WithdrawalsQuery,
  WithdrawalView,
} from './withdrawal.dto.js';
import { Withdrawals } from './withdrawals.js';
import { merchantIndex, operatorIndex } from './withdrawals.projection.js';

const WITHDRAWAL_LIST = listOf(WithdrawalView);

@ApiTags('Withdrawals')
@Controller('v1')
export class WithdrawalsController {
  constructor(
    private readonly withdrawals: Withdrawals,
    private readonly merchants: MerchantDirectory,
  ) {}

  @Get('withdrawals')
  @Operation({
    id: 'listWithdrawals',
    summary: 'List your withdrawals, newest first',
    access: 'merchant',
    resource: 'reconciliation',
    returns: WITHDRAWAL_LIST,
  })
  async list(
    @Caller() owner: Scope,
    @Query() query: WithdrawalsQuery,
  ): Promise<ListView<WithdrawalView>> {
    const page = await this.withdrawals.list(merchantIndex(owner, query.status), query);
    return paginate(page, query, presentWithdrawal);
  }

  @Get('withdrawals/:id')
  @Operation({
    id: 'getWithdrawal',
    summary: 'Read a withdrawal',
    access: 'merchant',
    resource: 'reconciliation',
    returns: WithdrawalView,
    errors: ['not_found'],
  })
  async get(@Caller() owner: Scope, @Param('id') id: string): Promise<WithdrawalView> {
    return presentWithdrawal(await this.withdrawals.get(owner, id));
  }

  @Get('admin/withdrawals')
  @Operation({
    id: 'listAllWithdrawals',
    summary: "List every merchant's withdrawals, newest first",
    access: 'admin',
    resource: 'money',
    returns: WITHDRAWAL_LIST,
  })
  async listAll(@Query() query: OperatorWithdrawalsQuery): Promise<ListView<WithdrawalView>> {
    const index = operatorIndex(query.mode === 'live', query.status);
    // Whoever pays has to see the payee, also without the scope to read merchants.
    return paginateAsync(await this.withdrawals.list(index, query), query, async (one) =>
      Object.assign(presentWithdrawal(one), {
        merchant_name: await this.merchants.nameOf(one.merchantId),
      }),
    );
  }

  @Post('admin/withdrawals/:id/pay')
  @Operation({
    id: 'payWithdrawal',
    summary: 'Record that you have paid a withdrawal',
    description:
      'It moves no money. Repeating it changes nothing. One with a `warning` is refused without `force`.',
    access: 'admin',
    resource: 'money',
    body: 'json',
    returns: WithdrawalView,
    errors: ['not_found', 'invalid_state'],
  })
  async pay(
    @Param('id') id: string,
    @Body() payout: PayWithdrawalRequest,
  ): Promise<WithdrawalView> {
    return presentWithdrawal(
      await this.withdrawals.change(id, (one, now) => pay(one, payout, now)),
    );
  }

  @Post('admin/withdrawals/:id/cancel')
  @Operation({
    id: 'cancelWithdrawal',
    summary: 'Cancel a withdrawal of money that you never held',
    description: 'Its amount no longer counts against the balance. Repeating it changes nothing.',
    access: 'admin',
    resource: 'money',
    returns: WithdrawalView,
    errors: ['not_found', 'invalid_state'],
  })
  async cancel(@Param('id') id: string): Promise<WithdrawalView> {
    return presentWithdrawal(await this.withdrawals.change(id, cancel));
  }
}
