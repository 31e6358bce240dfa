import { describe, expect, it } from 'vitest';
import { evolvePayment } from '#libs/contracts';
import { deciderSpec } from '#testing/test-kit';
import { evolve } from '../subscriptions/subscription.state.js';
import { erasePayer, eraseSubscriber } from './erasure.decider.js';

const personal = {
  payer: { humanId: 'noi' },
  metadata: { name: 'noi' },
  buyerKeyId: 'bk_noi',
  sealedPersonal: 'b1.noi',
  searchTerms: 'noi',
};
const erasedAt = '1970-01-01T00:00:00Z';

describe('erasing a payer', () => {
  const given = deciderSpec(evolvePayment);
  const created: any = { type: 'PaymentCreated', amount: 699, ...personal };
  const erased = { type: 'PayerErased' as const, deliveryIds: ['del_1'], erasedAt };
  const erase = (payment: any) => erasePayer(payment, ['del_1'], 0);

  it('happens once', () => {
    given(created).when(erase).thenEmits(erased);
    given(created, erased).when(erase).thenNothing();
  });

  it('leaves the amount, and nothing of the payer', () => {
    const after = evolvePayment(evolvePayment(undefined, created), erased);
    expect(after.amount).toBe(699);
    expect(JSON.stringify(after)).not.toContain('noi');
  });
});

describe('erasing a subscriber', () => {
  const given = deciderSpec(evolve);
  const created: any = { type: 'SubscriptionCreated', firstPaymentId: 'pi_1', ...personal };
  const paid: any = { type: 'SubscriptionPaid', paymentIntentId: 'pi_1', period: 1 };
  const erased = { type: 'SubscriberErased' as const, erasedAt };
  const erase = (subscription: any) => eraseSubscriber(subscription, 0);

  it('lets the period that is paid for run out', () => {
    given(created, paid)
      .when(erase)
      .thenEmits(erased, { type: 'SubscriptionCancelled', atPeriodEnd: true });
  });

  it('ends an unpaid subscription at once', () => {
    given(created)
      .when(erase)
      .thenEmits(erased, { type: 'SubscriptionCancelled' }, { type: 'SubscriptionEnded' });
  });

  it('happens once', () => {
    given(created, paid, erased).when(erase).thenNothing();
  });
});
