import { expect, it } from 'vitest';
import { Api, outcome, useGateway } from './harness/index.js';
import { expectRefused } from './harness/refusals.js';
import { MEMBER_PASSWORD, newAddress, TestMember, tokenIn } from './harness/team.js';

const gateway = useGateway();
const post = (path: string, body: object) =>
  gateway.anonymous.call('POST', `/v1/dashboard/${path}`, body);
const accept = ({ invitation_url }: any) =>
  post('password', { token: tokenIn(invitation_url), password: MEMBER_PASSWORD });

async function newTeam() {
  const merchant = await gateway.merchant();
  const live = new Api(gateway, merchant.account.live.api_key);
  const invite = (role = 'support', email = newAddress()) =>
    live.call('POST', '/v1/members', { email, role });
  return { merchant, live, invite };
}

it('takes a member from invitation to removal, each change holding at the next request', async () => {
  const { merchant } = await newTeam();
  const owner = await TestMember.owner(gateway, merchant.account.id);
  const email = newAddress();
  const first = await owner.ok('POST', '/v1/members', { email, role: 'support', name: '小安' });
  expect(first).toMatchObject({ status: 'invited', mailed: false });
  const path = `/v1/members/${first.id}`;
  const second = await owner.ok('POST', `${path}/resend`);
  expect((await post('link', { token: tokenIn(second.invitation_url) })).body).toMatchObject({
    purpose: 'invitation',
    merchant_name: merchant.account.name,
    member: { email, role: 'support' },
  });
  const member = await TestMember.byLink(gateway, second.invitation_url);
  await expectRefused(
    gateway,
    [accept(first), '403 invalid_link'],
    [accept(second), '403 invalid_link'],
    [owner.call('POST', `${path}/resend`), '409 invalid_state', 'joined'],
    [member.call('POST', '/v1/api-keys', {}), '403 insufficient_permissions'],
    [member.call('PATCH', path, { role: 'owner' }), '403 insufficient_permissions'],
  );

  await owner.ok('PATCH', path, { role: 'developer' });
  const key = await member.ok('POST', '/v1/api-keys', {});
  expect(await member.ok('GET', '/v1/dashboard/session')).toMatchObject({
    member: { id: first.id, name: '小安', role: 'developer', status: 'active' },
    permissions: expect.arrayContaining(['api_keys:write']),
  });
  expect((await merchant.ok('GET', '/v1/members')).data).toMatchObject([
    { id: owner.id, email: owner.email, role: 'owner' },
    { id: first.id, last_sign_in_at: expect.any(String) },
  ]);

  expect(await owner.ok('DELETE', path)).toMatchObject({ status: 'removed' });
  await expectRefused(
    gateway,
    [member.call('GET', '/v1/members'), '401 auth_invalid'],
    [post('session', { login: email, password: MEMBER_PASSWORD }), '401 auth_invalid'],
    [owner.call('GET', path), '404 not_found'],
  );
  const events = await gateway.installation.events();
  const actorOf = (type: string, id: string) =>
    events.find((one) => one.type === type && JSON.stringify(one.data).includes(id))!.metadata
      .actor;
  expect([
    actorOf('MemberJoined', first.id),
    actorOf('ApiKeyIssued', key.id),
    actorOf('MemberRemoved', first.id),
  ]).toEqual([member, member, owner].map(({ id }) => `member:${id}`));
  for (const type of ['invited', 'joined', 'updated', 'removed'])
    await merchant.receiver.waitFor(`member.${type}`, first.id);
  const seen = JSON.stringify([events, merchant.receiver.about(first.id)]) + gateway.log();
  expect(seen).not.toContain(tokenIn(second.invitation_url));
});

it('keeps one of two owners who remove each other at once', async () => {
  const { merchant } = await newTeam();
  const first = await TestMember.owner(gateway, merchant.account.id);
  const second = await TestMember.invited(gateway, first, 'owner');
  const replies = await Promise.all([
    first.call('DELETE', `/v1/members/${second.id}`),
    second.call('DELETE', `/v1/members/${first.id}`),
  ]);
  expect(replies.filter(({ status }) => status === 200)).toHaveLength(1);
  const left = replies[0].status === 200 ? first : second;
  await expectRefused(gateway, [
    left.call('PATCH', `/v1/members/${left.id}`, { role: 'support' }),
    '409 invalid_state',
    'last owner',
  ]);
  expect((await TestMember.owner(gateway, merchant.account.id)).id).toBe(left.id);
});

