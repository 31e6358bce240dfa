import { Body, Controller, Get, Patch } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Scope } from '#libs/kernel';
import { Caller, Operation } from '#libs/runtime/http';
import { Bookkeeper } from './bookkeeper.js';
import { changePreferences } from './books.decider.js';
import {
  ChangePreferencesRequest,
  presentPreferences,
  SettlementPreferencesView,
} from './books.dto.js';

@ApiTags('Reconciliation')
@Controller('v1')
export class BooksController {
  constructor(private readonly bookkeeper: Bookkeeper) {}

  @Get('merchant/settlement')
  @Operation({
    id: 'getSettlementPreferences',
    summary: 'Read the settlement preferences',
    access: 'merchant',
    resource: 'reconciliation',
    returns: SettlementPreferencesView,
  })
  async preferences(@Caller() owner: Scope): Promise<SettlementPreferencesView> {
    return presentPreferences(await this.bookkeeper.get(owner));
  }

  @Patch('merchant/settlement')
  @Operation({
    id: 'updateSettlementPreferences',
    summary: 'Change the settlement preferences',
    description: 'Fields that are left out stay as they are.',
    access: 'merchant',
    resource: 'reconciliation',
    body: 'json',
    roles: ['owner'],
    returns: SettlementPreferencesView,
  })
  async changePreferences(
    @Caller() owner: Scope,
    @Body() request: ChangePreferencesRequest,
  ): Promise<SettlementPreferencesView> {
    const { withdrawal_threshold: threshold } = request;
    const change = {
      preferredCurrency: request.preferred_settlement_currency,
      autoWithdrawal: request.auto_withdrawal,
      threshold: threshold && { value: threshold.value, currency: threshold.currency },
    };
    return presentPreferences(
      await this.bookkeeper.change(owner, (books, now) => changePreferences(books, change, now)),
    );
  }
}
