import {
  ChoiceField,
  CurrencyField,
  MinorUnitsField,
  ObjectField,
  TextField,
} from '#libs/runtime/http';
import { DEBTS } from './remittance.decider.js';

class RemittedAmount {
  @MinorUnitsField()
  value!: number;

  @CurrencyField({ description: 'The currency of the debt.', example: 'USD' })
  currency!: string;
}

export class RecordRemittanceRequest {
  @ObjectField({ description: 'At most what is owed, rounded up.', of: RemittedAmount })
  amount!: RemittedAmount;

  @ChoiceField({
    description: 'What it pays off: `fees_owed`, or an `available` balance below zero.',
    of: DEBTS,
    default: 'fees',
  })
  settles: (typeof DEBTS)[number] = 'fees';

  @TextField({
    description: 'Your name for the transfer, shown to the merchant.',
    max: 255,
    example: 'Invoice 2026-05',
  })
  reference!: string;
}
