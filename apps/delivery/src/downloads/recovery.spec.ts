import { describe, expect, it } from 'vitest';
import { DELIVERY_FOLD } from '#libs/contracts';
import { DAY_MS } from '#libs/kernel';
import * as past from '../lifecycle/delivery.fixtures.js';
import {
  created,
  downloading,
  EXPIRY,
  given,
  madeReady,
  MIB,
  NOW,
} from '../lifecycle/delivery.fixtures.js';
import { dueAt, expire } from '../lifecycle/lifecycle.decider.js';
import {
  abandonDownload,
  abandonOnDamage,
  advanceDownload,
  startDownload,
  voidCopy,
} from './download.decider.js';
import { TAIL_BYTES, uncheckedBytes } from './grants.js';
import { resume, suspend } from './suspension.decider.js';

const SIZE = past.goods.size;
const GRACE_MS = 300_000;
const progress = (downloadId, now = NOW) => ({ downloadId, graceMs: GRACE_MS, now });
const start =
  (fields = {}) =>
  (d) =>
    startDownload(d, {
      downloadId: 'dl_2',
      client: 'buyer',
      start: 0,
      end: SIZE,
      now: NOW,
      ...fields,
    });
const then = (delivery, decide) => decide(delivery).reduce(DELIVERY_FOLD.evolve, delivery);
const refusal = (code) => expect.objectContaining({ code });

/** The types of the events that take `dl_2` to its end. */
function finish(delivery) {
  const types: string[] = [];
  while (delivery.usage.running.length > 0) {
    const events = advanceDownload(delivery, progress('dl_2'), () => past.receipt);
    types.push(...events.map(({ type }) => type));
    delivery = events.reduce(DELIVERY_FOLD.evolve, delivery);
  }
  return { delivery, types };
}

const spent = [
  created,
  madeReady,
  downloading,
  {
    ...past.delivered,
    tracksHandover: true,
    downloadId: 'dl_1',
    resumableUntil: new Date(NOW + GRACE_MS).toISOString(),
  },
  { type: 'DownloadFinished', downloadId: 'dl_1' },
];

describe('again', () => {
  it('gives the whole file to the same client within the grace, and counts no copy', () => {
    const started = given(...spent)
      .when(start({ again: true }))
      .thenEmits({ isRepair: true });
    expect(finish(started).types).toEqual(['DownloadAdvanced', 'DownloadFinished']);
    for (const fields of [{ client: 'other' }, { now: NOW + GRACE_MS }]) {
      given(...spent)
        .when(start({ again: true, ...fields }))
        .thenRefused('delivery_already_consumed');
    }
  });

  it('starts the grace anew if it breaks off, so that a long one can be resumed', () => {
    const later = NOW + 2 * GRACE_MS;
    const started = then(given(...spent).state(), start({ again: true }));
    const broken = then(started, (d) => abandonDownload(d, progress('dl_2', later), MIB));
    expect(start({ start: MIB, now: later })(broken)).toMatchObject([{ isRepair: true }]);
  });
});

describe('a copy whose last bytes were never sent', () => {
  const voided = () => then(given(...spent).state(), (d) => voidCopy(d, 'dl_1', NOW));

  it.each([
    ['whole, from any address', { client: 'moved' }],
    ['resumed', { start: SIZE - TAIL_BYTES }],
  ])('is served once more %s, with no second receipt', (_, fields) => {
    expect(dueAt(voided())).toBe(EXPIRY);
    const { delivery, types } = finish(then(voided(), start(fields)));
    expect(types.filter((type) => type.endsWith('Delivered'))).toEqual(['CopyDelivered']);
    expect(() => start({ downloadId: 'dl_3' })(delivery)).toThrow(
      refusal('delivery_already_consumed'),
    );
  });

  it('is voided once, and neither after another download nor past the deadline', () => {
    expect(voidCopy(voided(), 'dl_1', NOW)).toEqual([]);
    const mended = then(given(...spent).state(), start({ start: 1 }));
    expect(voidCopy(mended, 'dl_1', NOW)).toEqual([]);
    given(...spent)
      .when((d) => voidCopy(d, 'dl_1', EXPIRY))
      .thenNothing();
  });
});

describe('damaged goods', () => {
  const later = EXPIRY + DAY_MS;

  it('keep the link open for 30 days, and their repair gives it its lifetime again', () => {
    const waiting = given(created, madeReady)
      .when((d) => suspend(d, NOW))
      .thenEmits({ type: 'LinkSuspended' });
    expect(suspend(waiting, later)).toEqual([]);
    expect(expire(waiting, later)).toEqual([]);
    expect(expire(waiting, NOW + 30 * DAY_MS)).toMatchObject([{ reason: 'ttl' }]);
    expect(dueAt(then(waiting, (d) => resume(d, later)))).toBe(later + 3_600_000);
  });

  it('do not use up the byte budget', () => {
    const wasted = [
      downloading,
      { type: 'DownloadAbandoned', downloadId: 'dl_1', bytesSent: 9 * MIB },
    ];
    const waiting = given(created, madeReady, ...wasted, ...wasted, ...wasted, downloading)
      .when((d) => abandonOnDamage(d, progress('dl_1'), 3 * MIB))
      .thenEmits({ type: 'DownloadAbandoned' }, { type: 'LinkSuspended' });
    const repaired = then(waiting, (d) => resume(d, NOW));
    expect(finish(then(repaired, start())).types).toContain('DeliveryDelivered');
  });

  it('keep the grace of a buyer who was fetching the file again', () => {
    const waiting = then(given(...spent).state(), (d) => suspend(d, NOW));
    expect(expire(waiting, NOW + 8 * DAY_MS)).toEqual([]);
    const repaired = then(waiting, (d) => resume(d, later));
    expect(start({ again: true, now: later })(repaired)).toMatchObject([{ isRepair: true }]);
  });

  it('cannot hide in bytes that a receipt counts on and that nobody has read', () => {
    const half = SIZE / 2;
    const first = { ...downloading, end: half + TAIL_BYTES, grantedTo: half };
    const second = { ...downloading, downloadId: 'dl_2', start: half };
    const own = [{ start: half, end: SIZE }];
    expect(uncheckedBytes(given(created, madeReady, first, second).state(), 'dl_2', own)).toEqual([
      { start: 0, end: half },
    ]);
    const alone = given(created, madeReady, downloading).state();
    expect(uncheckedBytes(alone, 'dl_1', [{ start: 0, end: SIZE }])).toEqual([]);
  });
});
