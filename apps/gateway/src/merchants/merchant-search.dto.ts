import { MERCHANT_STATUSES, type MerchantStatus } from '#libs/contracts';
import { ChoiceField, PageQuery, PatternField, TextField } from '#libs/runtime/http';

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

  @PatternField({
    description: 'Only these merchants, such as those that have problems.',
    pattern: /^m_[0-9A-Z]{26}(?:,m_[0-9A-Z]{26}){0,99}$/,
    expected: "1 to 100 merchants' ids, separated by commas",
    optional: true,
  })
  ids?: string;
}
