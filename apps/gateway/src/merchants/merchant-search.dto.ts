import { MERCHANT_STATUSES, type MerchantStatus } from '#libs/contracts';
import { ChoiceField, PageQuery, TextField } from '#libs/runtime/http';

export class MerchantSearchQuery extends PageQuery {
  @TextField({
    description:
      'Words that must all be in its id, name or addresses, whatever the case and accents. The id or the payment link of one of its services finds it too.',
    max: 500,
    optional: true,
  })
  q?: string;

  @ChoiceField({ description: 'Only those in this status.', of: MERCHANT_STATUSES, optional: true })
  status?: MerchantStatus;
}
