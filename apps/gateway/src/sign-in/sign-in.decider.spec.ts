import { expect, it } from 'vitest';
import {
  defaultOwner,
  holdsLogin,
  requestReset,
  sessionOf,
  setPassword,
  startVerified,
  withPassword,
} from './sign-in.decider.js';
import {
  firstOwner,
  given,
  invited,
  joined,
  LATER,
  NOW,
  started,
  TOMORROW,
  totpOf,
} from './team.fixtures.js';
import { findMember, firstOwnerIdOf, loginIdOf, named } from './team.state.js';

const link = (tokenHash = 'link') => ({ type: 'SignInLinkIssued', tokenHash, expiresAt: TOMORROW });
const passwordSet = { type: 'PasswordSet', sealedHash: 'new' };
const storedPassword = { ...passwordSet, setAt: '2026-05-01T00:00:00Z' };
const session = { sessionId: 'ses_1', tokenHash: 'fresh' };
const useLink =
  (now = NOW, hash = 'link', email?: string) =>
  (team) =>
    setPassword(team, hash, { sealedHash: 'new', email }, session, now);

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
    .when((team) => [withPassword(team, { ...team.members[0], sealedHash: 'old' })])
    .thenRefused('auth_invalid');
});

it('holds an address from its claim until its link is gone, and then only if the password has it', () => {
  const holds = (events, now = NOW, claim: object = { linkHash: 'link' }) =>
    holdsLogin(given(...events).state(), 'address', claim, now);
  expect(holds([link()])).toBe(true);
  expect(holds([link()], LATER)).toBe(false);
  expect(holds([link(), link('newer')])).toBe(false);
  expect(holds([link(), { ...storedPassword, loginId: 'address' }], LATER)).toBe(true);
  expect(holds([link(), { ...storedPassword, loginId: 'another' }])).toBe(false);
  expect(holds([], NOW, {})).toBe(false);
});

it('keeps the newest twenty sessions, each until it expires', () => {
  const signIn = given(...Array.from({ length: 21 }, (_, at) => started(String(at)))).state();
  const isOpen = (hash, now = NOW) => Boolean(sessionOf(signIn, hash, now));
  expect([isOpen('0'), isOpen('1'), isOpen('1', LATER)]).toEqual([false, true, false]);
});

it('gives the password and sessions of release 0.1.0 to the first owner', () => {
  const merchant = { id: 'm_1', name: 'Shop', email: 'Owner@shop.example', createdAt: TOMORROW };
  const ownerWith = (address: string) => {
    const stored = given(
      { ...storedPassword, loginId: loginIdOf(address) },
      started('old'),
    ).state();
    return sessionOf(named(stored, merchant).team, 'old', NOW)?.member;
  };
  const owner = { id: firstOwnerIdOf('m_1'), role: 'owner', sealedHash: 'new' };
  expect(ownerWith('owner@shop.example')).toMatchObject({ ...owner, email: merchant.email });
  expect(ownerWith('other@shop.example')).toMatchObject({ ...owner, email: undefined });
});

it("lets an invitation set only its own member's password, under its own address", () => {
  const before = given(...firstOwner, started('owners'), invited('ann'));
  before.when(useLink(NOW, 'invitation of ann', 'x@shop.example')).thenRefused('invalid_request');
  const after = before
    .when(useLink(NOW, 'invitation of ann', 'ANN@shop.example'))
    .thenEmits({ type: 'MemberJoined' }, { ...passwordSet, memberId: 'ann' }, session);
  expect(sessionOf(after, 'owners', NOW)?.member.sealedHash).toBe('hash');
});

it("refuses a colleague's address on the operator's link", () =>
  void given(...firstOwner, invited('ann'), link())
    .when(useLink(NOW, 'link', 'ann@shop.example'))
    .thenRefused('invalid_request'));

it('lets an invitation hold no address against another merchant', () => {
  const holds = (...events) =>
    holdsLogin(given(...firstOwner, ...events).state(), loginIdOf('ann@shop.example'), {}, NOW);
  expect([holds(invited('ann')), holds(...joined('ann'))]).toEqual([false, true]);
});

it('mails three reset links at most, which spoil no other link', () => {
  const reset = (tokenHash) => ({
    ...link(tokenHash),
    type: 'PasswordResetRequested',
    memberId: 'first',
  });
  const ask = (now) => (team) => requestReset(team.members[0], 'next', now);
  const three = given(...firstOwner, link(), reset('a'), reset('b'), reset('c'));
  three.when(ask(NOW)).thenNothing();
  three.when(ask(LATER)).thenEmits({ type: 'PasswordResetRequested' });
  for (const hash of ['link', 'a']) three.when(useLink(NOW, hash)).thenEmits(passwordSet, session);
});

it('lets single sign-on accept an invitation in time, and still asks for the second factor', () => {
  const verify = (now) => (team) => startVerified(findMember(team, 'ann'), session, now);
  const waiting = given(...firstOwner, invited('ann'));
  waiting.when(verify(NOW)).thenEmits({ type: 'MemberJoined' }, session);
  waiting.when(verify(LATER)).thenRefused('auth_expired');
  const after = given(...firstOwner, ...joined('ann'), totpOf('ann'))
    .when(verify(NOW))
    .thenEmits({ type: 'SecondFactorRequested' });
  expect(sessionOf(after, 'fresh', NOW)).toBeUndefined();
});

it("sends the operator's link to another owner once the first is none", () => {
  const demoted = { type: 'MemberRoleChanged', memberId: 'first', role: 'support' };
  const team = given(...firstOwner, invited('ann', 'owner'), ...joined('bo', 'owner'), demoted);
  expect(defaultOwner(team.state()).id).toBe('bo');
});
