import { Controller, Get, Param } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { MerchantDirectory } from '#libs/domain/directory';
import type { Scope } from '#libs/kernel';
import { Caller, Operation } from '#libs/runtime/http';
import { BalanceView, presentBalance } from './balance.dto.js';
import { Bookkeeper } from './bookkeeper.js';

@ApiTags('Reconciliation')
@Controller('v1')
export class BalanceController {
  constructor(
    private readonly bookkeeper: Bookkeeper,
    private readonly merchants: MerchantDirectory,
  ) {}

  @Get('reconciliation/balance')
  @Operation({
    id: 'getBalance',
    summary: 'Read the balance in each settlement currency',
    access: 'merchant',
    resource: 'reconciliation',
    returns: BalanceView,
  })
  async balance(@Caller() owner: Scope): Promise<BalanceView> {
    const books = await this.bookkeeper.get(owner);
    const unrecorded = await this.bookkeeper.unrecorded(books);
    const { fundsHeldBy } = await this.merchants.termsOf(owner);
    return presentBalance(books, unrecorded, fundsHeldBy);
  }

  @Get('admin/merchants/:id/balance')
  @Operation({
    id: 'getMerchantBalance',
    summary: 'Read what you owe a merchant in live mode, and what they owe you',
    access: 'admin',
    resource: 'money',
    returns: BalanceView,
    errors: ['not_found'],
  })
  async balanceOf(@Param('id') id: string): Promise<BalanceView> {
    return this.balance(await this.merchants.scopeFor(id));
  }
}
