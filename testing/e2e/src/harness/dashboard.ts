import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import { expectAccessible, useBrowser } from './browser.js';
import type { TestGateway } from './gateway.js';

export const PASSWORD = 'a long enough password';
export const SIZES = { desktop: { width: 1280, height: 800 }, phone: { width: 375, height: 740 } };

export const button = (page: Page, name: string | RegExp) =>
  page.getByRole('button', { name, exact: true });
export const goTo = (page: Page, name: string) =>
  page.getByRole('navigation').getByRole('link', { name }).click();
export const see = (page: Page, text: string | RegExp) => page.getByText(text).first().waitFor();

export async function submit(page: Page, name: string) {
  await page.getByRole('dialog').getByRole('button', { name, exact: true }).click();
}

export async function save(page: Page, name: string) {
  const [saved] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return readFileSync(await saved.path());
}

/** At both widths, nothing is cut off or beyond a screen reader. `TEST_SCREENSHOTS` names a folder for pictures. */
export async function inspect(page: Page, name: string) {
  await expect.poll(() => page.locator('.loading').count()).toBe(0);
  for (const [device, size] of Object.entries(SIZES).reverse()) {
    await page.setViewportSize(size);
    expect(
      await page.evaluate('document.documentElement.scrollWidth'),
      `${name} on a ${device}`,
    ).toBeLessThanOrEqual(size.width);
    const folder = process.env.TEST_SCREENSHOTS;
    if (folder)
      await page.screenshot({
        path: join(folder, `${name}-${device}.png`),
        fullPage: true,
        caret: 'initial',
      });
  }
  await expectAccessible(page);
  expect(await page.locator('img[src=x]').count()).toBe(0);
}

export function useDashboard(gateway: TestGateway) {
  const openPage = useBrowser();

  async function setPassword(link: string, email: string) {
    const page = await openPage({ viewport: SIZES.desktop, locale: 'en-US', timezoneId: 'UTC' });
    await page.goto(link);
    await page.getByLabel('E-mail address').fill(email);
    await page.getByLabel('Password').fill(PASSWORD);
    await button(page, 'Set password').click();
    await page.getByRole('heading', { name: 'Overview' }).waitFor();
    return page;
  }

  async function signedIn() {
    const merchant = await gateway.merchant();
    const { url } = await gateway.admin.ok(
      'POST',
      `/v1/admin/merchants/${merchant.account.id}/sign-in-link`,
    );
    return { merchant, page: await setPassword(url, `${merchant.account.id}@example.com`) };
  }

  return { openPage, setPassword, signedIn };
}
