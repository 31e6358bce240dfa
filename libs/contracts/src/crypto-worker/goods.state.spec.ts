import { expect, it } from 'vitest';
import { deciderSpec } from '#testing/test-kit';
import { GOODS_DOCUMENT_FOLD, GOODS_FOLD } from './goods.state.js';

const given = deciderSpec(GOODS_FOLD.evolve);
const listed = deciderSpec(GOODS_DOCUMENT_FOLD.evolve);
const copy = { blobKey: 'goods/m_1.test/one', size: 3 };
const stored = { type: 'GoodsStored', ...copy, storedAt: 'first' };
const held = { type: 'GoodsHeld', deliveryId: 'del_1', sourceDigest: 'url', filename: 'a.zip' };
const purged = { type: 'GoodsPurged', blobKey: copy.blobKey };

it('keeps the time of the first copy through a repair', () => {
  const damaged = { type: 'GoodsDamaged', problem: 'short' };
  const replaced = { ...stored, blobKey: 'two', storedAt: 'later' };
  expect(given(stored, damaged, replaced, { type: 'GoodsRepaired' }).state()).toMatchObject({
    copy: { blobKey: 'two' },
    storedAt: 'first',
    damage: undefined,
  });
});

it('forgets the copy and its sources when it is purged, and remembers the blob to delete', () => {
  const { copy: after, sources, lastPurgedKey } = given(stored, held, purged).state();
  expect([after, sources.size, lastPurgedKey]).toEqual([undefined, 0, copy.blobKey]);
});

it('stores the owner, also of purged goods, and no holders', () => {
  const owned = { owner: 'm_1.test', webhookCount: 0 };
  expect(listed(stored, held).state()).toEqual({ ...owned, copy, storedAt: 'first' });
  expect(listed(stored, held, purged).state()).toEqual(owned);
});
