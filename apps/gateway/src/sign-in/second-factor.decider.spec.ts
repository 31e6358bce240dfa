import { expect, it } from 'vitest';
import { DAY_MS, MINUTE_MS } from '#libs/kernel';
import { stepOf } from './codes.js';
import { guarded } from './second-factor.decider.js';
import { firstOwner, given, NOW, started, totpOf } from './team.fixtures.js';
import { evolveTeam } from './team.state.js';

const WANTED = started('new', 'first');
const attempt =
  (proof, now = NOW) =>
  (team) =>
    guarded(team.members[0], proof, [WANTED], now);
const withTotp = (...events) => given(...firstOwner, totpOf('first'), ...events);
const FAILED = { type: 'SecondFactorFailed', memberId: 'first' };
const LOCKED = [...Array(4).fill(FAILED), { ...FAILED, lockedUntil: '2026-05-27T09:05:00Z' }];

it('asks for a code only if the member has a second factor', () => {
  given(...firstOwner)
    .when(attempt(undefined))
    .thenEmits(WANTED);
  withTotp().when(attempt(undefined)).thenRefused('second_factor_required');
});

it('takes no step and no recovery code twice', () => {
  withTotp()
    .when(attempt({ step: 101 }))
    .thenEmits({ type: 'TotpCodeUsed' }, WANTED);
  for (const step of [99, 100]) withTotp().when(attempt({ step })).thenEmits(FAILED);
  const used = withTotp({ type: 'RecoveryCodeUsed', memberId: 'first', codeHash: 'one' });
  used.when(attempt({ recoveryCodeHash: 'one' })).thenEmits(FAILED);
  used.when(attempt({ recoveryCodeHash: 'two' })).thenEmits({ type: 'RecoveryCodeUsed' }, WANTED);
});

it('takes only a recovery code while locked, which ends the lock', () => {
  withTotp(...LOCKED)
    .when(attempt({ step: 101 }))
    .thenRefused('rate_limit_exceeded');
  withTotp(...LOCKED)
    .when(attempt({ step: 101 }, NOW + 5 * MINUTE_MS))
    .thenEmits({}, WANTED);
  const after = withTotp(...LOCKED)
    .when(attempt({ recoveryCodeHash: 'one' }))
    .thenEmits({}, WANTED);
  expect(after.members[0].totp).toMatchObject({ failures: 0, lockedUntil: undefined });
});

it('allows fewer than 400 guesses in a year', () => {
  let [team, now, guesses] = [withTotp().state(), NOW, 0];
  for (; now < NOW + 365 * DAY_MS && guesses < 1000; guesses++) {
    team = attempt({}, now)(team).reduce(evolveTeam, team);
    now = Date.parse(team.members[0].totp.lockedUntil) || now;
  }
  expect(guesses).toBeLessThan(400);
});

it("agrees with RFC 6238's vector, however it is typed, for one step either way", () => {
  const secret = 'GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ';
  const at = (seconds, code = '081804') => stepOf(code, secret, (1111111109 + seconds) * 1000);
  const step = 0x23523ec;
  expect([at(-60), at(-30), at(0), at(30), at(60)]).toEqual([
    undefined,
    step,
    step,
    step,
    undefined,
  ]);
  expect([at(0, '081 804'), at(0, '０８１８０４'), at(0, '08180é')]).toEqual([
    step,
    step,
    undefined,
  ]);
});
