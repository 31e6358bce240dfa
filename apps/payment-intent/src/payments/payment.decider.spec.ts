import { it } from 'vitest';
import { evolvePayment } from '#libs/contracts';
import { deciderSpec } from '#testing/test-kit';
import { cancel, expire, fail, succeed } from './payment.decider.js';

const given = deciderSpec(evolvePayment);
const EXPIRY = Date.parse('2026-05-27T09:45:00Z');
const created = { type: 'PaymentCreated', amount: 699, expiresAt: '2026-05-27T09:45:00Z' };
const succeeded = { type: 'PaymentSucceeded' };
const failed = { type: 'PaymentFailed' };
const expired = { type: 'PaymentExpired' };
const decline = (payment) => fail(payment, { code: 'declined', message: 'No.' }, EXPIRY - 1);

it('succeeds once, however often the money is reported', () => {
  const pay = (payment) => succeed(payment, EXPIRY - 1);
  given(created).when(pay).thenEmits({ type: 'PaymentSucceeded', late: false });
  given(created, succeeded).when(pay).thenNothing();
});

it('honours money that comes after expiry, recorded or not, as late', () => {
  given(created, expired)
    .when((p) => succeed(p, EXPIRY + 1))
    .thenEmits({ late: true });
  given(created)
    .when((p) => succeed(p, EXPIRY))
    .thenEmits({ late: true });
});

it('expires at its deadline, unless it has an outcome', () => {
  given(created)
    .when((p) => expire(p, EXPIRY - 1))
    .thenNothing();
  given(created)
    .when((p) => expire(p, EXPIRY))
    .thenEmits({ type: 'PaymentExpired' });
  for (const outcome of [succeeded, failed, expired]) {
    given(created, outcome)
      .when((p) => expire(p, EXPIRY))
      .thenNothing();
  }
});

it('fails only while pending, and cannot be paid after that', () => {
  given(created).when(decline).thenEmits({ type: 'PaymentFailed', code: 'declined' });
  given(created, failed).when(decline).thenNothing();
  given(created, succeeded).when(decline).thenRefused('payment_not_payable');
  given(created, failed)
    .when((p) => succeed(p, EXPIRY - 1))
    .thenRefused('payment_not_payable');
});

it('is cancelled only while pending, and still honours money after that', () => {
  const cancelled = { type: 'PaymentCancelled' };
  given(created)
    .when((p) => cancel(p, 0))
    .thenEmits(cancelled);
  given(created, cancelled)
    .when((p) => cancel(p, 0))
    .thenNothing();
  given(created, succeeded)
    .when((p) => cancel(p, 0))
    .thenRefused('invalid_state');
  given(created, cancelled)
    .when((p) => succeed(p, 0))
    .thenEmits({ late: true });
});
