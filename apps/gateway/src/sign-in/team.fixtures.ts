import { deciderSpec } from '#testing/test-kit';
import { loginIdOf, TEAM_FOLD } from './team.state.js';

export const given = deciderSpec(TEAM_FOLD.evolve);
export const TOMORROW = '2026-05-28T09:00:00Z';
export const [NOW, LATER] = [Date.parse('2026-05-27T09:00:00Z'), Date.parse(TOMORROW)];

export const firstOwner = [
  { type: 'FirstOwnerNamed', merchantId: 'm_1', memberId: 'first' },
  { type: 'PasswordSet', memberId: 'first', sealedHash: 'hash', setAt: '2026-05-01T00:00:00Z' },
];

export const invited = (memberId: string, role = 'support', inviterId?: string) => ({
  type: 'MemberInvited',
  memberId,
  role,
  inviterId,
  email: `${memberId}@shop.example`,
  loginId: loginIdOf(`${memberId}@shop.example`),
  tokenHash: `invitation of ${memberId}`,
  expiresAt: TOMORROW,
});

export const joined = (memberId: string, role?: string) => [
  invited(memberId, role),
  { type: 'MemberJoined', memberId, joinedAt: '2026-05-02T00:00:00Z' },
];

export const started = (tokenHash: string, memberId?: string) => ({
  type: 'SessionStarted',
  memberId,
  tokenHash,
  expiresAt: TOMORROW,
});

export const totpOf = (memberId: string) => ({
  type: 'TotpEnabled',
  memberId,
  step: 100,
  recoveryCodeHashes: ['one', 'two'],
});
