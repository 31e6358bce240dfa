import { expect, it } from 'vitest';
import { deciderSpec } from '#testing/test-kit';
import { MAX_REPORTS, record, REPORTS_FOLD } from './confirmation.decider.js';

const given = deciderSpec(REPORTS_FOLD.evolve);
const report = (status: string) => ({
  merchantId: 'm_1',
  livemode: false,
  confirmationId: `conf_${status}`,
  paymentIntentId: 'pi_1',
  deliveryType: 'digital',
  status,
  refundable: true,
  estimatedDeliveryAt: '2026-01-15T12:00:00Z',
  estimatedUpdateAt: '2026-01-15T08:00:00Z',
  sealedParticulars: 'v1.sealed',
  attachments: [],
  reportedAt: '2026-01-15T07:00:00Z',
});
const reported = (status: string) => ({ type: 'ConfirmationReported', ...report(status) });
const reporting = (status: string) => (reports: any) => record(reports, report(status));
const earlier = (count: number) => Array.from({ length: count }, () => reported('delayed'));

it('takes any status as the first', () => {
  given().when(reporting('consumed')).thenEmits(reported('consumed'));
});

it('keeps late news after what it has, and replaces nothing', () => {
  const reports = given(reported('delivered'))
    .when(reporting('delivering'))
    .thenEmits(reported('delivering'));
  expect(reports).toMatchObject([{ status: 'delivered' }, { status: 'delivering' }]);
});

it('takes the last report that a payment has room for, and no more', () => {
  given(...earlier(MAX_REPORTS - 1))
    .when(reporting('delivered'))
    .thenEmits(reported('delivered'));
  given(...earlier(MAX_REPORTS))
    .when(reporting('delivered'))
    .thenRefused('limit_reached');
});
