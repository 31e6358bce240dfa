import { Body, Controller, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { MerchantDirectory } from '#libs/domain/directory';
import { existing } from '#libs/kernel';
import { Operation } from '#libs/runtime/http';
import { Bookkeeper } from '../books/bookkeeper.js';
import { entryOfRemittance } from '../ledger/entries.js';
import { LedgerEntryView, presentEntry } from '../ledger/ledger.dto.js';
import { recordRemittance, remittanceOf } from './remittance.decider.js';
import { RecordRemittanceRequest } from './remittance.dto.js';

@ApiTags('Reconciliation')
@Controller('v1/admin/merchants/:id/remittances')
export class RemittancesController {
  constructor(
    private readonly bookkeeper: Bookkeeper,
    private readonly merchants: MerchantDirectory,
  ) {}

  @Post()
  @Operation({
    id: 'recordRemittance',
    summary: 'Record that a merchant has paid you what they owe',
    description:
      'It moves no money, and answers with its entry in the live ledger. Repeating it with the same `reference` changes nothing.',
    access: 'admin',
    resource: 'money',
    body: 'json',
    returns: LedgerEntryView,
    errors: ['not_found', 'invalid_state'],
  })
  async record(
    @Param('id') merchantId: string,
    @Body() { amount, settles, reference }: RecordRemittanceRequest,
  ): Promise<LedgerEntryView> {
    const owner = await this.merchants.scopeFor(merchantId);
    const command = { amount: amount.value, currency: amount.currency, settles, reference };
    const unrecorded = await this.bookkeeper.unrecorded(await this.bookkeeper.get(owner));
    const books = await this.bookkeeper.change(owner, (latest, now) =>
      recordRemittance(latest, unrecorded, command, now),
    );
    return presentEntry(entryOfRemittance(existing(remittanceOf(books, reference))));
  }
}
