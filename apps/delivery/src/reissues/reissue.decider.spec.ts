import { expect, it } from 'vitest';
import { lineageOf, successorIdOf } from '#libs/contracts';
import { advanceDownload } from '../downloads/download.decider.js';
import {
  created,
  delivered,
  downloading,
  expired,
  failed,
  given,
  madeReady,
  NOW,
  preparing,
  receipt,
  revoked,
} from '../lifecycle/delivery.fixtures.js';
import { MERCHANT, placeAfter, reissue } from './reissue.decider.js';

const byMerchant = (delivery) => reissue(delivery, { requester: MERCHANT, now: NOW });
const byPayer = (allowance) => (delivery) =>
  reissue(delivery, { requester: { role: 'payer', allowance }, now: NOW });
const reissued = {
  type: 'DeliveryReissued',
  successorId: successorIdOf('del_1'),
  usesAllowance: true,
};
const edition = { ...created, editionId: 'ed_1' };

it.each([
  ['unused', [madeReady]],
  ['spent', [madeReady, delivered]],
  ['expired', [madeReady, expired]],
  ['failed', [preparing, failed]],
])('lets either party reissue a delivery that is %s, and counts only the payer', (_, events) => {
  given(created, ...events)
    .when(byPayer(1))
    .thenEmits(reissued);
  given(created, ...events)
    .when(byMerchant)
    .thenEmits({ ...reissued, usesAllowance: false });
  given(created, ...events)
    .when(byPayer(0))
    .thenRefused('limit_reached');
});

it('refuses while the goods are being prepared, and a second time', () => {
  given(created, preparing).when(byMerchant).thenRefused('delivery_not_ready');
  given(created, madeReady, reissued).when(byMerchant).thenRefused('delivery_already_reissued');
});

it("lets only the merchant undo a revocation, and nobody a refund's", () => {
  given(created, revoked).when(byPayer(3)).thenRefused('delivery_revoked');
  given(created, revoked).when(byMerchant).thenEmits({ type: 'DeliveryReissued' });
  given(created, { ...revoked, reason: 'refunded' })
    .when(byMerchant)
    .thenRefused('delivery_revoked');
});

it('renews a missed edition free, but not one that was collected', () => {
  given(edition, madeReady, expired).when(byPayer(0)).thenEmits({ usesAllowance: false });
  given(edition, madeReady, delivered, { ...expired, reason: 'unconfirmed' })
    .when(byPayer(0))
    .thenRefused('limit_reached');
});

it('shows hidden keys again uncounted, unless reissues are off or the keys are revoked', () => {
  const keys = (until) => ({
    ...given(created, madeReady, delivered).state(),
    link: undefined,
    showing: { until: new Date(until).toISOString() },
    items: [{ status: 'completed', deliverables: { count: 1 } }],
    reissue: { allowanceUsed: 3 },
  });
  expect(byPayer(3)(keys(NOW))).toMatchObject([{ usesAllowance: false }]);
  expect(byPayer(4)(keys(NOW + 1))).toMatchObject([{ usesAllowance: true }]);
  expect(() => byPayer(3)(keys(NOW + 1))).toThrow('no reissues left');
  expect(() => byPayer(0)(keys(NOW))).toThrow('no reissues left');
  expect(() => byPayer(3)({ ...keys(NOW), status: 'revoked', revocation: {} })).toThrow(
    expect.objectContaining({ code: 'delivery_revoked' }),
  );
});

it('grants a running download no more bytes', () => {
  given(created, madeReady, downloading, reissued)
    .when((delivery) =>
      advanceDownload(delivery, { downloadId: 'dl_1', graceMs: 0, now: NOW }, () => receipt),
    )
    .thenRefused('delivery_replaced');
});

it.each([0, 1, 2, 5])(
  "gives a payer exactly %i reissues, however the merchant's fall between",
  (allowance) => {
    for (let pattern = 0; pattern < 256; pattern++) {
      const ids = ['del_1'];
      let [first, asked, granted] = [created, 0, 0];
      for (let turn = 0; turn < 8; turn++) {
        const isPayer = Boolean(pattern & (1 << turn));
        asked += Number(isPayer);
        let events;
        try {
          events = (isPayer ? byPayer(allowance) : byMerchant)(given(first, madeReady).state());
        } catch (error) {
          expect([isPayer, error.code]).toEqual([true, 'limit_reached']);
          continue;
        }
        granted += Number(isPayer);
        ids.push(events[0].successorId);
        first = {
          ...created,
          deliveryId: ids.at(-1),
          reissue: placeAfter(given(first, madeReady, ...events).state()),
        };
      }
      expect(granted).toBe(Math.min(asked, allowance));
      expect(lineageOf(given(first).state())).toEqual(ids);
    }
  },
);
