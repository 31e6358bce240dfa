import type { MerchantMailFacts, MerchantStatus } from '#libs/contracts';
import type { MerchantContent } from './letter.js';
import { oneLine } from './render.js';

const STILL_WORKS =
  'Buyers keep what they have paid for. You can still sign in, read your data, refund payments and export everything.';

const TEXTS: Record<MerchantStatus, { title: string; text: string }> = {
  active: {
    title: 'Your account is active again',
    text: 'The operator has ended the suspension. You can take payments and make changes again.',
  },
  suspended: {
    title: 'Your account is suspended',
    text: `Until the operator resumes it, you cannot take new payments or make changes. ${STILL_WORKS}`,
  },
  closed: {
    title: 'Your account is closed',
    text: `It takes no more payments, and subscriptions end with their paid periods. ${STILL_WORKS}`,
  },
};

export function accountStatusContent({
  status,
  reason,
}: MerchantMailFacts & { kind: 'account_status' }): MerchantContent {
  return {
    ...TEXTS[status],
    subject: TEXTS[status].title,
    action: 'Open the dashboard',
    rows: reason ? [['Reason', oneLine(reason)]] : [],
    footnote: 'If you have questions, ask the operator of this gateway.',
  };
}
