import { expect, it } from 'vitest';
import { CALL_FOLD } from '../calls/call.decider.js';
import { callProblem } from './call-problem.js';

const AT = '2026-05-28T02:00:00Z';
const kindAfter = (...events: any[]) =>
  callProblem(events.reduce((call, event) => CALL_FOLD.evolve(call, event), undefined))?.kind;

it('lists a webhook that was dismissed while failing again once it is dropped', () => {
  const failing = [
    { type: 'CallQueued', callId: 'evt_1', eventType: 'delivery.ready', queuedAt: AT },
    { type: 'CallAttemptFailed', attempt: 1, error: 'HTTP 500', attemptedAt: AT, retryAt: AT },
  ];
  const dismissed = { type: 'ProblemDismissed', dismissedAt: AT };
  const dropped = { type: 'CallDropped', droppedAt: AT };
  expect(kindAfter(...failing)).toBe('failing_webhook');
  expect(kindAfter(...failing, dismissed)).toBeUndefined();
  expect(kindAfter(...failing, dismissed, dropped)).toBe('dropped_webhook');
  expect(kindAfter(...failing, dropped, dismissed)).toBeUndefined();
});
