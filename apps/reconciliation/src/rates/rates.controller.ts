import { Body, Controller, Get, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Clock, type Scope } from '#libs/kernel';
import { Caller, Operation } from '#libs/runtime/http';
import { dateOf } from '../calendar.js';
import {
  presentTable,
  PublishRatesRequest,
  RatesView,
  RateTableView,
  SANDBOX_TABLE,
} from './rates.dto.js';
import { Rates } from './rates.js';

@ApiTags('Exchange rates')
@Controller('v1')
export class RatesController {
  constructor(
    private readonly rates: Rates,
    private readonly clock: Clock,
  ) {}

  @Get('fx-rates')
  @Operation({
    id: 'getFxRates',
    summary: 'Read the exchange rates that new payments get',
    description: "A test key gets the sandbox's fixed table.",
    access: 'merchant',
    resource: 'reconciliation',
    returns: RatesView,
  })
  async get(@Caller() { livemode }: Scope): Promise<RatesView> {
    const tables = livemode ? (await this.rates.tables()).map(presentTable) : [SANDBOX_TABLE];
    return { livemode, tables };
  }

  @Get('admin/fx-rates')
  @Operation({
    id: 'getLiveFxRates',
    summary: "Read the live exchange rates: yours and the feed's",
    access: 'admin',
    resource: 'money',
    returns: RatesView,
  })
  async getLive(): Promise<RatesView> {
    return { livemode: true, tables: (await this.rates.tables()).map(presentTable) };
  }

  @Put('admin/fx-rates')
  @Operation({
    id: 'setFxRates',
    summary: "Replace the operator's live exchange rates",
    description: "They come before the feed's until they are more than 7 days old.",
    access: 'admin',
    resource: 'money',
    body: 'json',
    returns: RateTableView,
  })
  async set(@Body() { base, rates, as_of }: PublishRatesRequest): Promise<RateTableView> {
    const asOf = dateOf(as_of ?? this.clock.now());
    const quotes = Object.entries(rates);
    return presentTable(await this.rates.publish({ source: 'operator', base, quotes, asOf }));
  }
}
