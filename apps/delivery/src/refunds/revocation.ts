import type { EventIn, FieldsOf } from '#libs/contracts';
import { existing } from '#libs/kernel';
import type { Announcer } from '#libs/runtime/event-sourcing';

export interface Revocation extends FieldsOf<'RevocationCompleted'> {
  webhookCount: number;
}

export const REVOCATIONS: Announcer<Revocation, EventIn<'revocation'>> = {
  evolve: (revocation, event) =>
    event.type === 'WebhookRaised'
      ? { ...existing(revocation), webhookCount: event.sequence }
      : { ...event, webhookCount: 0 },
  webhookType: () => 'revocation.succeeded',
  present: ({ refundId, paymentIntentId, deliveryIds, livemode, completedAt }) => ({
    id: refundId.replace(/^re_/, 'rev_'),
    refund_id: refundId,
    payment_intent_id: paymentIntentId,
    targets: deliveryIds.map((id) => ({ type: 'delivery', id })),
    livemode,
    created: completedAt,
    created_at: completedAt,
  }),
};
