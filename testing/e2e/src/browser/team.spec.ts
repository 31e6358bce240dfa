import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS } from '../harness/browser.js';
import {
  button,
  goTo,
  inspect,
  PASSWORD,
  save,
  see,
  SIZES,
  submit,
  useDashboard,
} from '../harness/dashboard.js';
import { ADMIN_TOKEN, Api, useGateway } from '../harness/index.js';
import { useOidcProvider } from '../harness/oidc-provider.js';
import { linkIn, useSmtpServer } from '../harness/smtp-server.js';
import { newAddress, TestMember, totpCode, wrongCode } from '../harness/team.js';

const SLOW = { timeout: 120_000 };
const smtp = await useSmtpServer();
const oidc = await useOidcProvider();

const overview = (page: Page) => page.getByRole('heading', { name: 'Overview' }).waitFor();
const rowOf = (page: Page, text: string) => page.getByRole('row').filter({ hasText: text });

async function secretOn(page: Page) {
  const uri = await page.getByRole('link', { name: 'Open in an app' }).getAttribute('href');
  return new URL(uri!).searchParams.get('secret')!;
}

describe.runIf(hasTools('the dashboard', BROWSER_TOOLS))('a team', () => {
  const gateway = useGateway({ ...smtp.env, ...oidc.env, ITPAY_OIDC_MERCHANTS: 'true' });
  const { openPage, signedIn } = useDashboard(gateway);
  const newPage = () => openPage({ viewport: SIZES.desktop, locale: 'en-US' });

  it('invites a member, changes their role and removes them', SLOW, async () => {
    const { page: owner } = await signedIn();
    const email = newAddress();
    await goTo(owner, 'Team');
    await button(owner, 'Edit').click();
    await owner.getByLabel('Role').selectOption('Support');
    await submit(owner, 'Save');
    await see(owner, 'This is the last owner');
    await submit(owner, 'Cancel');
    await button(owner, 'Invite a member').click();
    await owner.getByLabel('E-mail address').fill(email);
    await inspect(owner, 'team-invite');
    await submit(owner, 'Invite');
    await see(owner, 'is on its way');
    await submit(owner, 'Done');

    const member = await newPage();
    const link = linkIn(await smtp.waitFor(email));
    await member.goto(link);
    await see(member, 'in the role Support');
    await member.getByLabel('Your name').fill('<img src=x> Ann');
    await member.getByLabel('Password').fill(PASSWORD);
    await inspect(member, 'team-accept');
    await button(member, 'Set password').click();
    await goTo(member, 'Team');
    await rowOf(member, '(you)').getByText(email).waitFor();
    expect(await member.locator('main [aria-haspopup=dialog]').count()).toBe(0);

    await owner.reload();
    await rowOf(owner, email).getByText('Active').waitFor();
    await inspect(owner, 'team');
    await rowOf(owner, email).getByRole('button', { name: 'Edit' }).click();
    await owner.getByLabel('Role').selectOption('Developer');
    await submit(owner, 'Save');
    await rowOf(owner, email).getByText('Developer').waitFor();
    await member.goto(link);
    await see(member, 'has been used');
    await member.getByRole('link', { name: 'Sign in' }).click();
    await goTo(member, 'API keys');
    await button(member, 'Create key').waitFor();

    await rowOf(owner, email).getByRole('button', { name: 'Edit' }).click();
    await owner.getByLabel('Role').selectOption('Support');
    await owner.getByRole('link', { name: 'their activity' }).click();
    await see(owner, 'Joined');
    await goTo(owner, 'Team');
    await rowOf(owner, email).getByRole('button', { name: 'Remove' }).click();
    await see(owner, 'go on working');
    await submit(owner, 'Remove');
    await rowOf(owner, email).waitFor({ state: 'detached' });
    await goTo(member, 'Refunds');
    await see(member, 'Your session has ended');
  });

  it('turns on two-step sign-in, which a password reset does not get round', SLOW, async () => {
    const { merchant, page } = await signedIn();
    const email = `${merchant.account.id}@example.com`;
    await goTo(page, 'Team');
    await button(page, 'Require it').click();
    await submit(page, 'Require it');
    await see(page, 'Your team requires two-step sign-in');
    await inspect(page, 'security-required');
    await button(page, 'Turn on').click();
    const secret = await secretOn(page);
    await page.getByLabel('Code from the app').fill(wrongCode(secret));
    await page.getByLabel('Current password').fill(PASSWORD);
    await submit(page, 'Turn on');
    await see(page, 'That code is wrong');
    await inspect(page, 'security-scan');
    await page.getByLabel('Code from the app').fill(totpCode(secret));
    await submit(page, 'Turn on');
    const codes = String(await save(page, 'Download'))
      .trim()
      .split('\n');
    await inspect(page, 'security-codes');
    await submit(page, 'Done');
    await see(page, 'Recovery codes left: 10');
    await inspect(page, 'security');
    await goTo(page, 'Team');
    await see(page, 'Every member must use it');

    await button(page, 'Sign out').click();
    await page.getByLabel('E-mail address').fill(email);
    await page.getByLabel('Password').fill(PASSWORD);
    await button(page, 'Sign in').click();
    await page.getByLabel('Code').fill(wrongCode(secret));
    await button(page, 'Sign in').click();
    await see(page, 'That code is wrong');
    await inspect(page, 'sign-in-code');
    await page.getByLabel('Code').fill(totpCode(secret, 1));
    await button(page, 'Sign in').click();
    await button(page, 'Sign out').click();

    await button(page, 'Forgot your password?').click();
    await page.getByLabel('E-mail address').fill(email);
    await button(page, 'Mail me a link').click();
    await see(page, 'a link is on its way');
    await inspect(page, 'forgot');
    await page.goto(linkIn(await smtp.waitFor(email, /^Reset/)));
    await page.getByLabel('Password').fill('another long password');
    await page.getByLabel('Code').fill(codes[9]!);
    await inspect(page, 'reset');
    await button(page, 'Set password').click();
    await overview(page);
  });

  it('asks for the code after single sign-on too', SLOW, async () => {
    const [{ account }, email] = [await gateway.merchant(), newAddress()];
    await new Api(gateway, account.live.api_key).ok('POST', '/v1/members', {
      email,
      role: 'support',
    });
    const first = await newPage();
    await first.goto(`${gateway.url}/dashboard/security`);
    await oidc.signIn(first, email);
    await goTo(first, 'Your security');
    await see(first, 'have no password');
    await button(first, 'Turn on').click();
    const secret = await secretOn(first);
    await first.getByLabel('Code from the app').fill(totpCode(secret));
    await submit(first, 'Turn on');
    await see(first, 'Keep these recovery codes');

    const page = await newPage();
    await page.goto(`${gateway.url}/dashboard`);
    await oidc.signIn(page, email);
    await page.getByLabel('Code').fill(totpCode(secret, 1));
    const cookie = (await page.context().cookies()).find(({ name }) => name === 'itpay_session')!;
    const headers = { cookie: `${cookie.name}=${cookie.value}`, 'itpay-mode': 'live' };
    expect((await gateway.anonymous.call('GET', '/v1/members', undefined, headers)).status).toBe(
      401,
    );
    await inspect(page, 'second-step');
    await button(page, 'Sign in').click();
    await overview(page);
  });

  it('is let back in from the console', SLOW, async () => {
    const { account } = await gateway.merchant();
    const member = await TestMember.invited(
      gateway,
      new Api(gateway, account.live.api_key),
      'owner',
    );
    await member.enableTotp();
    const page = await newPage();
    await page.goto(`${gateway.url}/operator/merchants/${account.id}/members`);
    await page.getByLabel('Token').fill(ADMIN_TOKEN);
    await button(page, 'Sign in').click();
    await rowOf(page, member.email).waitFor();
    await inspect(page, 'console-members');
    await button(page, 'Reset two-step').click();
    await submit(page, 'Reset two-step');
    await rowOf(page, member.email).getByText('Off').waitFor();
    await rowOf(page, member.email).getByRole('button', { name: 'Sign-in link' }).click();
    await submit(page, 'Make the link');
    const link = await page
      .getByRole('dialog')
      .getByText(/welcome#/)
      .innerText();
    expect((await TestMember.byLink(gateway, link)).id).toBe(member.id);
  });
});
