import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { Refusal } from '#libs/kernel';
import { ROLE_PERMISSIONS, ROLES } from '#libs/permissions';
import * as rules from './members.decider.js';
import { findLink, sessionOf } from './sign-in.decider.js';
import { firstOwner, given, invited, joined, NOW, started, totpOf } from './team.fixtures.js';
import { evolveTeam } from './team.state.js';

const OWNER = { memberId: 'first', permissions: ['*'] };
const invite =
  (role, by = OWNER, email = 'new@shop.example') =>
  (team) =>
    rules.invite(team, by, { memberId: 'new', email, role, tokenHash: 'new' }, NOW);
const KEY = { permissions: ['*'] };
const remove = (id) => (team) => rules.removeMember(team, rules.memberOf(team, id), KEY, NOW);
const setRole = (id, role) => (team) =>
  rules.changeMember(team, rules.memberOf(team, id), KEY, { role });

it('invites an address once, and a hundred members at most', () => {
  given(...firstOwner, invited('ann'))
    .when(invite('support', OWNER, 'Ann@Shop.example'))
    .thenRefused('invalid_request');
  const many = Array.from({ length: 99 }, (_, at) => invited(`m${at}`));
  given(...firstOwner, ...many)
    .when(invite('support'))
    .thenRefused('limit_reached');
});

it('lets a key give no role that has more than it has', () => {
  const key = { permissions: ['members:write', ...ROLE_PERMISSIONS.support] };
  given(...firstOwner)
    .when(invite('support', key))
    .thenEmits({ type: 'MemberInvited' });
  for (const role of ['owner', 'developer', 'accountant'])
    given(...firstOwner)
      .when(invite(role, key))
      .thenRefused('insufficient_permissions');
  given(...firstOwner, invited('ann', 'owner'))
    .when((team) => rules.resendInvitation(team, rules.memberOf(team, 'ann'), key, 'new', NOW))
    .thenRefused('insufficient_permissions');
});

it('does not count an invited owner as the one who remains', () => {
  const team = given(...firstOwner, invited('ann', 'owner'));
  team.when(remove('first')).thenRefused('invalid_state');
  team.when(setRole('first', 'support')).thenRefused('invalid_state');
  team.when(remove('ann')).thenEmits({ type: 'MemberRemoved' });
});

it('ends the invitations that an owner has seen, when they stop being one', () => {
  const team = given(...firstOwner, ...joined('bo', 'owner'), invited('ann', 'owner', 'bo'));
  expect(findLink(team.state(), 'invitation of ann', NOW)).toBeDefined();
  for (const change of [remove('bo'), setRole('bo', 'developer')])
    expect(findLink(team.when(change).thenEmits({}), 'invitation of ann', NOW)).toBeUndefined();
});

it.each([
  { type: 'MemberRemoved', memberId: 'bo' },
  { type: 'MemberRoleChanged', memberId: 'bo', role: 'developer', previousRole: 'owner' },
])('refuses the request of an owner whom $type overtook', (event) => {
  const by = { ...OWNER, memberId: 'bo' };
  const team = given(...firstOwner, ...joined('bo', 'owner'), invited('ann'), event);
  const ann = rules.memberOf(team.state(), 'ann');
  for (const decide of [
    invite('owner', by),
    (state) => rules.resendInvitation(state, ann, by, 'new', NOW),
    (state) => rules.changeMember(state, ann, by, { role: 'owner' }),
    (state) => rules.removeMember(state, ann, by, NOW),
    (state) => rules.resetTotp(state, ann, by),
  ])
    team.when(decide).thenRefused('insufficient_permissions');
});

it("resets a colleague's second factor and ends their sessions, but not one's own", () => {
  const team = given(
    ...firstOwner,
    totpOf('first'),
    ...joined('ann'),
    totpOf('ann'),
    started('hers', 'ann'),
  );
  const reset = (id) => (state) => rules.resetTotp(state, rules.memberOf(state, id), OWNER);
  team.when(reset('first')).thenRefused('invalid_state');
  const after = team.when(reset('ann')).thenEmits({ type: 'TotpReset' });
  expect(sessionOf(after, 'hers', NOW)).toBeUndefined();
});

it('always keeps an owner who has joined', () => {
  const id = fc.constantFrom('first', 'ann', 'bo', 'cy');
  const change = fc.oneof(
    id.map(remove),
    fc.tuple(id, fc.constantFrom(...ROLES)).map((both) => setRole(...both)),
  );
  const start = given(
    ...firstOwner,
    ...joined('ann', 'owner'),
    ...joined('bo'),
    invited('cy', 'owner'),
  );
  fc.assert(
    fc.property(fc.array(change, { maxLength: 12 }), (changes) => {
      let team = start.state();
      for (const decide of changes) {
        try {
          team = decide(team).reduce(evolveTeam, team);
        } catch (error) {
          if (!(error instanceof Refusal)) throw error;
        }
        expect(team.members.some(({ role, joinedAt }) => role === 'owner' && joinedAt)).toBe(true);
      }
    }),
    { seed: 1 },
  );
});
