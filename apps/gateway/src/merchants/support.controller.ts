import { Body, Controller, Get, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { presentSupport, SupportView } from '#libs/domain/directory';
import { Refusal, type Scope } from '#libs/kernel';
import { Caller, Operation } from '#libs/runtime/http';
import { Merchants } from './merchants.js';
import { SetSupportRequest } from './support.dto.js';

@ApiTags('Merchants')
@Controller('v1/merchant/support')
export class SupportController {
  constructor(private readonly merchants: Merchants) {}

  @Get()
  @Operation({
    id: 'getSupport',
    summary: 'Read the support contact that buyers see',
    access: 'merchant',
    resource: 'services',
    returns: SupportView,
  })
  async get(@Caller() { merchantId }: Scope): Promise<SupportView> {
    return presentSupport((await this.merchants.get(merchantId)).support);
  }

  @Put()
  @Operation({
    id: 'setSupport',
    summary: 'Set or clear the support contact that buyers see',
    description:
      'Replaces the whole contact, so `{}` clears it. Both modes show the same contact, and only a live key may change it.',
    access: 'merchant',
    resource: 'services',
    body: 'json',
    returns: SupportView,
    errors: ['live_mode_only'],
  })
  async set(@Caller() owner: Scope, @Body() contact: SetSupportRequest): Promise<SupportView> {
    // Otherwise a leaked test key could send real buyers to a stranger.
    if (!owner.livemode) {
      throw new Refusal(
        'live_mode_only',
        'Live buyers see the support contact too, so only a live key may change it.',
      );
    }
    return presentSupport((await this.merchants.changeSupport(owner.merchantId, contact)).support);
  }
}
