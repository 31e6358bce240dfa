import { expect, it } from 'vitest';
import { DAY_MS } from '#libs/kernel';
import { Api, outcome, useGateway } from './harness/index.js';
import { expectRefused } from './harness/refusals.js';
import { linkIn, useSmtpServer } from './harness/smtp-server.js';
import {
  MEMBER_PASSWORD,
  newAddress,
  TestMember,
  tokenIn,
  totpCode,
  wrongCode,
} from './harness/team.js';

const smtp = await useSmtpServer();
const gateway = useGateway(smtp.env);
const SECURITY = '/v1/dashboard/security';
const post = (path: string, body: object) =>
  gateway.anonymous.call('POST', `/v1/dashboard/${path}`, body);
const signIn = ({ email }: TestMember, code?: string, password = MEMBER_PASSWORD) =>
  post('session', { login: email, password, code });
const isSignedIn = async (member: TestMember) =>
  (await member.call('GET', SECURITY)).status === 200;

async function newMember(name = 'Example Press') {
  const account = await gateway.admin.ok('POST', '/v1/merchants', { name });
  const live = new Api(gateway, account.live.api_key);
  return { account, live, member: await TestMember.invited(gateway, live, 'support') };
}

it("mails an invitation, which nobody can read in the merchant's mail log", async () => {
  const { account, live } = await newMember('<b>Press</b>\nBcc: x');
  const email = newAddress();
  const invitation = await live.ok('POST', '/v1/members', { email, role: 'developer' });
  const mail = await smtp.waitFor(email);
  expect([invitation.mailed, mail.subject, linkIn(mail)]).toEqual([
    true,
    'Join <b>Press</b> Bcc: x on ItPay',
    invitation.invitation_url,
  ]);
  expect(mail.html).not.toContain('<b>Press');
  expect((await live.ok('GET', '/v1/mail')).data).toEqual([]);
  const { data } = (await gateway.installation.events()).findLast(
    ({ type, stream }) => type === 'MailRequested' && stream.endsWith(account.id),
  )!;
  const path = `/v1/mail/${data.mailId}`;
  expect(path).toContain('/mail_');
  await expectRefused(
    gateway,
    [live.call('GET', path), '404 not_found'],
    [live.call('POST', `${path}/resend`, {}), '404 not_found'],
  );
});

it('asks for a second factor, and takes each code once', async () => {
  const { member } = await newMember();
  const elsewhere = new TestMember(gateway, await signIn(member));
  const drawn = await member.ok('POST', `${SECURITY}/totp/secret`);
  expect(new URL(drawn.uri).searchParams.get('secret')).toBe(drawn.secret);
  const enable = (code: string, current_password?: string, headers = {}) =>
    member.call(
      'POST',
      `${SECURITY}/totp`,
      { secret: drawn.secret, code, current_password },
      headers,
    );
  const right = totpCode(drawn.secret);
  await expectRefused(
    gateway,
    [enable(wrongCode(drawn.secret), MEMBER_PASSWORD), '400 invalid_request', 'code'],
    [enable(right, 'a guess'), '400 invalid_request', 'current_password'],
    [enable(right), '400 invalid_request', 'current_password'],
    [enable(right, MEMBER_PASSWORD, { 'itpay-csrf': 'guess' }), '403 csrf_failed'],
  );
  const { secret, codes } = await member.enableTotp();
  expect([await isSignedIn(member), await isSignedIn(elsewhere)]).toEqual([true, false]);
  await expectRefused(
    gateway,
    [signIn(member), '401 second_factor_required'],
    [signIn(member, codes[0], 'a guess'), '401 auth_invalid'],
    [enable(right, MEMBER_PASSWORD), '409 invalid_state'],
  );
  for (const code of [totpCode(secret, 1), codes[0]!.toUpperCase()]) {
    const both = await Promise.all([signIn(member, code), signIn(member, code)]);
    expect(both.map(outcome).sort()).toEqual(['200', '401 second_factor_required']);
  }
  expect(await member.ok('GET', SECURITY)).toMatchObject({ recovery_codes_left: 9 });

  const fresh = await member.ok('POST', `${SECURITY}/recovery-codes`, { code: codes[1] });
  const disable = (code: string) => member.call('POST', `${SECURITY}/totp/disable`, { code });
  expect(outcome(await disable(codes[2]!))).toBe('400 invalid_request');
  expect((await disable(fresh.recovery_codes[0])).body.totp_enabled).toBe(false);
  expect(outcome(await signIn(member))).toBe('200');
  for (const subject of [/is on/, /code was used/, /new recovery codes/, /is off/])
    await smtp.waitFor(member.email, subject);
  const stored = JSON.stringify(await gateway.installation.events()) + gateway.log();
  for (const text of [secret, ...codes]) expect(stored).not.toContain(text);
});

it('resets a password by mail, without telling who has an account or passing the second factor', async () => {
  const { member } = await newMember();
  const { codes } = await member.enableTotp();
  const stranger = newAddress();
  for (const email of [stranger, member.email.toUpperCase()]) {
    const { status, body } = await post('password-reset', { email });
    expect([status, body]).toEqual([202, { mail_enabled: true }]);
  }
  const link = linkIn(await smtp.waitFor(member.email, /^Reset/));
  expect([smtp.mailTo(stranger), await isSignedIn(member)]).toEqual([[], true]);
  const [token, password] = [tokenIn(link), 'another long password'];
  for (const code of [undefined, 'a guess'])
    expect(outcome(await post('password', { token, password, code }))).toBe(
      '401 second_factor_required',
    );
  await TestMember.byLink(gateway, link, { password, code: codes[0] });
  expect(await isSignedIn(member)).toBe(false);
  expect(outcome(await post('password', { token, password, code: codes[1] }))).toBe(
    '403 invalid_link',
  );
  expect(outcome(await signIn(member, codes[1], password))).toBe('200');
  await smtp.waitFor(member.email, /password was changed/);
});

