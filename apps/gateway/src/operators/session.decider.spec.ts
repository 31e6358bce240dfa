import { expect, it } from 'vitest';
import { HOUR_MS } from '#libs/kernel';
import { sessionOf, SESSIONS_FOLD, signIn } from './session.decider.js';

const afterSignIns = (count: number) =>
  Array.from({ length: count }, (_, at) => ({ sessionId: `ses_${at}`, tokenHash: `hash${at}` }))
    .flatMap((session) => signIn(session, 0))
    .reduce(SESSIONS_FOLD.evolve, undefined);

it('ends a session after twelve hours', () => {
  expect(sessionOf(afterSignIns(1), 'hash0', 12 * HOUR_MS - 1)?.sessionId).toBe('ses_0');
  expect(sessionOf(afterSignIns(1), 'hash0', 12 * HOUR_MS)).toBeUndefined();
});

it('ends the oldest of more than fifty', () => {
  expect(sessionOf(afterSignIns(50), 'hash0', 0)).toBeDefined();
  expect(sessionOf(afterSignIns(51), 'hash0', 0)).toBeUndefined();
});
