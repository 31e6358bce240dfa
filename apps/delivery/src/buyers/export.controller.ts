import { Body, Controller, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { BuyerRequest, nameIn } from '#libs/domain/buyers';
import type { Scope } from '#libs/kernel';
import { ActionRecorder } from '#libs/runtime/event-sourcing';
import { Caller, IntegerField, Operation } from '#libs/runtime/http';
import { BuyerExportView } from './export.dto.js';
import { Exporter, PAYMENTS_AT_ONCE } from './exporter.js';

class ExportBuyerRequest extends BuyerRequest {
  @IntegerField({ description: 'Payments to skip.', min: 0, max: 1e9, default: 0 })
  offset = 0;
}

@ApiTags('Buyer data')
@Controller('v1/buyers')
export class ExportController {
  constructor(
    private readonly exporter: Exporter,
    private readonly actions: ActionRecorder,
  ) {}

  @Post('export')
  @Operation({
    id: 'exportBuyer',
    summary: 'Export all that is held about a buyer',
    description: `It changes nothing. One reply has up to ${PAYMENTS_AT_ONCE} payments.`,
    whileSuspended: true,
    access: 'merchant',
    resource: 'buyers',
    body: 'json',
    callsOut: true,
    returns: BuyerExportView,
  })
  async export(
    @Caller() owner: Scope,
    @Body() request: ExportBuyerRequest,
  ): Promise<BuyerExportView> {
    const exported = await this.exporter.export(owner, nameIn(request), request.offset);
    await this.actions.record('buyer.exported', owner);
    return exported;
  }
}
