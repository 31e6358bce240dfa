import { readFile } from 'node:fs/promises';
import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import { expectAccessible } from './browser.js';
import { numberedKeys, TestPool } from './key-pools.js';
import type { TestMerchant } from './merchant.js';

export const PHONE = { viewport: { width: 375, height: 740 }, hasTouch: true, isMobile: true };

export const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
export const heading = (page: Page, name: string) =>
  page.getByRole('heading', { name, exact: true });
export const problem = (page: Page, text: string) =>
  page.getByRole('alert').filter({ hasText: text });
export const qrCode = (page: Page) => page.getByRole('img', { name: 'QR code' });

/** Waits for the state with that heading, and checks that it is usable. */
export async function expectState(page: Page, name: string, picture = name) {
  await heading(page, name).waitFor();
  await expectAccessible(page);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(
    page.viewportSize()!.width,
  );
  const folder = process.env.TEST_SCREENSHOTS;
  if (folder)
    await page.screenshot({
      path: `${folder}/${picture.replace(/[^\p{L}\p{M}]+/gu, '-')}.png`,
      fullPage: true,
      caret: 'initial',
    });
}

/** As when the buyer returns to the tab, which spares a test the wait for the next poll. */
export async function comeBack(page: Page) {
  await page.evaluate(`document.dispatchEvent(new Event('visibilitychange', { bubbles: true }))`);
}

export async function saved(page: Page, name: string) {
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return readFile(await download.path());
}

export async function putOnSale(merchant: TestMerchant, terms: object = {}) {
  const pricing = { one_time: [{ amount: 699, currency: 'CNY' }] };
  const service = await merchant.ok('POST', '/v1/services', {
    id: merchant.serviceId,
    pricing,
    ...terms,
  });
  return service.payment_link as string;
}

/** The narrowest phone that the pages are made for. */
export const SMALL_PHONE = { ...PHONE, viewport: { width: 360, height: 720 } };

export const paymentIdOf = (page: Page) => /pi_[0-9A-Z]+/.exec(page.url())![0];

/** `expectState` in Chinese, Thai and English, with that heading in each. */
export async function expectInEachLanguage(
  page: Page,
  headings: Record<'zh' | 'th' | 'en', string>,
) {
  for (const code of ['zh', 'th', 'en'] as const) {
    await page.locator('footer select').selectOption(code);
    await expectState(page, headings[code], `${headings.en} ${code}`);
  }
}

/** A pool with that many keys, which all begin with its name. */
export async function poolOf(merchant: TestMerchant, name: string, count: number) {
  const keys = numberedKeys(count, name);
  const { id } = await TestPool.create(merchant, keys);
  return { id, keys, block: { type: 'keys', pool_id: id, name } };
}

export async function fileBlock(merchant: TestMerchant, filename: string, bytes: Uint8Array) {
  const { checksum } = await merchant.upload(bytes, filename);
  return { goods: { type: 'application/pdf', checksum, ttl_seconds: 600 } };
}
