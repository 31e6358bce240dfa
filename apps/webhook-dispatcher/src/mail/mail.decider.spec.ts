import { describe, expect, it } from 'vitest';
import { deciderSpec } from '#testing/test-kit';
import { CALL_FOLD, dueAt } from '../calls/call.decider.js';
import {
  leaveUnsent,
  mailStatus,
  MAX_MAIL_RESENDS,
  reasonNotToSend,
  resendMail,
} from './mail.decider.js';

const given = deciderSpec(CALL_FOLD.evolve);
const AT = '2026-05-27T09:00:00Z';
const NOW = Date.parse(AT);
const queued = { type: 'CallQueued', callId: 'mail_1', livemode: true, queuedAt: AT };
const sent = { type: 'CallSucceeded', attempt: 1 };
const failed = { type: 'CallAttemptFailed', attempt: 1, error: 'No.', retryAt: AT };
const asked = (replayId) => ({ type: 'CallResendRequested', replayId, requestedAt: AT });
const usual = { body: { kind: 'receipt' }, hasServer: true } as any;
const purchases = { ...usual, body: { kind: 'purchases', expiresAt: AT } };

it.each([
  [undefined, true, usual, NOW],
  ['sandbox', false, usual, NOW],
  ['no_smtp_server', true, { ...usual, hasServer: false }, NOW],
  ['buyer_erased', true, { ...usual, body: undefined }, NOW],
  ['no_address', true, { ...usual, body: { kind: 'low_stock', to: '' } }, NOW],
  [undefined, true, purchases, NOW - 1],
  ['link_expired', true, purchases, NOW],
])('finds the reason %s not to send', (reason, livemode, circumstances, now) => {
  expect(reasonNotToSend(given({ ...queued, livemode }).state(), circumstances, now)).toBe(reason);
});

it.each([
  ['sandbox', 'skipped'],
  ['no_smtp_server', 'skipped'],
  ['no_address', 'skipped'],
  ['buyer_erased', 'cancelled'],
  ['link_expired', 'cancelled'],
] as const)('ends the retries for the reason %s, as %s', (reason, status) => {
  const after = given(queued, failed)
    .when((call) => leaveUnsent(call, reason, NOW))
    .thenEmits({ type: 'CallCancelled', reason });
  expect([mailStatus(after), after.cancelReason, dueAt(after)]).toEqual([
    status,
    reason,
    undefined,
  ]);
});

it('stays sent when its resend is cancelled', () => {
  const after = given(queued, sent, asked('req_1'))
    .when((call) => leaveUnsent(call, 'buyer_erased', NOW))
    .thenEmits({ type: 'CallCancelled' });
  expect([mailStatus(after), dueAt(after)]).toEqual(['sent', undefined]);
});

describe('a resend', () => {
  const resend =
    (circumstances = usual) =>
    (call) =>
      resendMail(call, 'req_new', circumstances, NOW);
  const skipped = { type: 'CallCancelled', reason: 'no_smtp_server' };

  it.each([sent, failed, skipped])('is due at once after $type', (last) => {
    const after = given(queued, last).when(resend()).thenEmits({ type: 'CallResendRequested' });
    expect(dueAt(after)).toBe(NOW);
  });

  it('is refused while the mail, or another resend, is on its way', () => {
    given(queued).when(resend()).thenRefused('invalid_state');
    given(queued, sent, asked('req_1')).when(resend()).thenRefused('invalid_state');
  });

  it("is refused for an erased buyer, and for a link that is the buyer's to ask for", () => {
    for (const circumstances of [{ ...usual, body: undefined }, purchases]) {
      given(queued, sent).when(resend(circumstances)).thenRefused('invalid_state');
    }
  });

  it('needs a server in live mode only', () => {
    const withoutServer = resend({ ...usual, hasServer: false });
    given(queued, skipped).when(withoutServer).thenRefused('invalid_state');
    given({ ...queued, livemode: false }, skipped)
      .when(withoutServer)
      .thenEmits({ type: 'CallResendRequested' });
  });

  it('is limited', () => {
    const resends = Array.from({ length: MAX_MAIL_RESENDS }, (_, at) => [
      asked(`req_${at}`),
      { type: 'CallResent', replayId: `req_${at}` },
    ]);
    given(queued, sent, ...resends.slice(1).flat())
      .when(resend())
      .thenEmits({ type: 'CallResendRequested' });
    given(queued, sent, ...resends.flat())
      .when(resend())
      .thenRefused('limit_reached');
  });
});
