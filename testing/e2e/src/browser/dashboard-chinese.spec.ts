import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS, useBrowser } from '../harness/browser.js';
import { button, goTo, inspect, PASSWORD, see, SIZES, submit } from '../harness/dashboard.js';
import { type TestMerchant, useGateway } from '../harness/index.js';
import { untranslated } from '../harness/untranslated.js';
import { chineseShop } from './chinese-shop.js';

const SLOW = { timeout: 300_000 };
/** Objects of one kind differ, as a link does from a licence, so several of each are read. */
const PAGES_PER_ROUTE = 3;

/** From the dashboard's source, so that a new screen cannot be left out. */
function allRoutes() {
  const source = readFileSync(
    new URL('../../../../apps/dashboard/src/shell/routes.tsx', import.meta.url),
    'utf8',
  );
  return [...source.matchAll(/<Route path="(.+?)"|\{withId\('(.+?)', \w+(?:, '(.+?)')?\)/g)].map(
    ([, path, section, suffix = '']) => path ?? `/${section}/:id${suffix}`,
  );
}

const routeOf = (path: string) => path.replace(/\/([a-z]+_[\w-]+|[\da-f-]{36})/, '/:id');
const lang = (page: Page) => page.locator('html').getAttribute('lang');

async function expectChinese(page: Page, where: string) {
  await expect.poll(() => page.locator('.loading').count()).toBe(0);
  expect.soft(await untranslated(page), where).toEqual([]);
}

/** Opens each of the page's kinds of dialog, and leaves it unsent. */
async function readDialogs(page: Page, where: string) {
  const seen = new Set<string>();
  for (const opener of await page.locator('main [aria-haspopup=dialog]').all()) {
    const name =
      `${await opener.innerText()} ${where.includes('channels') ? seen.size : ''}`.trim();
    if (seen.has(name)) continue;
    seen.add(name);
    await opener.click();
    await page.getByRole('dialog').waitFor();
    await expectChinese(page, `${where}, ${name}`);
    await page.keyboard.press('Escape');
  }
}

describe.runIf(hasTools('the dashboard', BROWSER_TOOLS))('the dashboard in Chinese', () => {
  const gateway = useGateway();
  const openPage = useBrowser();
  const open = (locale: string) =>
    openPage({ viewport: SIZES.desktop, locale, timezoneId: 'Asia/Shanghai' });

  async function signedIn({ account: { id } }: TestMerchant) {
    const { url } = await gateway.admin.ok('POST', `/v1/admin/merchants/${id}/sign-in-link`);
    const page = await open('zh-CN');
    await page.goto(url);
    await page.getByLabel('邮箱').fill(`${id}@example.com`);
    await page.getByLabel('密码').fill(PASSWORD);
    await expectChinese(page, 'welcome');
    await button(page, '设置密码').click();
    await page.getByRole('heading', { name: '概览' }).waitFor();
    return page;
  }

  it('has no English left on any screen', SLOW, async () => {
    const { merchant } = await chineseShop(gateway);
    const page = await signedIn(merchant);
    const paths = new Set(['/', '/search?q=buyer@example.com', '/buyers?buyer=buyer@example.com']);
    const visits: string[] = [];
    // The loop also goes through the links that it adds.
    for (const path of paths) {
      const route = routeOf(path.split('?')[0]!);
      const earlier = visits.filter((visited) => visited === route).length;
      if (earlier >= (route.includes(':id') ? PAGES_PER_ROUTE : 1)) continue;
      visits.push(route);
      await page.goto(`${gateway.url}/dashboard${path}`);
      await page.locator('main h1').waitFor();
      await expectChinese(page, path);
      if (earlier === 0) {
        await inspect(page, `zh${route.replaceAll(/\W+/g, '-')}`);
        await readDialogs(page, path);
      }
      const links = await page.evaluate<string[]>(
        `[...document.querySelectorAll('a[href^="/dashboard/"]')].map((a) => a.pathname)`,
      );
      for (const link of links) paths.add(link.slice('/dashboard'.length));
    }
    expect([...new Set(visits)].sort()).toEqual(allRoutes().sort());

    await button(page, '正式').click();
    for (const section of ['概览', '支付渠道']) {
      await goTo(page, section);
      await page.getByRole('heading', { name: section, level: 1 }).waitFor();
      await expectChinese(page, `live ${section}`);
    }
    await readDialogs(page, 'live channels');
  });

  it(
    "shows a bundle's parts in order, with dates, money and channels in Chinese",
    SLOW,
    async () => {
      const { merchant, bundle, pool } = await chineseShop(gateway);
      const page = await signedIn(merchant);
      await page.goto(`${gateway.url}/dashboard/payments/${bundle.id}`);
      const parts = page.getByRole('article');
      await parts.nth(2).getByRole('link', { name: /^lic_/ }).waitFor();
      await parts.nth(1).getByRole('link', { name: pool.id }).waitFor();
      expect(await parts.getByRole('heading').allInnerTexts()).toEqual([
        '野外指南.pdf',
        '兑换码',
        '阅读器授权',
      ]);
      expect(await parts.getByText(/^组合第/).allInnerTexts()).toEqual([
        '组合第 1 项',
        '组合第 2 项',
        '组合第 3 项',
      ]);
      expect(await page.title()).toBe('¥55.20 · ItPay');
      expect(await page.locator('time').first().innerText()).toMatch(/^\d+月\d+日 \d\d:\d\d:\d\d$/);
      await see(page, '支付宝');
      await inspect(page, 'zh-bundle');
    },
  );

  it("words the API's errors, and keeps its English where that says more", SLOW, async () => {
    const page = await signedIn(await gateway.merchant());
    await goTo(page, 'API 密钥');
    await button(page, '创建密钥').click();
    await page.getByLabel('备注名').fill('收银台');
    await page.getByLabel('IP 白名单').fill('办公室');
    await submit(page, '创建密钥');
    const alert = page.getByRole('alert');
    expect(await alert.innerText()).toMatch(/^“IP 白名单”填写有误。\n英文原文：/);
    expect(await alert.locator('[lang=en]').innerText()).toContain('ip_whitelist');
    await inspect(page, 'zh-field-error');

    await page.context().setOffline(true);
    await submit(page, '创建密钥');
    await expect.poll(() => alert.first().innerText()).toBe('无法连接到网关，请检查网络。');
  });

  it(
    "starts in the browser's language, remembers a choice, and asks before losing a form",
    SLOW,
    async () => {
      const visitor = await open('de-DE');
      await visitor.goto(`${gateway.url}/dashboard`);
      await see(visitor, 'The Chinese is model-translated.');
      expect(await lang(visitor)).toBe('en');
      await button(visitor, '简体中文').click();
      await see(visitor, '中文由 AI 模型翻译。');
      const nextTab = await visitor.context().newPage();
      await nextTab.goto(`${gateway.url}/dashboard`);
      await nextTab.getByLabel('邮箱或商户号').fill('nobody@example.com');
      await nextTab.getByLabel('密码').fill(PASSWORD);
      await button(nextTab, '登录').click();
      expect(await nextTab.getByRole('alert').innerText()).toBe('账号或密码错误。');
      expect([await lang(nextTab), await nextTab.title()]).toEqual(['zh-CN', '登录 · ItPay']);
      await expectChinese(nextTab, 'sign-in');
      await inspect(nextTab, 'zh-sign-in');

      const page = await signedIn(await gateway.merchant());
      await page.goto(`${gateway.url}/dashboard/services/new`);
      const name = page.locator('[name=name]');
      await name.fill('写了一半');
      await button(page, 'English').click();
      await submit(page, '继续填写');
      expect([await lang(page), await name.inputValue()]).toEqual(['zh-CN', '写了一半']);
      await button(page, 'English').click();
      await submit(page, '放弃并切换');
      await page.getByRole('heading', { name: 'New service' }).waitFor();
      expect(await lang(page)).toBe('en');
      expect(await untranslated(page)).toContain('New service');
    },
  );
});
