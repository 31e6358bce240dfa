import { expect, it } from 'vitest';
import { useBrowser } from '../harness/browser.js';
import { button, inspect, see, SIZES, submit } from '../harness/dashboard.js';
import { Api, outcome, useGateway } from '../harness/index.js';
import { OPERATOR_EMAIL, useOidcProvider } from '../harness/oidc-provider.js';
import { newToken } from '../harness/operators.js';
import { TestMember } from '../harness/team.js';
import { untranslated } from '../harness/untranslated.js';

const oidc = await useOidcProvider({ https: true });
const gateway = useGateway({ ...oidc.env, ITPAY_OIDC_MERCHANTS: 'true' });
const openPage = useBrowser();

async function open(path: string, locale = 'en-US') {
  const page = await openPage({ viewport: SIZES.desktop, locale, ignoreHTTPSErrors: true });
  await page.goto(gateway.url + path);
  return page;
}

it('leads an operator past a cancellation and a wrong account, to make and revoke a token', async () => {
  const page = await open('/operator/tokens');
  await page.getByRole('link', { name: 'Sign in with single sign-on' }).click();
  await button(page, 'Cancel').click();
  await see(page, 'The sign-in was cancelled');
  await oidc.signIn(page, 'stranger@elsewhere.example');
  await see(page, 'That account has no access here');
  await inspect(page, 'console-sso-refused');
  await oidc.signIn(page, OPERATOR_EMAIL, 'Use another account');
  await see(page, 'No named tokens');
  expect(page.url()).toBe(`${gateway.url}/operator/tokens`);

  await button(page, 'Create token').click();
  await page.getByLabel('Name').fill('<img src=x> Prometheus');
  await submit(page, 'Create token');
  await see(page, 'Give the token at least one scope.');
  await page.getByLabel('Metrics').selectOption('Read');
  await page.getByLabel('Expires').fill('2020-01-01T00:00');
  await submit(page, 'Create token');
  await see(page, 'must be in the future');
  await inspect(page, 'console-token-form');
  await page.getByLabel('Expires').fill('');
  await submit(page, 'Create token');
  const token = await page.getByText(/^opt_[\da-f]{48}$/).innerText();
  await submit(page, 'Done');
  await page
    .getByRole('row')
    .filter({ hasText: OPERATOR_EMAIL })
    .getByText('Metrics (read)')
    .waitFor();
  await inspect(page, 'console-tokens');

  await button(page, 'Revoke').click();
  await submit(page, 'Revoke');
  await see(page, /^Revoked$/i);
  expect(outcome(await new Api(gateway, token).call('GET', '/metrics'))).toBe('401 auth_revoked');
});

it('signs out, in Chinese, an operator who revokes their own token', async () => {
  const { token } = await newToken(gateway, ['tokens:write'], { name: '值班' });
  const page = await open('/operator?sso_error=provider_down', 'zh-CN');
  await see(page, '网关无法连接身份提供方');
  expect(await untranslated(page)).toEqual([]);
  await page.getByLabel('令牌').fill('wrong');
  await button(page, '登录').click();
  await see(page, '令牌无效');
  await page.getByLabel('令牌').fill(token);
  await button(page, '登录').click();
  await button(page, '创建令牌').click();
  expect(await page.getByRole('dialog').getByRole('combobox').count()).toBe(1);
  const english = await untranslated(page);
  expect(english.filter((text) => !text.includes('Prometheus'))).toEqual([]);
  await submit(page, '取消');
  await button(page, '撤销').click();
  await see(page, '你正在使用此令牌登录');
  await submit(page, '撤销');
  await see(page, '重新登录后可从当前页面继续');
});

it("brings a merchant's member back to the page that they asked for", async () => {
  const { email } = await TestMember.owner(gateway, (await gateway.merchant()).account.id);
  const page = await open('/dashboard/payments?status=succeeded');
  await see(page, 'Or use your password.');
  await inspect(page, 'dashboard-sso');
  await oidc.signIn(page, email);
  await page.getByRole('heading', { name: 'Transactions', exact: true }).waitFor();
  expect(page.url()).toBe(`${gateway.url}/dashboard/payments?status=succeeded`);
});
