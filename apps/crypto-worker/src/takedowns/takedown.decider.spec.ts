import { expect, it } from 'vitest';
import { type Goods, GOODS_FOLD, type GoodsEvent } from '#libs/contracts';
import { upload } from '../goods/goods.decider.js';
import { restore, takeDown } from './takedown.decider.js';

const COPY = { blobKey: 'goods/m_1.live/blob_1', size: 3 };
const COMMAND = { merchantId: 'm_1', livemode: true, reason: 'Stolen' };

const after = (...events: GoodsEvent[]) =>
  events.reduce<Goods | undefined>((goods, event) => GOODS_FOLD.evolve(goods, event), undefined);
const uploaded = upload(undefined, COPY, 'a.pdf', 0);
const takenDown = takeDown(undefined, COMMAND, 0);

it('takes a file down once for each reason', () => {
  const goods = after(...uploaded, ...takenDown);
  expect(takeDown(goods, COMMAND, 1)).toEqual([]);
  expect(takeDown(goods, { ...COMMAND, reason: 'Malware' }, 1)).toMatchObject([
    { reason: 'Malware' },
  ]);
});

it('refuses the same bytes after the copy is purged, until they are restored', () => {
  const purged: GoodsEvent[] = [
    ...uploaded,
    ...takenDown,
    { type: 'GoodsDeleted', deletedAt: '' },
    { type: 'GoodsPurged', blobKey: COPY.blobKey, purgedAt: '' },
  ];
  expect(() => upload(after(...purged), COPY, 'b.pdf', 1)).toThrow('taken this file down');
  const restored = after(...purged, ...restore(after(...purged), 1));
  expect(upload(restored, COPY, 'b.pdf', 2)).toMatchObject([
    { type: 'GoodsStored' },
    { type: 'GoodsUploaded' },
  ]);
  expect(restore(restored, 2)).toEqual([]);
});
