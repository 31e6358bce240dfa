import { describe, expect, it } from 'vitest';
import { deciderSpec } from '#testing/test-kit';
import {
  CALL_FOLD,
  cancel,
  dueAt,
  hold,
  MAX_RESENDS,
  queue,
  recordAttempt,
  recordResend,
  release,
  requestResend,
} from './call.decider.js';

const given = deciderSpec(CALL_FOLD.evolve);
const NOW = Date.parse('2026-05-27T09:00:00Z');
const SCHEDULE = [10_000, 60_000];
const queued = { type: 'CallQueued', callId: 'evt_1', queuedAt: '2026-05-27T09:00:00Z' };
const failedAttempt = (attempt) => ({
  type: 'CallAttemptFailed',
  attempt,
  retryAt: queued.queuedAt,
});
const failure = { succeeded: false, statusCode: 500, error: 'HTTP 500.', durationMs: 5 } as const;
const success = { succeeded: true, statusCode: 204, durationMs: 5 } as const;
const record = (attempt, outcome) => (call) => recordAttempt(call, attempt, outcome, SCHEDULE, NOW);

it('is not queued again when the bus repeats its event', () => {
  given(queued, { type: 'CallSucceeded' })
    .when((c) => queue(c, {} as any, NOW))
    .thenNothing();
});

it('waits for each step of the schedule in turn', () => {
  const first = given(queued).when(record(1, failure)).thenEmits({ attempt: 1 });
  const second = given(queued, failedAttempt(1)).when(record(2, failure)).thenEmits({ attempt: 2 });
  expect([dueAt(first), dueAt(second)]).toEqual([NOW + 10_000, NOW + 60_000]);
});

it('is dropped when the last retry fails', () => {
  const dropped = given(queued, failedAttempt(1), failedAttempt(2))
    .when(record(3, failure))
    .thenEmits(
      { type: 'CallAttemptFailed' },
      { type: 'CallDropped', reason: 'All 3 attempts failed. HTTP 500.' },
    );
  expect(dueAt(dropped)).toBeUndefined();
});

it('counts an attempt that two workers made once, but takes success from either', () => {
  given(queued, failedAttempt(1)).when(record(1, failure)).thenNothing();
  given(queued, failedAttempt(1))
    .when(record(1, success))
    .thenEmits({ type: 'CallSucceeded', attempt: 2 });
});

it('changes no more once it is settled', () => {
  const settled = given(queued, { type: 'CallSucceeded', attempt: 1 });
  settled.when(record(2, failure)).thenNothing();
  settled.when((call) => cancel(call, NOW)).thenNothing();
});

it.each([
  ['later than the schedule', 45_000, 45_000],
  ['never earlier than the schedule', 1000, 10_000],
  ['for an hour at most', Infinity, 3_600_000],
])('follows Retry-After %s', (_, retryAfterMs, waitMs) => {
  const call = given(queued)
    .when(record(1, { ...failure, retryAfterMs }))
    .thenEmits({ attempt: 1 });
  expect(dueAt(call)).toBe(NOW + waitMs);
});

describe('a resend', () => {
  const dropped = [queued, failedAttempt(1), { type: 'CallDropped' }];
  const asked = { type: 'CallResendRequested', replayId: 'r1', requestedAt: queued.queuedAt };
  const ask = (call) => requestResend(call, 'r1', NOW);
  const resent = (outcome) => (call) => recordResend(call, 'r1', outcome, NOW);

  it('is due at once, and settles a dropped call if it succeeds', () => {
    expect(
      dueAt(
        given(...dropped)
          .when(ask)
          .thenEmits(asked),
      ),
    ).toBe(NOW);
    const call = given(...dropped, asked)
      .when(resent(success))
      .thenEmits({ type: 'CallResent' });
    expect([call.status, call.attempts, dueAt(call)]).toEqual(['succeeded', 1, undefined]);
  });

  it('leaves the schedule alone if it fails', () => {
    const waiting = { ...failedAttempt(1), retryAt: '2026-05-27T09:00:10Z' };
    const call = given(queued, waiting, asked)
      .when(resent(failure))
      .thenEmits({ error: 'HTTP 500.' });
    expect([call.status, call.attempts, dueAt(call)]).toEqual(['pending', 1, NOW + 10_000]);
  });

  it('happens once for a replay, however often that is carried out', () => {
    given(...dropped, asked)
      .when(ask)
      .thenNothing();
    const done = given(...dropped, asked, { type: 'CallResent', replayId: 'r1' });
    done.when(ask).thenNothing();
    done.when(resent(success)).thenNothing();
  });

  it('is called off with its endpoint, and the call stays dropped', () => {
    const call = given(...dropped, asked)
      .when((c) => cancel(c, NOW))
      .thenEmits({ type: 'CallCancelled' });
    expect([call.status, dueAt(call)]).toEqual(['dropped', undefined]);
  });

  it('has a limit', () => {
    const earlier = Array.from({ length: MAX_RESENDS }, (_, n) => ({
      ...asked,
      replayId: `e${n}`,
    }));
    given(...dropped, ...earlier)
      .when(ask)
      .thenNothing();
  });
});

describe('a call to a paused endpoint', () => {
  const retrying = [{ ...queued, endpointId: 'we_1' }, failedAttempt(1)];
  const held = { type: 'CallHeld', heldAt: queued.queuedAt };

  it('is held once, with no time at which it is due', () => {
    const call = given(...retrying)
      .when((c) => hold(c, NOW))
      .thenEmits({ type: 'CallHeld' });
    expect(dueAt(call)).toBeUndefined();
    given(...retrying, held)
      .when((c) => hold(c, NOW))
      .thenNothing();
  });

  it('goes on with its schedule where it was, once it is released', () => {
    const call = given(...retrying, held)
      .when((c) => release(c, NOW))
      .thenEmits({ type: 'CallReleased' });
    expect([dueAt(call), call.attempts]).toEqual([NOW, 1]);
    given(...retrying)
      .when((c) => release(c, NOW))
      .thenNothing();
  });
});