it('lets no key invite its way to more than it has', async () => {
  const { merchant, live } = await newTeam();
  const keyWith = async (fields: object) =>
    new Api(gateway, (await live.ok('POST', '/v1/api-keys', fields)).api_key);
  const narrow = await keyWith({ permissions: ['members:write'] });
  const bound = await keyWith({ ip_whitelist: ['127.0.0.0/8', '::1'] });
  const invite = (api: Api, role = 'owner', email = newAddress()) =>
    api.call('POST', '/v1/members', { email, role });
  await expectRefused(
    gateway,
    [invite(merchant), '403 live_mode_only'],
    [invite(narrow, 'support'), '403 insufficient_permissions', 'lacks'],
    [invite(bound), '403 insufficient_permissions', 'ip_whitelist'],
    [invite(live, 'admin'), '400 invalid_request', 'role'],
    [invite(live, 'owner', 'nobody'), '400 invalid_request', 'email'],
    [live.call('GET', '/v1/dashboard/security'), '401 auth_invalid'],
  );
});

it('gives an address to the merchant whose invitation is accepted first, until its removal', async () => {
  const [teams, email] = [[await newTeam(), await newTeam()], newAddress()];
  const invitations = [];
  for (const { invite } of teams) invitations.push((await invite('support', email)).body);
  const replies = await Promise.all(invitations.map(accept));
  expect(replies.map(outcome).sort()).toEqual(['200', '400 invalid_request']);
  const [winner, loser] = replies[0]!.status === 200 ? [0, 1] : [1, 0];
  await expectRefused(
    gateway,
    [teams[winner]!.invite('owner', email.toUpperCase()), '400 invalid_request', 'already'],
    [(await newTeam()).invite('owner', email), '400 invalid_request', 'another merchant'],
  );
  await teams[winner]!.live.ok('DELETE', `/v1/members/${invitations[winner].id}`);
  await accept(invitations[loser]);
  const { body } = await post('session', { login: email, password: MEMBER_PASSWORD });
  expect(body.merchant.id).toBe(teams[loser]!.merchant.account.id);
});

it('says that it sends no mail, and lets the operator make a link for any member', async () => {
  const { merchant, live } = await newTeam();
  const before = await TestMember.invited(gateway, live, 'accountant');
  const asked = await post('password-reset', { email: before.email });
  expect([asked.status, asked.body]).toEqual([202, { mail_enabled: false }]);
  const members = `/v1/admin/merchants/${merchant.account.id}/members`;
  expect((await gateway.admin.ok('GET', members)).data).toMatchObject([
    { role: 'owner', status: 'not_invited' },
    { id: before.id },
  ]);
  const { url } = await gateway.admin.ok('POST', `${members}/${before.id}/sign-in-link`);
  expect(await TestMember.byLink(gateway, url)).toMatchObject({
    id: before.id,
    email: before.email,
  });
  expect(outcome(await before.call('GET', '/v1/members'))).toBe('401 auth_invalid');
});

it("leaves a suspended merchant removals and each member's own security", async () => {
  const { merchant, live, invite } = await newTeam();
  const member = await TestMember.invited(gateway, live, 'support');
  await gateway.admin.ok('POST', `/v1/admin/merchants/${merchant.account.id}/suspend`, {});
  await expectRefused(gateway, [invite(), '403 merchant_suspended']);
  await member.enableTotp();
  await live.ok('DELETE', `/v1/members/${member.id}/totp`);
  await live.ok('DELETE', `/v1/members/${member.id}`);
});

it('lets a member do nothing but set up a second factor, while the team requires one', async () => {
  const { merchant, live } = await newTeam();
  const POLICY = '/v1/members/policy';
  const member = await TestMember.invited(gateway, live, 'developer');
  const mayRead = async () => outcome(await member.call('GET', '/v1/services'));
  const weaker = await live.ok('POST', '/v1/api-keys', { permissions: ['members:write'] });
  expect(await live.ok('GET', POLICY)).toEqual({ totp_required: false });
  await live.ok('PATCH', POLICY, { totp_required: true });
  const relax = (api: Api) => api.call('PATCH', POLICY, { totp_required: false });
  await expectRefused(
    gateway,
    [member.call('POST', '/v1/api-keys', {}), '403 insufficient_permissions', 'two-step'],
    [relax(merchant), '403 live_mode_only'],
    [relax(new Api(gateway, weaker.api_key)), '403 insufficient_permissions'],
  );
  expect(await member.ok('GET', '/v1/dashboard/session')).toMatchObject({
    permissions: [],
    totp_setup_required: true,
  });
  const { codes } = await member.enableTotp();
  expect([await mayRead(), outcome(await relax(member))]).toEqual([
    '200',
    '403 insufficient_permissions',
  ]);
  await member.ok('POST', '/v1/dashboard/security/totp/disable', { code: codes[0] });
  expect(await mayRead()).toBe('403 insufficient_permissions');
  await relax(live);
  expect(await mayRead()).toBe('200');
  const { data } = await live.ok('GET', `/v1/activity?object_id=${merchant.account.id}&limit=2`);
  expect(data).toMatchObject([
    { action: 'merchant.second_factor_made_optional' },
    { action: 'merchant.second_factor_required' },
  ]);
});
