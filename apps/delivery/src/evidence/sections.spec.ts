import { describe, expect, it } from 'vitest';
import { BrokenChain, eventHash } from '#libs/runtime/event-sourcing';
import { deliverySection } from './delivery-section.js';
import { decodeChain, presentStored } from './stored-events.js';
import { timelineOf } from './timeline.js';
import { moneyText } from './wording.js';

function stored(revision: number, type: string, data: any, previousHash = '') {
  const metadata = { recordedAt: '2026-05-27T09:10:00.250Z', actor: 'operator', previousHash };
  return {
    stream: 'delivery-del_1',
    revision,
    id: `id-${revision}`,
    position: '',
    type,
    data,
    metadata,
  };
}

describe('stored events', () => {
  it('leave out what release 0.1.0 stored of a buyer who is erased, and keep the stored hash', () => {
    const items = [{ name: 'Licence', customFields: { seat: 'Noi' } }];
    const event = stored(0, 'DeliveryCreated', { checksum: 'a', metadata: { to: 'Noi' }, items });
    const owner = { merchantId: 'm', livemode: true };
    const erased = { ...owner, erasedAt: '2026-05-28T00:00:00Z' };
    const { data, redacted, hash } = presentStored(event, erased);
    expect(data).toEqual({ checksum: 'a', items: [{ name: 'Licence' }] });
    expect([redacted, hash]).toEqual([true, eventHash(event)]);
    expect(presentStored(event, owner).data).toEqual(event.data);
    const sealed = stored(0, 'DeliveryCreated', { sealedPersonal: 'b1.bk_1.a', items: [] });
    expect(presentStored(sealed, erased).redacted).toBeUndefined();
  });

  it('are shown untouched even if their type is unknown', () => {
    const event = stored(0, 'SomethingNew', { parts: [1, 2] });
    expect(presentStored(event, { merchantId: 'm', livemode: true })).toMatchObject({
      type: 'SomethingNew',
      data: { parts: [1, 2] },
      created_at: '2026-05-27T09:10:00Z',
      hash: eventHash(event),
    });
  });

  it('are not vouched for once one of them has been changed', () => {
    const first = stored(0, 'DeliveryPreparing', { startedAt: 'then' });
    const second = stored(1, 'DeliveryEncrypting', { startedAt: 'later' }, eventHash(first));
    expect(decodeChain([first, second])).toHaveLength(2);
    expect(() => decodeChain([{ ...first, data: { startedAt: 'now' } }, second])).toThrow(
      BrokenChain,
    );
  });
});

it('keeps a stream in order when clocks differ, and names an event that it has no words for', () => {
  const at = (recordedAt: number, type: string) => ({
    event: { type },
    actor: '',
    revision: 0,
    recordedAt,
  });
  const history: any = {
    payment: { amount: { value: 699, currency: 'CNY' } },
    paymentEvents: [at(1000, 'PaymentSucceeded'), at(6000, 'PaymentDisputed')],
    deliveryEvents: [
      at(5000, 'DeliveryCreated'),
      at(4000, 'ItemHandedOver'),
      at(4000, 'WebhookRaised'),
    ],
  };
  expect(timelineOf(history).map(({ description }) => description)).toEqual([
    'The payment succeeded.',
    'The merchant ordered the delivery.',
    'Item handed over.',
    'Payment disputed.',
  ]);
});

it('copies only the named fields of a delivery', () => {
  const view: any = {
    goods: { type: 'licence', added_later: 'SECRET' },
    access: { url: 'SECRET', page_url: 'SECRET', expires_at: '2026-05-27T09:10:00Z' },
    callback_url: 'SECRET',
    items: [{ name: 'Pro', quantity: 2, status: 'completed', deliverables: ['SECRET'] }],
    added_later: 'SECRET',
  };
  const section = deliverySection(view);
  expect(section.items).toEqual([{ name: 'Pro', quantity: 2, status: 'completed' }]);
  expect(JSON.stringify(section)).not.toContain('SECRET');
});

it.each([
  [5, 'CNY', '0.05 CNY'],
  [500, 'JPY', '500 JPY'],
  [1500, 'KWD', '1.500 KWD'],
])('writes %i minor units of %s as %s', (value, currency, text) => {
  expect(moneyText({ value, currency })).toBe(text);
});
