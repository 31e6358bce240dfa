import { Api, type TestGateway } from '../../harness/index.js';
import { MEMBER_PASSWORD, newAddress, TestMember, tokenIn } from '../../harness/team.js';
import type { Plan } from './schemathesis.js';
import { CLOCK_SHIFT_MS, type SeedData } from './seed-data.js';

export async function members(seeded: SeedData, gateway: TestGateway): Promise<Plan['samples']> {
  const account = await gateway.admin.ok('POST', '/v1/merchants', { name: 'With a team' });
  const { merchant } = seeded.live;
  const [token, live] = [merchant.token, new Api(gateway, account.live.api_key)];
  const invite = () => merchant.ok('POST', '/v1/members', { email: newAddress(), role: 'support' });
  const join = () => TestMember.invited(gateway, live, 'support');
  const [kept, removed, waiting] = [await invite(), await invite(), await invite()];
  const [plain, disabling, replacing] = [await join(), await join(), await join()];
  const withCode = async (member: TestMember) => [
    {
      headers: member.headers,
      body: { code: (await member.enableTotp(Date.now() + CLOCK_SHIFT_MS)).codes[0] },
    },
  ];
  const [path, own] = [{ id: kept.id }, [{ headers: plain.headers }]];
  const asOperator = [{ path: { id: merchant.account.id, member_id: kept.id } }];
  const { secret } = await plain.ok('POST', '/v1/dashboard/security/totp/secret');
  const confirmed = { current_password: MEMBER_PASSWORD };
  return {
    inviteMember: [{ token, body: { email: 'invited@example.com', role: 'developer' } }],
    getMemberPolicy: [{ token }],
    updateMemberPolicy: [{ token, body: { totp_required: false } }],
    getMember: [{ token, path }],
    updateMember: [{ token, path, body: { role: 'accountant' } }],
    resendInvitation: [{ token, path }],
    resetMemberTotp: [{ token, path }],
    removeMember: [{ token, path: { id: removed.id } }],
    listMerchantMembers: [{ path: { id: account.id } }],
    issueMemberSignInLink: asOperator,
    resetMerchantMemberTotp: asOperator,
    openSignInLink: [{ body: { token: tokenIn(waiting.invitation_url) } }],
    requestPasswordReset: [{ body: { email: plain.email } }],
    getSecurity: own,
    endOtherSessions: own,
    createTotpSecret: own,
    changePassword: [{ ...own[0], body: { ...confirmed, password: MEMBER_PASSWORD } }],
    enableTotp: [{ ...own[0], body: { ...confirmed, secret, code: 'stale' } }],
    disableTotp: await withCode(disabling),
    replaceRecoveryCodes: await withCode(replacing),
  };
}