it('ends other sessions on request and at a change of password, and limits guesses at it', async () => {
  const { member } = await newMember();
  const second = new TestMember(gateway, await signIn(member));
  expect((await member.ok('GET', SECURITY)).sessions).toMatchObject([
    { current: false },
    { current: true },
  ]);
  await member.ok('DELETE', `${SECURITY}/sessions`);
  const third = new TestMember(gateway, await signIn(member));
  const password = 'another long password';
  const change = (current_password: string) =>
    member.call('POST', `${SECURITY}/password`, { current_password, password });
  expect(await isSignedIn(second)).toBe(false);
  expect(outcome(await change(MEMBER_PASSWORD))).toBe('200');
  expect([await isSignedIn(member), await isSignedIn(third)]).toEqual([true, false]);
  expect(outcome(await signIn(member, undefined, password))).toBe('200');
  const guesses = await Promise.all(Array.from({ length: 10 }, (_, at) => change(`guess ${at}`)));
  expect(guesses.filter(({ status }) => status === 429)).toHaveLength(1);
});

it('counts wrong codes in the event log, until the operator resets the second factor', async () => {
  const { account, member } = await newMember();
  const { secret } = await member.enableTotp();
  const guess = () => member.call('POST', `${SECURITY}/totp/disable`, { code: wrongCode(secret) });
  expect((await Promise.all(Array.from({ length: 8 }, guess))).map(outcome).sort()).toEqual([
    ...Array(5).fill('400 invalid_request'),
    ...Array(3).fill('429 rate_limit_exceeded'),
  ]);
  const failures = (await gateway.installation.events()).filter(
    ({ type, data }) => type === 'SecondFactorFailed' && data.memberId === member.id,
  );
  expect(failures).toHaveLength(5);
  const locked = await signIn(member, totpCode(secret, 1));
  expect([outcome(locked), locked.headers.has('retry-after')]).toEqual([
    '429 rate_limit_exceeded',
    true,
  ]);
  await smtp.waitFor(member.email, /Too many wrong codes/);

  await gateway.admin.ok('DELETE', `/v1/admin/merchants/${account.id}/members/${member.id}/totp`);
  expect([await isSignedIn(member), outcome(await signIn(member))]).toEqual([false, '200']);
  await smtp.waitFor(member.email, /was reset/);
});

it('tells the owners of a new one, and a member of their new role and their removal', async () => {
  const { account, live, member } = await newMember();
  const owner = await TestMember.owner(gateway, account.id);
  const intruder = await TestMember.invited(gateway, live, 'owner');
  expect((await smtp.waitFor(owner.email, /new owner/)).text).toContain(intruder.email);
  await intruder.ok('DELETE', `/v1/members/${owner.id}`);
  await smtp.waitFor(owner.email, /You were removed/);
  await live.ok('PATCH', `/v1/members/${member.id}`, { role: 'owner' });
  await smtp.waitFor(member.email, /Your role was changed/);
  expect((await smtp.waitFor(intruder.email, /new owner/)).text).toContain(member.email);
});

it("writes in the inviter's language, and then in that of the member's last sign-in", async () => {
  const [{ live }, email] = [await newMember(), newAddress()];
  await live.ok('POST', '/v1/members', { email, role: 'accountant', locale: 'zh-CN' });
  const invitation = await smtp.waitFor(email, /^邀请你/);
  expect(invitation.text).toContain('角色：财务');
  const member = await TestMember.byLink(gateway, linkIn(invitation));
  await post('password-reset', { email });
  await smtp.waitFor(email, /^重置/);
  await post('session', { login: email, password: MEMBER_PASSWORD, locale: 'en-GB' });
  await member.enableTotp();
  await smtp.waitFor(email, /is on/);
});

it('lets no member have mail sent without end, by trading one recovery code for ten', async () => {
  const { member } = await newMember();
  let { codes } = await member.enableTotp();
  const replace = () => member.call('POST', `${SECURITY}/recovery-codes`, { code: codes[0] });
  for (let round = 0; round < 10; round++) codes = (await replace()).body.recovery_codes;
  expect(outcome(await replace())).toBe('429 rate_limit_exceeded');
  expect(outcome(await signIn(member, codes[0]))).toBe('200');
});

it('lets links expire, and an invitation be sent again', async () => {
  const { live, member } = await newMember();
  const late = await live.ok('POST', '/v1/members', { email: newAddress(), role: 'support' });
  await post('password-reset', { email: member.email });
  const reset = linkIn(await smtp.waitFor(member.email, /^Reset/));
  await gateway.stop();
  await gateway.start({ clockShiftMs: 8 * DAY_MS });
  for (const link of [reset, late.invitation_url])
    expect(outcome(await post('link', { token: tokenIn(link) }))).toBe('403 invalid_link');
  expect(await live.ok('GET', `/v1/members/${late.id}`)).toMatchObject({ status: 'expired' });
  const { invitation_url } = await live.ok('POST', `/v1/members/${late.id}/resend`);
  expect((await TestMember.byLink(gateway, invitation_url)).id).toBe(late.id);
});
