import { Body, Controller, Param, Post } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import type { MerchantStatus } from '#libs/contracts';
import { Operation } from '#libs/runtime/http';
import { MerchantView } from '../merchants/merchant.dto.js';
import { Merchants } from '../merchants/merchants.js';
import { ChangeStatusRequest } from './suspension.dto.js';
import { Suspensions } from './suspensions.js';

const ROUTE = {
  access: 'admin',
  resource: 'merchants',
  body: 'json',
  returns: MerchantView,
} as const;

@ApiTags('Merchants')
@Controller('v1/admin/merchants/:id')
export class SuspensionController {
  constructor(
    private readonly suspensions: Suspensions,
    private readonly merchants: Merchants,
  ) {}

  @Post('suspend')
  @Operation({
    ...ROUTE,
    id: 'suspendMerchant',
    summary: "Stop a merchant's new payments and changes",
    description:
      'It holds at once, in both modes. Reading, refunds, money under way and goods that are paid for go on. A repeat can change the reason.',
    errors: ['not_found', 'invalid_state'],
  })
  @ApiBody({ type: ChangeStatusRequest, required: false })
  suspend(@Param('id') id: string, @Body() request: ChangeStatusRequest): Promise<MerchantView> {
    return this.change(id, 'suspended', request);
  }

  @Post('resume')
  @Operation({
    ...ROUTE,
    id: 'resumeMerchant',
    summary: "End a merchant's suspension",
    description: 'Repeating it changes nothing.',
    errors: ['not_found', 'invalid_state'],
  })
  @ApiBody({ type: ChangeStatusRequest, required: false })
  resume(@Param('id') id: string, @Body() request: ChangeStatusRequest): Promise<MerchantView> {
    return this.change(id, 'active', request);
  }

  @Post('close')
  @Operation({
    ...ROUTE,
    id: 'closeMerchant',
    summary: "Close a merchant's account for good",
    description:
      'It is a suspension that cannot be ended. Subscriptions end with their paid periods. Nothing is deleted, and what is owed stays owed.',
    errors: ['not_found'],
  })
  @ApiBody({ type: ChangeStatusRequest, required: false })
  close(@Param('id') id: string, @Body() request: ChangeStatusRequest): Promise<MerchantView> {
    return this.change(id, 'closed', request);
  }

  private async change(
    id: string,
    status: MerchantStatus,
    { reason }: ChangeStatusRequest,
  ): Promise<MerchantView> {
    return this.merchants.present(await this.suspensions.change(id, status, reason));
  }
}
