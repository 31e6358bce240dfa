import { describe, expect, it } from 'vitest';
import { STOCK_FOLD } from '#libs/contracts';
import { deciderSpec } from '#testing/test-kit';
import { MAX_SKIPPED_KEYS } from './limits.js';
import { poolIn } from './pool-streams.js';
import { addKeys, deletePool, segmentsToMerge, sell, update, voidKey } from './pool.decider.js';

const given = deciderSpec(STOCK_FOLD.evolve);
const created = (lowStockThreshold = 0) => ({ type: 'PoolCreated', name: 'A', lowStockThreshold });
const added = (count, start = 0) => ({
  type: 'PoolKeysAdded',
  added: count,
  segment: { start, count },
});
const sold = (...positions) => ({ type: 'PoolKeysSold', positions });
const voided = (position) => ({ type: 'PoolKeyVoided', position });
const deleted = { type: 'PoolDeleted', deletedAt: '2026-05-27T09:00:00Z' };

const selling = (quantity, more?) => (stock) => sell(poolIn(stock), { quantity, ...more }, 'pi', 0);
const voiding = (position) => (stock) => voidKey(poolIn(stock), position, 'void', 0);

describe('a sale', () => {
  it('takes the oldest keys, and passes over the voided', () => {
    const after = given(created(), added(6), sold(0), voided(4), voided(2))
      .when(selling(2))
      .thenEmits(sold(1, 3));
    expect(poolIn(after)).toMatchObject({ available: 1, sold: 3, voided: 2, skipped: [4] });
    expect(after.quantity).toBe(1);
  });

  it('takes all that it needs, or nothing', () => {
    given(created()).when(selling(1)).thenNothing();
    given(created(), added(2), voided(1)).when(selling(2)).thenNothing();
    given(created(), added(2), deleted).when(selling(1)).thenNothing();
  });

  it('counts the key that it replaces as voided', () => {
    const after = given(created(), added(3), sold(0))
      .when(selling(1, { replaces: 0 }))
      .thenEmits({ positions: [1], replaces: 0 });
    expect(after.pool).toMatchObject({ available: 1, sold: 1, voided: 1 });
  });
});

describe('the warning', () => {
  const [low, out] = [{ type: 'PoolRanLow' }, { type: 'PoolRanOut' }];

  it('comes with the fall below the threshold, and again only after a restock', () => {
    given(created(3), added(4)).when(selling(1)).thenEmits(sold(0));
    given(created(3), added(3)).when(selling(1)).thenEmits(sold(0), low);
    given(created(3), added(3), sold(0)).when(selling(1)).thenEmits(sold(1));
    given(created(3), added(3), sold(0), added(1, 3)).when(voiding(2)).thenEmits(voided(2), low);
  });

  it('says that the pool is empty, with or without a threshold', () => {
    given(created(2), added(2)).when(selling(2)).thenEmits(sold(0, 1), low, out);
    given(created(0), added(1)).when(selling(1)).thenEmits(sold(0), out);
  });
});

it('voids a key only while it is unsold, and only so many', () => {
  given(created(), added(3), sold(0)).when(voiding(0)).thenNothing();
  given(created(), added(3), voided(1)).when(voiding(1)).thenNothing();
  const skipped = Array.from({ length: MAX_SKIPPED_KEYS }, (_, n) => n + 1);
  given(created(), added(20_000))
    .when((stock) => voidKey({ ...poolIn(stock), skipped }, 0, 'void', 0))
    .thenRefused('limit_reached');
});

it('adds keys only if none have come since they were checked for duplicates', () => {
  const adding = (stock) => addKeys(poolIn(stock), 2, added(1, 2) as any, 0);
  given(created(), added(2), sold(0)).when(adding).thenEmits({ type: 'PoolKeysAdded' });
  given(created(), added(2), added(1, 2)).when(adding).thenNothing();
  given(created(), added(2), deleted).when(adding).thenRefused('not_found');
});

it('merges new keys with the segments of about their size', () => {
  const merged = (counts: number[], count: number) =>
    segmentsToMerge({ segments: counts.map((one) => ({ count: one })) } as any, count).length;
  expect([merged([100, 10], 4), merged([100, 10], 5), merged([100, 10], 40)]).toEqual([0, 1, 2]);
  expect(merged([600_000], 500_000)).toBe(0);
});

it('changes only what differs', () => {
  const changing = (changes) => (stock) => update(poolIn(stock), changes, 0);
  given(created(5))
    .when(changing({ name: 'A' }))
    .thenNothing();
  given(created(5))
    .when(changing({ lowStockThreshold: 0 }))
    .thenEmits({ name: 'A', lowStockThreshold: 0 });
});

it('is deleted only with all of its unsold keys reserved', () => {
  const deleting = (reserved) => (stock) => deletePool(poolIn(stock), reserved, 0);
  given(created(), added(3)).when(deleting(2)).thenRefused('invalid_state');
  const after = given(created(), added(3), sold(0))
    .when(deleting(2))
    .thenEmits({ type: 'PoolDeleted' });
  expect(after).toMatchObject({ quantity: 0, pool: { sold: 1, voided: 2 } });
});
