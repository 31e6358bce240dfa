import { expect, it } from 'vitest';
import { isStillOwed } from './retry.decider.js';

const goods = { checksum: 'c', items: [] };
const failed: any = { ...goods, id: 'a', status: 'failed', createdAt: '2026-05-27T10:00:00Z' };
const later = { ...goods, id: 'b', status: 'ready', createdAt: '2026-05-27T11:00:00Z' };
const beside = (fields: object) =>
  isStillOwed(failed, { refunds: [] } as any, [failed, { ...later, ...fields }]);

it.each([
  ['a later delivery', {}, false],
  ['one made in the same second', { createdAt: failed.createdAt }, false],
  ['a later one that the buyer let expire', { status: 'expired' }, false],
  ['an earlier delivery', { createdAt: '2026-05-27T09:00:00Z' }, true],
  ['one that failed too', { status: 'failed' }, true],
  ['one that was revoked', { status: 'revoked' }, true],
  ['another block of the bundle', { block: 1 }, true],
  ['a new edition', { editionId: 'ed_1' }, true],
])('says whether a failed delivery is owed beside %s: %j %s', (_, fields, expected) => {
  expect(beside(fields)).toBe(expected);
});

it.each([{ checksum: 'd' }, { items: [{ productId: 'seats' }] }])(
  'leaves it to the merchant beside a later delivery of other goods: %j',
  (fields) => {
    expect(() => beside(fields)).toThrow('of other goods');
  },
);

it('leaves it to the merchant after a refund that has not failed', () => {
  const after = (status: string) => isStillOwed(failed, { refunds: [{ status }] } as any, [failed]);
  expect(() => after('processing')).toThrow('made a refund');
  expect(after('failed')).toBe(true);
});
