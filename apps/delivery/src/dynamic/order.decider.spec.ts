import { expect, it } from 'vitest';
import { sha256Hex } from '#libs/kernel';
import * as past from '../lifecycle/delivery.fixtures.js';
import { given, NOW } from '../lifecycle/delivery.fixtures.js';
import { callFor, retryItems, settleItem } from './order.decider.js';

const item = { productId: '300', name: 'Licence', quantity: 1 };
const created = {
  ...past.created,
  deliveryType: 'dynamic',
  sealedCallbackUrl: 'url',
  items: [item, item],
};
const keys = (checksum) => ({ deliverables: { sealedText: 'sealed', checksum } });
const refusal = { code: 'callback_failed', cause: 'HTTP 400' };
const completed = (item) => ({ type: 'ItemCompleted', item, ...keys(`sum${item}`) });
const failed = (item) => ({ type: 'ItemFailed', item, ...refusal });
const retried = (item) => ({ type: 'ItemRetryRequested', item });
const settlement = {
  link: { nonce: 'n', keyId: 'k' },
  issueReceipt: (checksum) => ({ ...past.receipt, checksum }),
  now: NOW,
};
const settle = (callId, outcome) => (d) => settleItem(d, callId, outcome, settlement);
const call = (callId) => (d) => callFor(d, callId, { sealedBody: 'body' }, NOW);

it('calls once for each round of an item, always with the same key', () => {
  const [, first]: any[] = call('del_1_1_1')(given(created).state());
  given(created, first).when(call('del_1_1_1')).thenNothing();
  given(created, past.preparing, first, failed(1), retried(1))
    .when(call('del_1_1_2'))
    .thenEmits({ item: { ...first.item, callId: 'del_1_1_2' } });
  const [, other]: any[] = call('del_1_2_1')(given(created).state());
  expect(other.item.idempotencyKey).not.toBe(first.item.idempotencyKey);
});

it('retries a shortfall that was stored without its count, as release 0.1.0 did', () => {
  const short = given(
    { ...created, items: [{ ...item, quantity: 3 }] },
    completed(1),
    past.delivered,
  );
  short
    .when((d) => retryItems(d, undefined, NOW, new Map([['sum1', 1]])))
    .thenEmits({ type: 'ItemRetryRequested', missing: 2 });
  short
    .when((d) => retryItems(d, undefined, NOW, new Map([['sum1', 3]])))
    .thenRefused('invalid_state');
});

it('waits for every item, and then gives one receipt over those completed', () => {
  given(created)
    .when(settle('del_1_1_1', keys('sum1')))
    .thenEmits({ type: 'ItemCompleted' });
  given(created, completed(1))
    .when(settle('del_1_2_1', refusal))
    .thenEmits(
      { type: 'ItemFailed' },
      { type: 'OrderSettled' },
      { type: 'DeliveryDelivered', checksum: sha256Hex('sum1') },
    );
});

it('fails with no receipt if every item does, and is under way again after a retry', () => {
  given(created, failed(1))
    .when(settle('del_1_2_1', refusal))
    .thenEmits({ type: 'ItemFailed' }, { type: 'OrderSettled' }, { type: 'DeliveryFailed' });
  const after = given(created, failed(1), failed(2), past.failed)
    .when((d) => retryItems(d, undefined, NOW))
    .thenEmits({ item: 1 }, { item: 2 });
  expect([after.status, after.failure]).toEqual(['preparing', undefined]);
});

it('gives a new receipt only when a retry brings new goods', () => {
  const retrying = given(created, completed(1), failed(2), past.delivered, retried(2));
  retrying.when(settle('del_1_2_2', refusal)).thenEmits({ type: 'ItemFailed' });
  retrying
    .when(settle('del_1_2_2', keys('sum2')))
    .thenEmits(
      { type: 'ItemCompleted' },
      { type: 'OrderSettled' },
      { checksum: sha256Hex('sum1\nsum2') },
    );
});

it("takes no notice of an earlier round's outcome, or of any after revocation", () => {
  given(created, failed(1), retried(1)).when(settle('del_1_1_1', refusal)).thenNothing();
  given(created, past.revoked)
    .when(settle('del_1_1_1', keys('sum1')))
    .thenNothing();
});

it('retries nothing but a failed item', () => {
  const partial = [created, completed(1), failed(2)];
  given(...partial)
    .when((d) => retryItems(d, 1, NOW))
    .thenRefused('invalid_state');
  given(...partial)
    .when((d) => retryItems(d, 3, NOW))
    .thenRefused('not_found');
  given(...partial, retried(2))
    .when((d) => retryItems(d, 2, NOW))
    .thenNothing();
  given(...partial, past.revoked)
    .when((d) => retryItems(d, 2, NOW))
    .thenRefused('delivery_revoked');
});
