import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { GOODS_FOLD } from '#libs/contracts';
import { markDamaged } from '#libs/domain/goods';
import { deciderSpec } from '#testing/test-kit';
import {
  deleteUpload,
  holdFetched,
  holdIfKnown,
  purgeDeleted,
  release,
  replace,
  upload,
} from './goods.decider.js';

const given = deciderSpec(GOODS_FOLD.evolve);
const stored = { type: 'GoodsStored', blobKey: 'first', size: 3 };
const damaged = { type: 'GoodsDamaged', blobKey: 'first', problem: 'changed' };
const hold = (deliveryId, sourceDigest = 'url') => ({ deliveryId, sourceDigest });
const held = (deliveryId) => ({ type: 'GoodsHeld', ...hold(deliveryId) });

it('keeps the first copy', () => {
  given(stored, held('a'))
    .when((g) => holdFetched(g, { blobKey: 'second', size: 3 }, hold('b'), 0))
    .thenEmits(held('b'));
});

it('spares a fetch only for a URL that has served the goods', () => {
  given(stored, held('a'))
    .when((g) => holdIfKnown(g, hold('b')))
    .thenEmits(held('b'));
  given(stored, held('a'))
    .when((g) => holdIfKnown(g, hold('b', 'other')))
    .thenNothing();
});

it('purges fetched goods with their last holder, but never an upload', () => {
  const releaseA = (goods) => release(goods, 'a', 0);
  given(stored, held('a'), held('b')).when(releaseA).thenEmits({ type: 'GoodsReleased' });
  given(stored, held('a')).when(releaseA).thenEmits({}, { type: 'GoodsPurged', blobKey: 'first' });
  given(stored, held('a'), { type: 'GoodsUploaded' })
    .when(releaseA)
    .thenEmits({ type: 'GoodsReleased' });
});

it('records damage once, and only of the present copy', () => {
  const note = (blobKey) => (goods) => markDamaged(goods, blobKey, 'changed', 0);
  given(stored).when(note('first')).thenEmits({ type: 'GoodsDamaged', problem: 'changed' });
  given(stored, damaged).when(note('first')).thenNothing();
  given(stored).when(note('earlier')).thenNothing();
});

it('takes the first sound copy that is offered for a damaged one', () => {
  const second = { blobKey: 'second', size: 3 };
  const repair = [{ type: 'GoodsStored', ...second }, { type: 'GoodsRepaired' }];
  given(stored, held('a'), damaged)
    .when((g) => holdIfKnown(g, hold('b')))
    .thenNothing();
  given(stored, held('a'), damaged)
    .when((g) => holdFetched(g, second, hold('b'), 0))
    .thenEmits(...repair, held('b'));
  given(stored, damaged, ...repair)
    .when((g) => replace(g, 'first', { blobKey: 'third', size: 3 }, 0))
    .thenNothing();
});

it('keeps the name that each URL gave', () => {
  given(stored, { ...held('a'), filename: 'tides.pdf' })
    .when((g) => holdIfKnown(g, hold('b')))
    .thenEmits({ ...held('b'), filename: 'tides.pdf' });
});

it('records a release that has no hold, to fence one that is still on its way', () => {
  given()
    .when((g) => release(g, 'a', 0))
    .thenEmits({ type: 'GoodsReleased' });
});

it('deletes no upload that a delivery has begun to hold', () => {
  const goods = [stored, { type: 'GoodsUploaded' }, held('a')].reduce(
    GOODS_FOLD.evolve as any,
    undefined,
  );
  expect(() => deleteUpload(goods as any, 0)).toThrow('just begun');
});

it('purges a deleted upload, unless it is held or was uploaded again', () => {
  const [uploaded, deleted] = [
    { type: 'GoodsUploaded' },
    { type: 'GoodsDeleted', deletedAt: 'then' },
  ];
  const purge = (goods) => purgeDeleted(goods, 'then', 0);
  given(stored, uploaded, deleted).when(purge).thenEmits({ type: 'GoodsPurged', blobKey: 'first' });
  given(stored, uploaded, deleted, held('a')).when(purge).thenNothing();
  given(stored, uploaded, deleted, uploaded).when(purge).thenNothing();
});

it('has a copy exactly while it is uploaded or held, and never swaps it under a holder', async () => {
  const step = fc.tuple(
    fc.constantFrom('fetch', 'fetch', 'known', 'release', 'release', 'release', 'upload'),
    fc.constantFrom('a', 'b', 'c'),
  );
  const property = fc.property(fc.array(step, { maxLength: 25, size: 'max' }), (steps) => {
    let goods: any;
    steps.forEach(([name, id], at) => {
      const copy = { blobKey: `copy${at}`, size: 3 };
      const before = goods;
      const commands = {
        fetch: () => holdFetched(goods, copy, hold(id), 0),
        known: () => holdIfKnown(goods, hold(id)),
        release: () => release(goods, id, 0),
        upload: () => upload(goods, copy, undefined, 0),
      };
      goods = commands[name]().reduce(GOODS_FOLD.evolve, goods);
      expect(Boolean(goods?.copy)).toBe(Boolean(goods?.upload) || goods?.holders.size > 0);
      if (before?.copy && goods.copy) expect(goods.copy).toEqual(before.copy);
    });
  });
  await fc.assert(property, { seed: 7, numRuns: 300 });
});
