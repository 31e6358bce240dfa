import type { MerchantMailFacts, MerchantProblemKind } from '#libs/contracts';
import type { MerchantContent } from './letter.js';

const CONTENT: Record<MerchantProblemKind, Pick<MerchantContent, 'title' | 'text' | 'action'>> = {
  dropped_webhook: {
    title: 'Webhooks did not reach your server',
    text: 'Every attempt failed, and no more will be made. Mend your endpoint, and then replay them.',
    action: 'See your webhooks',
  },
  failing_webhook: {
    title: 'Your server is not taking webhooks',
    text: 'They are still being retried. Mend your endpoint before they are dropped.',
    action: 'See your webhooks',
  },
  failed_delivery: {
    title: 'Buyers have paid and have no goods',
    text: 'Their deliveries failed. Mend the cause that each one shows, and then reissue or refund it.',
    action: 'See your deliveries',
  },
  damaged_goods: {
    title: 'A stored file is damaged',
    text: 'Its sales are paused, and its buyers are waiting. Upload the same file again.',
    action: 'See your files',
  },
  damaged_pool: {
    title: 'The keys of a pool could not be restored',
    text: 'Its sales are paused. Put the unsold keys into a new pool, and refund the buyers who wait.',
    action: 'See your key pools',
  },
  unmatched_bill: {
    title: "A wallet's bill does not match your payments",
    text: 'Look through its discrepancies. If it could not be fetched, upload it.',
    action: 'See your bills',
  },
};

export function handOverContent(facts: MerchantMailFacts & { kind: 'hand_over' }): MerchantContent {
  const content = CONTENT[facts.problem];
  return {
    ...content,
    subject: `Action needed: ${content.title}`,
    rows: [
      ['How many', String(facts.count)],
      ['Such as', facts.example],
    ],
    footnote: "The gateway's operator cannot mend this, and has handed it over to you.",
  };
}
