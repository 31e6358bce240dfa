import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { addRange, DELIVERY_FOLD, gapsIn } from '#libs/contracts';
import { Refusal } from '#libs/kernel';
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
import { dueAt, expire, revoke } from '../lifecycle/lifecycle.decider.js';
import { abandonDownload, advanceDownload, startDownload } from './download.decider.js';
import { TAIL_BYTES } from './grants.js';

const SIZE = past.goods.size;
const GRACE_MS = 300_000;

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
const advance =
  (downloadId = 'dl_1', now = NOW) =>
  (d) =>
    advanceDownload(d, { downloadId, graceMs: GRACE_MS, now }, () => past.receipt);
const abandon =
  (bytesSent?: number, now = NOW) =>
  (d) =>
    abandonDownload(d, { downloadId: 'dl_1', graceMs: GRACE_MS, now }, bytesSent);
const ranged = (start, end, grantedTo, downloadId = 'dl_1') => ({
  ...downloading,
  downloadId,
  start,
  end,
  grantedTo,
});
const abandoned = (bytesSent?) => ({ type: 'DownloadAbandoned', downloadId: 'dl_1', bytesSent });
const finished = { type: 'DownloadFinished', downloadId: 'dl_1' };
const copy = { downloadId: 'dl_1', resumableUntil: new Date(NOW + GRACE_MS).toISOString() };
const wholeDownload = [downloading, { ...past.delivered, ...copy }, finished];

describe('a ready link', () => {
  it('grants a download its first step', () => {
    given(created, madeReady)
      .when(start())
      .thenEmits({ type: 'DownloadStarted', grantedTo: 8 * MIB });
  });

  it('goes by the clock, whether or not expiry has been recorded', () => {
    given(created, madeReady)
      .when(start({ now: EXPIRY }))
      .thenRefused('delivery_expired');
  });

  it.each([
    ['delivery_revoked', past.revoked],
    ['delivery_expired', past.expired],
  ])('refuses with %s', (code, ending) => {
    given(created, madeReady, ending).when(start()).thenRefused(code);
  });
});

describe('a running download', () => {
  const running = given(created, madeReady, downloading);

  it('keeps out other clients and a second whole one, but not its own ranges', () => {
    running.when(start()).thenRefused('download_in_progress');
    running.when(start({ client: 'other', end: 1 })).thenRefused('download_in_progress');
    running.when(start({ start: 5 })).thenEmits({ type: 'DownloadStarted' });
  });

  it('gets the receipt with its tail, even after the deadline', () => {
    running
      .when(advance('dl_1', EXPIRY + 1))
      .thenEmits({ type: 'DeliveryDelivered' }, { type: 'DownloadFinished' });
  });

  it('cannot go on after revocation', () => {
    given(created, madeReady, downloading, past.revoked)
      .when(advance())
      .thenRefused('delivery_revoked');
  });
});

describe('ranges', () => {
  it('get no receipt while a part is missing', () => {
    given(created, madeReady, ranged(1, SIZE, SIZE - TAIL_BYTES))
      .when(advance())
      .thenEmits({ type: 'DownloadFinished' });
  });

  it.each([
    ['that broke off', 2 * MIB],
    ['whose process died', undefined],
  ])('complete a download %s', (_, bytesSent) => {
    given(
      created,
      madeReady,
      downloading,
      abandoned(bytesSent),
      ranged(MIB, SIZE, SIZE - TAIL_BYTES),
    )
      .when(advance())
      .thenEmits({ type: 'DeliveryDelivered' }, { type: 'DownloadFinished' });
  });

  it('hold back the last missing bytes wherever in the file they are', () => {
    const afterSecondHalf = [created, madeReady, ranged(5 * MIB, SIZE, SIZE), finished];
    const held = given(...afterSecondHalf)
      .when(start())
      .thenEmits({ grantedTo: 5 * MIB - TAIL_BYTES });
    expect(advance('dl_2')(held)).toMatchObject([
      { type: 'DeliveryDelivered' },
      { type: 'DownloadAdvanced' },
    ]);
  });

  it('stay few in the state, however scattered', () => {
    const covered = Array.from({ length: 1000 }, (_, at) => ({
      start: 3 * at,
      end: 3 * at + 1,
    })).reduce(addRange, []);
    expect(covered).toHaveLength(256);
  });
});

describe('a delivered link', () => {
  const spent = given(created, madeReady, ...wholeDownload);

  it('serves parts to the same client for a while, and nothing else', () => {
    spent.when(start({ start: 1 })).thenEmits({ type: 'DownloadStarted', isRepair: true });
    for (const fields of [{}, { start: 1, client: 'other' }, { start: 1, now: NOW + GRACE_MS }]) {
      spent.when(start(fields)).thenRefused('delivery_already_consumed');
    }
  });

  it('closes when that time is over, but not under a running download', () => {
    expect(dueAt(spent.state())).toBe(NOW + GRACE_MS);
    spent.when((d) => expire(d, NOW + GRACE_MS)).thenEmits({ type: 'LinkClosed' });
    given(created, madeReady, ...wholeDownload, { ...ranged(1, 9, 1), isRepair: true })
      .when((d) => expire(d, NOW + GRACE_MS))
      .thenNothing();
  });

  it('gives that time anew if a download that was running at delivery breaks off', () => {
    const later = NOW + 2 * GRACE_MS;
    const after = given(created, madeReady, ...wholeDownload.slice(0, 2))
      .when(abandon(MIB, later))
      .thenEmits({ type: 'DownloadAbandoned' });
    expect(start({ start: MIB, now: later })(after)).toMatchObject([{ isRepair: true }]);
  });

  it('serves max_downloads copies under one receipt', () => {
    const once = [{ ...created, maxDownloads: 2 }, madeReady, ...wholeDownload];
    expect(dueAt(given(...once).state())).toBe(EXPIRY);
    given(...once)
      .when(start({ now: EXPIRY }))
      .thenRefused('delivery_expired');
    const twice = given(...once, downloading)
      .when(advance())
      .thenEmits({ type: 'CopyDelivered' }, { type: 'DownloadFinished' });
    expect(() => start()(twice)).toThrow(
      expect.objectContaining({ code: 'delivery_already_consumed' }),
    );
  });
});

