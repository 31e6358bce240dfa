import { expect, it } from 'vitest';
import { deciderSpec } from '#testing/test-kit';
import {
  holdsLogin,
  sessionOf,
  setPassword,
  SIGN_IN_FOLD,
  startSession,
} from './sign-in.decider.js';

const given = deciderSpec(SIGN_IN_FOLD.evolve);
const [NOW, LATER] = [Date.parse('2026-05-27T09:00:00Z'), Date.parse('2026-05-28T09:00:00Z')];
const link = (tokenHash = 'link') => ({
  type: 'SignInLinkIssued',
  tokenHash,
  expiresAt: '2026-05-28T09:00:00Z',
});
const started = (tokenHash) => ({
  type: 'SessionStarted',
  tokenHash,
  expiresAt: '2026-05-28T09:00:00Z',
});
const passwordSet = { type: 'PasswordSet', sealedHash: 'new' };
const session = { sessionId: 'ses_1', tokenHash: 'fresh' };
const useLink =
  (now = NOW) =>
  (signIn) =>
    setPassword(signIn, 'link', { sealedHash: 'new' }, session, now);

it('takes only the latest link, once, and in time', () => {
  given(link()).when(useLink(LATER)).thenRefused('invalid_link');
  given(link(), link('newer')).when(useLink()).thenRefused('invalid_link');
  given(link(), passwordSet).when(useLink()).thenRefused('invalid_link');
});

it('ends every other session with a new password', () => {
  const after = given(started('old'), link()).when(useLink()).thenEmits(passwordSet, session);
  expect(['old', 'fresh'].map((hash) => Boolean(sessionOf(after, hash, NOW)))).toEqual([
    false,
    true,
  ]);
});

it('starts no session with a password that was replaced while it was being checked', () => {
  given(passwordSet)
    .when((signIn) => startSession(signIn, 'old', session, NOW))
    .thenRefused('auth_invalid');
});

it('holds an address from its claim until its link is gone, and then only if the password has it', () => {
  const holds = (events, now = NOW, claim: object = { linkHash: 'link' }) =>
    holdsLogin(given(...events).state(), 'address', claim, now);
  expect(holds([link()])).toBe(true);
  expect(holds([link()], LATER)).toBe(false);
  expect(holds([link(), link('newer')])).toBe(false);
  expect(holds([link(), { ...passwordSet, loginId: 'address' }], LATER)).toBe(true);
  expect(holds([link(), { ...passwordSet, loginId: 'another' }])).toBe(false);
  expect(holds([], NOW, {})).toBe(false);
});

it('keeps the newest twenty sessions, each until it expires', () => {
  const signIn = given(...Array.from({ length: 21 }, (_, at) => started(String(at)))).state();
  const isOpen = (hash, now = NOW) => Boolean(sessionOf(signIn, hash, now));
  expect([isOpen('0'), isOpen('1'), isOpen('1', LATER)]).toEqual([false, true, false]);
});
