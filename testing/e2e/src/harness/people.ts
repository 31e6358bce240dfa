import { expect } from 'vitest';
import { Api, outcome } from './api.js';
import type { TestGateway } from './gateway.js';
import { consoleSession, newToken } from './operators.js';
import { MEMBER_PASSWORD, newAddress, TestMember, totpCode } from './team.js';

/** Members and operators in several states. It resolves with a check that a copy of the gateway has them all. */
export async function seedPeople(gateway: TestGateway) {
  const account = await gateway.admin.ok('POST', '/v1/merchants', { name: 'With a team' });
  const live = new Api(gateway, account.live.api_key);
  const member = await TestMember.invited(gateway, live, 'support');
  const removed = await TestMember.invited(gateway, live, 'developer');
  const invited = await live.ok('POST', '/v1/members', { email: newAddress(), role: 'owner' });
  await live.ok('DELETE', `/v1/members/${removed.id}`);
  const { secret, codes } = await member.enableTotp();
  const signIn = ({ anonymous }: TestGateway, code?: string) =>
    anonymous.call('POST', '/v1/dashboard/session', {
      login: member.email,
      password: MEMBER_PASSWORD,
      code,
    });
  expect(outcome(await signIn(gateway, codes[0]))).toBe('200');
  const [kept, revoked] = [
    await newToken(gateway, ['tokens:read']),
    await newToken(gateway, ['*']),
  ];
  await gateway.admin.ok('DELETE', `/v1/admin/tokens/${revoked.id}`);
  const inConsole = await consoleSession(gateway, kept.token);

  return async (copy: TestGateway, clockShiftMs = 0) => {
    const replies = [
      await copy.anonymous.call('GET', '/v1/members', undefined, member.headers),
      await copy.anonymous.call('GET', '/v1/members', undefined, removed.headers),
      await signIn(copy, codes[0]),
      await signIn(copy, totpCode(secret, 1, Date.now() + clockShiftMs)),
      await new Api(copy, kept.token).call('GET', '/v1/admin/tokens'),
      await new Api(copy, revoked.token).call('GET', '/v1/admin/tokens'),
      await copy.anonymous.call('GET', '/v1/admin/tokens', undefined, inConsole),
    ];
    expect(replies.map(outcome)).toEqual([
      '200',
      '401 auth_invalid',
      '401 second_factor_required',
      '200',
      '200',
      '401 auth_revoked',
      '200',
    ]);
    const owner = await TestMember.byLink(copy, invited.invitation_url);
    await expect
      .poll(
        async () =>
          (await owner.call('GET', `/v1/activity?object_id=${removed.id}`)).body.data?.[0],
      )
      .toMatchObject({ action: 'member.removed', object: { name: removed.email } });
  };
}