describe('the byte budget', () => {
  const wasted = (bytes) => [downloading, abandoned(bytes)];
  const nearlyOut = [
    created,
    madeReady,
    ...wasted(9 * MIB),
    ...wasted(9 * MIB),
    ...wasted(9 * MIB),
  ];

  it('expires the link once its rest cannot cover what is missing', () => {
    given(...nearlyOut, downloading)
      .when(abandon(2 * MIB))
      .thenEmits({ type: 'DownloadAbandoned' });
    given(...nearlyOut, downloading)
      .when(abandon(2 * MIB + 1))
      .thenEmits({ type: 'DownloadAbandoned' }, { type: 'DeliveryExpired', reason: 'byte_budget' });
  });

  it('stops a download where it runs out', () => {
    const started = given(...nearlyOut)
      .when(start())
      .thenEmits({ grantedTo: 3 * MIB });
    expect(() => advance('dl_2')(started)).toThrow(
      expect.objectContaining({ code: 'delivery_expired' }),
    );
  });

  it('is 16 MiB for a small file, and is not charged for a dead process', () => {
    const small = { ...madeReady, goods: { blobKey: 'k', size: MIB } };
    const tries = Array.from({ length: 15 }, () => wasted(MIB - TAIL_BYTES)).flat();
    given(created, small, ...tries)
      .when(start({ end: MIB }))
      .thenEmits({ grantedTo: MIB - TAIL_BYTES });
    expect(given(created, madeReady, ...wasted(undefined)).state().usage.bytesServed).toBe(0);
  });
});

it('never lets the whole file out without a receipt, nor more than the budget, in any order of commands', async () => {
  const offset = fc.oneof(fc.constantFrom(0, 0, SIZE, SIZE, SIZE / 2), fc.nat(SIZE));
  const step = fc.record({
    name: fc.constantFrom(...Array(4).fill('start'), ...Array(12).fill('advance'), 'drop', 'crash'),
    which: fc.nat(3),
    ends: fc.tuple(offset, offset),
    client: fc.constantFrom('buyer', 'buyer', 'buyer', 'other'),
    share: fc.double({ min: 0, max: 1, noNaN: true }),
  });
  let runsThatDelivered = 0;
  const property = fc.property(
    fc.array(step, { maxLength: 60, size: 'max' }),
    fc.nat(200),
    (steps, revokeAt) => {
      let delivery = given(created, madeReady).state();
      /** What each response may have put on the wire, kept apart from the state under test. */
      const wire = new Map<
        string,
        { start: number; end: number; limit: number; isCharged: boolean }
      >();
      let receipts = 0;
      for (const [at, { name, which, ends, client, share }] of steps.entries()) {
        const { running } = delivery.usage;
        const download = running[which % running.length];
        const progress = { downloadId: download?.id ?? 'none', graceMs: GRACE_MS, now: NOW };
        const range = { start: Math.min(...ends), end: Math.max(...ends) };
        const bytesSent = download && Math.floor(share * (download.grantedTo - download.start));
        const commands = {
          start: () =>
            range.start < range.end
              ? start({ ...range, client, downloadId: `dl_${at}` })(delivery)
              : [],
          advance: () => advanceDownload(delivery, progress, () => past.receipt),
          drop: () => abandonDownload(delivery, progress, bytesSent),
          crash: () => abandonDownload(delivery, progress),
        };
        let events: any[] = [];
        try {
          events = at === revokeAt ? revoke(delivery, 'refund', NOW) : commands[name]();
        } catch (error) {
          if (!(error instanceof Refusal)) throw error;
        }
        if (delivery.status === 'revoked') expect(events).toEqual([]);
        delivery = events.reduce(DELIVERY_FOLD.evolve, delivery);
        for (const { type, downloadId, ...event } of events) {
          const sent = wire.get(downloadId)!;
          if (type === 'DownloadStarted')
            wire.set(downloadId, {
              start: event.start,
              end: event.grantedTo,
              limit: event.end,
              isCharged: true,
            });
          if (type === 'DownloadAdvanced') sent.end = event.grantedTo;
          if (type === 'DownloadFinished') sent.end = sent.limit;
          if (type === 'DownloadAbandoned' && name === 'drop')
            sent.end = sent.start + event.bytesSent;
          if (type === 'DownloadAbandoned' && name === 'crash') sent.isCharged = false;
          if (type === 'DeliveryDelivered') receipts++;
        }
        const responses = [...wire.values()];
        if (gapsIn(responses, SIZE).length === 0) expect(receipts).toBe(1);
        if (events.some(({ type }) => type === 'DeliveryDelivered'))
          expect(gapsIn(responses, SIZE)).toEqual([]);
        const charged = responses.filter(({ isCharged }) => isCharged);
        expect(charged.reduce((sum, { start, end }) => sum + end - start, 0)).toBeLessThanOrEqual(
          3 * SIZE,
        );
      }
      runsThatDelivered += receipts;
    },
  );
  await fc.assert(property, { seed: 20260527, numRuns: 400 });
  expect(runsThatDelivered).toBeGreaterThan(50);
});
