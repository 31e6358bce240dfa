import { Controller, Get, Param } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { termsInEffect } from '#libs/contracts';
import { StorageUsage } from '#libs/domain/quota';
import type { Scope } from '#libs/kernel';
import { Caller, Operation } from '#libs/runtime/http';
import { Settings } from '#libs/runtime/settings';
import { MerchantView } from './merchant.dto.js';
import { Merchants } from './merchants.js';
import { presentUsage, UsageView } from './usage.dto.js';

@ApiTags('Merchants')
@Controller('v1')
export class AccountController {
  constructor(
    private readonly merchants: Merchants,
    private readonly usage: StorageUsage,
    private readonly settings: Settings,
  ) {}

  @Get('merchant')
  @Operation({
    id: 'getAccount',
    summary: 'Read your account and its terms',
    description: 'Both modes show the same account. Only the operator changes its terms.',
    access: 'merchant',
    resource: 'account',
    returns: MerchantView,
  })
  async get(@Caller() { merchantId }: Scope): Promise<MerchantView> {
    return this.merchants.present(await this.merchants.get(merchantId));
  }

  @Get('merchant/usage')
  @Operation({
    id: 'getUsage',
    summary: 'Read how much of your storage quota is used',
    description: 'Both modes count towards one quota.',
    access: 'merchant',
    resource: 'account',
    returns: UsageView,
  })
  ownUsage(@Caller() { merchantId }: Scope): Promise<UsageView> {
    return this.usageOf(merchantId);
  }

  @Get('admin/merchants/:id/usage')
  @Operation({
    id: 'getMerchantUsage',
    summary: "Read how much of a merchant's storage quota is used",
    access: 'admin',
    resource: 'merchants',
    returns: UsageView,
    errors: ['not_found'],
  })
  async usageOf(@Param('id') id: string): Promise<UsageView> {
    const { storageBytes } = termsInEffect(await this.merchants.get(id), this.settings);
    return presentUsage(await this.usage.of(id), storageBytes);
  }
}
