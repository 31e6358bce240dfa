import { expect, it } from 'vitest';
import { DELIVERY_FOLD } from '#libs/contracts';
import { deciderSpec } from '#testing/test-kit';
import { changeKeys } from './replacement.decider.js';

const given = deciderSpec(DELIVERY_FOLD.evolve);
const delivered = [
  { type: 'DeliveryCreated', deliveryType: 'keys', items: [{ quantity: 1 }] },
  { type: 'ItemCompleted', item: 1, deliverables: { checksum: 'bad', count: 1 } },
  { type: 'DeliveryDelivered', receiptJws: 'first' },
];
const changing = (checksum: string) => (delivery) =>
  changeKeys(
    delivery,
    { item: 1, index: 0, checksum, deliverables: { checksum: 'good', count: 1 } },
    {
      link: {},
      now: 0,
      issueReceipt: () => ({ jws: 'second' }),
    } as any,
  );

it('gives the new keys a receipt of their own, also after a confirmation', () => {
  const after = given(...delivered, { type: 'DeliveryConfirmed' })
    .when(changing('bad'))
    .thenEmits(
      { type: 'ItemCompleted', replacesKey: true, replaced: { indexes: [0] } },
      { type: 'OrderSettled' },
      { type: 'DeliveryDelivered', receiptJws: 'second' },
    );
  expect(after.items).toMatchObject([{ deliverables: { checksum: 'good' }, isReceipted: true }]);
});

it('does nothing if the keys have changed meanwhile, or the delivery is over', () => {
  given(...delivered)
    .when(changing('other'))
    .thenNothing();
  for (const type of ['DeliveryRevoked', 'DeliveryReissued', 'DeliveryExpired']) {
    given(...delivered, { type })
      .when(changing('bad'))
      .thenNothing();
  }
});
