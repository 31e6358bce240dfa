import { lastEventOf } from '#libs/contracts';
import { Api } from '../../harness/index.js';
import { MEMBER_PASSWORD, TestMember, totpCode } from '../../harness/team.js';
import { withLog } from './offline.js';
import { post, type Recorder } from './recorder.js';

const SECURITY = '/v1/dashboard/security';
const EMAIL = 'support@shop.example';

export async function manageMembers(recorder: Recorder, account: any) {
  const { gateway } = recorder;
  const live = new Api(gateway, account.live.api_key);
  const leaving = await live.ok('POST', '/v1/members', { email: 'a@shop.example', role: 'owner' });
  await live.ok('POST', `/v1/members/${leaving.id}/resend`);
  await live.ok('DELETE', `/v1/members/${leaving.id}`);

  for (const totp_required of [true, false])
    await live.ok('PATCH', '/v1/members/policy', { totp_required });

  const member = await TestMember.invited(gateway, live, 'accountant', EMAIL);
  await live.ok('PATCH', `/v1/members/${member.id}`, { role: 'support', name: 'Help desk' });
  const [current_password, password] = [MEMBER_PASSWORD, MEMBER_PASSWORD];
  await member.ok('POST', `${SECURITY}/password`, { current_password, password });
  const first = await member.enableTotp();
  await member.call('POST', `${SECURITY}/recovery-codes`, { code: 'wrong' });
  const { recovery_codes } = await member.ok('POST', `${SECURITY}/recovery-codes`, {
    code: totpCode(first.secret, 1),
  });
  await member.ok('POST', `${SECURITY}/totp/disable`, { code: recovery_codes[0] });
  await member.enableTotp();
  await live.ok('DELETE', `/v1/members/${member.id}/totp`);

  const login = { login: EMAIL, password };
  const signedIn = await gateway.anonymous.call('POST', '/v1/dashboard/session', login);
  const { codes } = await new TestMember(gateway, signedIn).enableTotp();
  recorder.askLater(401, post('/v1/dashboard/session', login, {}));
  recorder.askLater(
    200,
    post('/v1/dashboard/session', { ...login, code: codes[0] }, {}, [
      'csrf_token',
      'last_sign_in_at',
    ]),
  );
  return member.id;
}

/** As a mail server, a sign-on provider and the data of release 0.1.0 would cause. */
export function leaveSignInRequests(dataDir: string, merchantId: string, memberId: string) {
  const expired = { memberId, tokenHash: '0'.repeat(64), expiresAt: '2026-01-01T00:00:00Z' };
  return withLog(dataDir, (journal) =>
    journal.repository(lastEventOf('signin')).execute(merchantId, () => [
      { type: 'PasswordResetRequested', ...expired },
      { type: 'SecondFactorRequested', ...expired },
      { type: 'MemberAddressLearned', memberId, email: EMAIL },
    ]),
  );
}
