import { type EventIn, type FieldsOf, foldOf, REVOCATION_WEBHOOKS } from '#libs/contracts';
import { existing } from '#libs/kernel';
import type { Announcer } from '#libs/runtime/event-sourcing';

export interface Revocation extends FieldsOf<'RevocationCompleted'> {
  webhookCount: number;
}

export type RevocationEvent = EventIn<'revocation'>;

export const REVOCATION_FOLD = foldOf('revocation', evolve);

function evolve(revocation: Revocation | undefined, event: RevocationEvent): Revocation {
  switch (event.type) {
    case 'RevocationCompleted':
      return { ...event, webhookCount: 0 };
    case 'WebhookRaised':
      return { ...existing(revocation), webhookCount: event.sequence };
  }
}

export const REVOCATION_ANNOUNCER: Announcer<Revocation, RevocationEvent> = {
  evolve,
  webhookType: ({ type }) => REVOCATION_WEBHOOKS[type],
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
