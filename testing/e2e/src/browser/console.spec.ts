import { randomBytes } from 'node:crypto';
import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { DAY_MS } from '#libs/kernel';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS } from '../harness/browser.js';
import { expectState, fileBlock, heading, PHONE, putOnSale } from '../harness/buyer.js';
import { button, goTo, inspect, see, SIZES, submit, useDashboard } from '../harness/dashboard.js';
import { ADMIN_TOKEN, Api } from '../harness/index.js';
import { balanceOf } from '../harness/ledger.js';
import { liveSeller } from '../harness/live-channels.js';
import { newToken } from '../harness/operators.js';
import { failDelivery } from '../harness/problems.js';
import { NOON, useSharedClock } from '../harness/shared-clock.js';
import { HOSTILE } from '../harness/shop.js';
import { untranslated } from '../harness/untranslated.js';

const SLOW = { timeout: 180_000 };
const { gateway, simulators, restartAt } = await useSharedClock();

const row = (page: Page, text: string) => page.getByRole('row').filter({ hasText: text });
const cny = (value: number) => ({ value, currency: 'CNY' });

describe.runIf(hasTools("the operator's console", BROWSER_TOOLS))("the operator's console", () => {
  const { openPage, setPassword, signedIn } = useDashboard(gateway);

  async function signIn(page: Page, token: string) {
    await page.locator('[name=token]').fill(token);
    await page.keyboard.press('Enter');
  }

  async function open(path: string, token = ADMIN_TOKEN, locale = 'en-US') {
    const page = await openPage({ viewport: SIZES.desktop, locale, timezoneId: 'UTC' });
    await page.goto(`${gateway.url}/operator${path}`);
    await signIn(page, token);
    await page.locator('#content').waitFor();
    return page;
  }

  async function search(page: Page, text: string) {
    await page.getByRole('searchbox').fill(text);
    await page.keyboard.press('Enter');
  }

  it('signs in, makes a merchant whose link works, and finds it again', SLOW, async () => {
    const page = await openPage({ viewport: SIZES.desktop, locale: 'en-US' });
    await page.goto(`${gateway.url}/operator/merchants`);
    await signIn(page, 'a guess');
    await see(page, 'The gateway does not know this token');
    await inspect(page, 'console-sign-in');
    await signIn(page, ADMIN_TOKEN);

    await button(page, 'New merchant').click();
    await page.getByLabel('Name').fill(HOSTILE);
    await page.getByLabel('E-mail address').fill('owner@fern.example');
    await button(page, 'Create').dblclick();
    const link = await page.getByRole('dialog').locator('code').innerText();
    await inspect(page, 'console-made');
    await setPassword(link, 'owner@fern.example');
    await submit(page, 'Done');
    const { data } = await gateway.admin.ok('GET', '/v1/admin/merchants?q=fern');
    expect(data).toHaveLength(1);

    const other = await gateway.merchant();
    await failDelivery(other);
    await button(page, 'With problems').click();
    await row(page, 'Test shop').getByRole('link', { name: '1 problem' }).waitFor();
    await row(page, 'owner@fern.example').waitFor({ state: 'detached' });
    await button(page, 'All').click();
    await row(page, 'owner@fern.example').getByText('Healthy').waitFor();
    await gateway.admin.ok('POST', `/v1/admin/merchants/${other.account.id}/suspend`);
    await page.getByLabel('Status').selectOption('Suspended');
    await row(page, 'Test shop').getByText('Suspended').waitFor();
    await search(page, 'fern');
    await see(page, 'No merchant matches');
    await page.getByRole('link', { name: 'Show all merchants' }).click();
    await row(page, 'owner@fern.example').waitFor();
    await inspect(page, 'console-merchants');
    await search(page, 'FERN');
    await row(page, 'Test shop').waitFor({ state: 'detached' });
    await page.getByRole('link', { name: HOSTILE }).click();
    await heading(page, HOSTILE).waitFor();
    await inspect(page, 'console-merchant');
    await page.getByRole('link', { name: '← Merchants' }).click();
    expect(await page.getByRole('searchbox').inputValue()).toBe('FERN');

    await page.goto(`${gateway.url}/operator/merchants/m_nobody`);
    await see(page, 'There is no merchant with this id');
    await button(page, 'Sign out').click();
    await page.getByLabel('Token').waitFor();
  });

  it(
    'shows a token only what its scopes allow, and asks again once it is revoked',
    SLOW,
    async () => {
      const { account } = await gateway.merchant();
      const scopes = ['merchants:read'];
      const { id, token } = await gateway.admin.ok('POST', '/v1/admin/tokens', {
        name: 'Desk',
        scopes,
      });
      const page = await open('', token);
      await row(page, account.id).getByRole('link').click();
      await page.getByRole('link', { name: 'Services and files' }).click();
      await button(page, 'Test').click();
      await row(page, 'Reports').waitFor();
      const forbidden = /Take down|Sign-in link|Suspend|Withdrawals|^Money$/;
      expect(
        await page.locator('a, button').filter({ hasText: forbidden }).allInnerTexts(),
      ).toEqual([]);
      await page.goto(`${gateway.url}/operator/withdrawals`);
      await see(page, 'It needs the scope money:read');

      await gateway.admin.ok('DELETE', `/v1/admin/tokens/${id}`);
      await page.getByRole('link', { name: 'Go to the first page' }).click();
      await page.getByRole('dialog', { name: 'Sign in again' }).waitFor();
      await signIn(page, ADMIN_TOKEN);
      await row(page, account.id).waitFor();
      await page.getByRole('link', { name: 'Withdrawals' }).waitFor();
    },
  );

  it('takes down a service and its file, and tells the merchant and the buyers', SLOW, async () => {
    const { merchant, page: dashboard } = await signedIn();
    const fulfillment = await fileBlock(merchant, 'atlas.pdf', randomBytes(100));
    const paymentLink = await putOnSale(merchant, { fulfillment });
    const { checkout_url } = await merchant.paidPayment();
    const buyer = await openPage({ ...PHONE, locale: 'en-US' });
    await buyer.goto(checkout_url);
    await button(buyer, 'Download').waitFor();

    const page = await open('/merchants');
    await search(page, paymentLink);
    await expect.poll(() => page.getByRole('row').count()).toBe(2);
    await page.getByRole('link', { name: 'Test shop' }).click();
    await page.getByRole('link', { name: 'Services and files' }).click();
    await button(page, 'Test').click();
    const rows = [row(page, 'Reports'), row(page, fulfillment.goods.checksum)];
    for (const one of rows) {
      await one.getByRole('button', { name: 'Take down' }).click();
      await page.getByLabel('Reason').fill(HOSTILE);
      await submit(page, 'Take down');
      await one.getByText('Taken down').waitFor();
    }
    await inspect(page, 'console-takedowns');

    await buyer.reload();
    await expectState(buyer, 'This file has been taken down');
    await buyer.getByRole('link', { name: 'Find my purchases' }).first().waitFor();
    await buyer.goto(paymentLink);
    await expectState(buyer, 'This is no longer on sale');
    await dashboard.goto(`${gateway.url}/dashboard/services/${merchant.serviceId}`);
    await see(dashboard, 'The operator has taken this service down');
    await inspect(dashboard, 'service-taken-down');
    await goTo(dashboard, 'Goods');
    await row(dashboard, 'atlas.pdf').getByText(HOSTILE).waitFor();

    for (const one of rows) {
      await one.getByRole('button', { name: 'Restore' }).click();
      await submit(page, 'Restore');
      await one.getByRole('button', { name: 'Take down' }).waitFor();
    }
    await buyer.goto(checkout_url);
    await button(buyer, 'Download').waitFor();
  });

  it('publishes rates, records fees that came in, and pays a withdrawal', SLOW, async () => {
    const [owing, owed] = [
      await liveSeller(gateway, 'alipay', simulators.alipay),
      await liveSeller(gateway, 'alipay', simulators.alipay),
    ];
    const pathOf = ({ merchant }: typeof owed) => `/merchants/${merchant.account.id}`;
    await gateway.admin.ok('PATCH', `/v1/admin${pathOf(owed)}`, { funds_held_by: 'operator' });
    const settlement = { auto_withdrawal: true, withdrawal_threshold: cny(1) };
    await owed.merchant.ok('PATCH', '/v1/merchant/settlement', settlement);
    for (const { paid, merchant } of [owing, owed]) {
      const { id } = await paid({ amount: cny(10_000) });
      await merchant.receiver.waitFor('payment_intent.succeeded', id);
    }
    await restartAt(NOON + DAY_MS);

    const page = await open('/rates');
    await see(page, 'No live rates');
    await button(page, 'Publish your rates').click();
    await page.getByLabel('Rates', { exact: true }).fill('CNY 7,06');
    await submit(page, 'Publish');
    await see(page, '“CNY 7,06” is not a currency and a rate');
    await page.getByLabel('Rates', { exact: true }).fill('CNY 7\nXXQ 7');
    await submit(page, 'Publish');
    await see(page, '“XXQ 7” is not a currency and a rate');
    await page.getByLabel('Rates', { exact: true }).fill('cny 7.0621\n\nTHB=32.85');
    await submit(page, 'Publish');
    await row(page, '32.85').waitFor();
    await inspect(page, 'console-rates');
    expect((await owing.merchant.ok('GET', '/v1/fx-rates')).tables).toMatchObject([
      { base: 'USD', rates: { CNY: '7.0621', THB: '32.85' } },
    ]);

    await goTo(page, 'Merchants');
    await row(page, owed.merchant.account.id).getByText('CN¥100.00').waitFor();
    await goTo(page, 'Withdrawals');
    await row(page, '97.00').getByRole('link', { name: 'Live shop' }).waitFor();
    await inspect(page, 'console-withdrawals');
    const { token } = await newToken(gateway, ['money:read']);
    await row(await open('/withdrawals', token), '97.00')
      .getByText('Live shop')
      .waitFor();
    await button(page, 'Mark as paid').click();
    await page.getByLabel('Reference').fill('Transfer 7');
    await submit(page, 'Mark as paid');
    await row(page, 'Transfer 7').getByText('Paid', { exact: true }).waitFor();

    await page.goto(`${gateway.url}/operator${pathOf(owing)}/money`);
    await button(page, 'Record a payment to you').click();
    await page.getByLabel('Amount').fill('3.01');
    await page.getByLabel('Reference').fill('Invoice 1');
    await submit(page, 'Record');
    await page.getByRole('alert').getByText('at most CN¥3.00').waitFor();
    await inspect(page, 'console-remittance');
    await page.getByLabel('Amount').fill('3');
    await submit(page, 'Record');
    await button(page, 'Record a payment to you').waitFor({ state: 'detached' });
    expect(await balanceOf(owing.merchant)).toMatchObject({ fees_owed: 0 });
  });

  it('has no English in Chinese, on any page or tab', SLOW, async () => {
    const { id, test } = await gateway.admin.ok('POST', '/v1/merchants', { name: '山水出版社' });
    const merchant = new Api(gateway, test.api_key);
    const { checksum } = await merchant.ok('POST', '/v1/goods?filename=地图.pdf', randomBytes(100));
    await merchant.ok('POST', '/v1/services', {
      name: '地图集',
      endpoint: 'none',
      accepted_channels: ['alipay'],
      settlement_currency: 'CNY',
    });
    await gateway.admin.ok('POST', `/v1/admin/merchants/${id}/goods/${checksum}/take-down`, {
      reason: '侵权投诉',
    });
    const page = await open(`/merchants/${id}`, ADMIN_TOKEN, 'zh-CN');
    await page.locator('.tabs').waitFor();
    const links = await page.locator('nav a[href^="/operator/"]').all();
    const paths = await Promise.all(links.map((link) => link.getAttribute('href')));
    expect(paths.length).toBeGreaterThanOrEqual(6);
    for (const path of paths) {
      await page.goto(gateway.url + path! + (path!.endsWith('catalogue') ? '?mode=test' : ''));
      await page.locator('h1').waitFor();
      await inspect(page, `console-zh-${path!.split('/').at(-1)!.replace(id, 'merchant')}`);
      // What the earlier tests have named in English.
      const ours = [
        'Sandbox',
        'Test shop',
        'Live shop',
        'Transfer 7',
        'Desk',
        'On call',
        'Reports',
        HOSTILE,
      ];
      const english = (await untranslated(page)).filter(
        (text) => !ours.some((name) => text.includes(name)),
      );
      expect.soft(english, path!).toEqual([]);
    }
  });
});
