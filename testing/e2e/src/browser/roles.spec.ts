import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS } from '../harness/browser.js';
import {
  button,
  goTo,
  inspect,
  PASSWORD,
  see,
  SIZES,
  submit,
  useDashboard,
} from '../harness/dashboard.js';
import { Api, bearer, download, outcome, type TestMerchant, useGateway } from '../harness/index.js';
import { scenario } from '../harness/scenario.js';
import { newAddress } from '../harness/team.js';
import { chineseShop } from './chinese-shop.js';

const SLOW = { timeout: 240_000 };

describe.runIf(hasTools('the dashboard', BROWSER_TOOLS))("a member's role", () => {
  const gateway = useGateway();
  const { openPage } = useDashboard(gateway);
  const shop = scenario(() => chineseShop(gateway));
  const heading = (page: Page) => page.locator('main h1').innerText();

  async function join({ account }: TestMerchant, role: string) {
    const live = new Api(gateway, account.live.api_key);
    const invited = await live.ok('POST', '/v1/members', { email: newAddress(), role });
    const page = await openPage({ viewport: SIZES.desktop, locale: 'en-US' });
    await page.goto(invited.invitation_url);
    await page.getByLabel('Password').fill(PASSWORD);
    await button(page, 'Set password').click();
    await page.getByRole('heading', { name: 'Overview' }).waitFor();
    return page;
  }

  it('lets support reissue a delivery, and not make a key', SLOW, async () => {
    const merchant = await gateway.merchant();
    const { id, access, payment_intent_id } = await merchant.readyDelivery();
    await download(access.url);
    const page = await join(merchant, 'support');
    await page.goto(`${gateway.url}/dashboard/payments/${payment_intent_id}`);
    await button(page, 'Reissue').click();
    await expect.poll(() => page.getByRole('article').count()).toBe(2);
    const next = await merchant.waitForStatus((await merchant.delivery(id)).reissued_as, 'ready');
    expect(outcome(await download(next.access.url))).toBe('200');

    expect(await page.getByRole('navigation').getByText('API keys').count()).toBe(0);
    await page.goto(`${gateway.url}/dashboard/keys`);
    expect(await heading(page)).toBe('Your role does not include this page');
    await inspect(page, 'role-refused');
    const byHand = await page.evaluate(`fetch('/v1/dashboard/session')
      .then((reply) => reply.json())
      .then(({ csrf_token }) => fetch('/v1/api-keys', {
        method: 'POST',
        headers: { 'ItPay-Mode': 'test', 'ItPay-Csrf': csrf_token, 'Content-Type': 'application/json' },
        body: '{}',
      }))
      .then((reply) => reply.json())`);
    expect(byHand).toMatchObject({
      error: { code: 'insufficient_permissions', details: { roles: ['owner', 'developer'] } },
    });
    expect((await merchant.ok('GET', '/v1/api-keys')).data).toHaveLength(1);
    await page.getByRole('link', { name: 'Go to the overview' }).click();
    await page.getByRole('heading', { name: 'Overview' }).waitFor();
  });

  it("gives a developer's key no more than the role has", SLOW, async () => {
    const page = await join(await gateway.merchant(), 'developer');
    await goTo(page, 'API keys');
    await page.getByRole('row').nth(1).waitFor();
    expect(await button(page, 'Rotate').count()).toBe(0);
    await button(page, 'Create key').click();
    await page.getByLabel('Label').fill('Shop');
    await see(page, 'Every permission that your role has');
    await submit(page, 'Create key');
    const key = bearer(
      await page
        .getByRole('dialog')
        .getByText(/^sk_test_/)
        .innerText(),
    );
    const get = async (path: string) =>
      outcome(await gateway.anonymous.call('GET', path, undefined, key));
    expect(await get('/v1/payment-intents')).toBe('200');
    expect(await get('/v1/reconciliation/balance')).toBe('403 insufficient_permissions');
  });

  it.each([
    ['developer', /^\/team/],
    ['support', /^\/(channels|coupons|goods|pools|services|shop|team|webhooks)/],
    ['accountant', /^\/(?!reconciliation|security)/],
  ])(
    'shows the %s no page that fails, and no change that is refused',
    SLOW,
    async (role, readOnly) => {
      const page = await join((await shop()).merchant, role);
      const refused: string[] = [];
      page.on('response', (reply) => {
        if (reply.status() === 403) refused.push(`${page.url()} asked for ${reply.url()}`);
      });
      const paths = new Map([['/', '/']]);
      // The loop also goes through the links that it adds, one for each kind of page.
      for (const path of paths.values()) {
        await page.evaluate(`history.pushState(null, '', '/dashboard${path}')`);
        await page.locator('main h1').waitFor();
        await expect.poll(() => page.locator('.loading').count()).toBe(0);
        if (readOnly.test(path)) {
          const changes = page.locator('main .page :is([aria-haspopup=dialog], [type=submit])');
          expect.soft(await changes.allInnerTexts(), path).toEqual([]);
        }
        const links = await page.evaluate<string[]>(
          `[...document.querySelectorAll('a[href^="/dashboard/"]')].map((a) => a.pathname.slice(10))`,
        );
        for (const link of links) {
          const kind = link.replace(/\/([a-z]+_[\w-]+|[\da-f-]{36})/, '/:id');
          if (!paths.has(kind)) paths.set(kind, link);
        }
      }
      expect(refused).toEqual([]);
      expect([...paths.keys()]).toEqual(expect.arrayContaining(['/payments/:id', '/services/:id']));
    },
  );
});
