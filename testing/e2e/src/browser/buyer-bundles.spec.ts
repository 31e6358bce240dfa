import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { generateRecipientKeys } from '#libs/sdk';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS, useBrowser } from '../harness/browser.js';
import {
  button,
  comeBack,
  expectInEachLanguage,
  expectState,
  fileBlock,
  heading,
  poolOf,
  putOnSale,
  saved,
  SMALL_PHONE,
} from '../harness/buyer.js';
import { sha256, useGateway } from '../harness/index.js';
import type { TestMerchant } from '../harness/merchant.js';
import { findPurchases } from '../harness/purchases.js';

const [PDF, EPUB] = [randomBytes(2000), randomBytes(3000)];
const EMAIL = 'reader@example.com';
const LICENSE = { type: 'license', name: 'Editor', max_activations: 3 };

const part = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
const partNames = (page: Page) =>
  page.getByRole('region').evaluateAll((all) => all.map((one) => one.getAttribute('aria-label')));

async function savedFrom(page: Page, name: string, action: string) {
  const download = page.waitForEvent('download');
  await part(page, name).getByRole('button', { name: action, exact: true }).click();
  return readFile(await (await download).path());
}

describe.runIf(hasTools('a bundle', BROWSER_TOOLS))('a bundle', () => {
  const gateway = useGateway();
  const openPage = useBrowser();

  async function buy(merchant: TestMerchant, fulfillments: object[], order: object = {}) {
    const one_time = [{ id: 'all', amount: 1000, currency: 'CNY', fulfillments }];
    await putOnSale(merchant, { pricing: { one_time } });
    const fields = { amount: undefined, price_id: 'all', payer: { email: EMAIL }, ...order };
    const payment = await merchant.paidPayment(fields);
    const list = async () =>
      (await merchant.ok('GET', `/v1/payment-intents/${payment.id}/deliveries`)).data.toSorted(
        (a, b) => a.fulfillment_index - b.fulfillment_index,
      );
    await expect
      .poll(async () => (await list()).filter(({ status }) => /ready|delivered/.test(status)))
      .toHaveLength(fulfillments.length);
    return { payment, deliveries: await list() };
  }

  it("holds each part's place in the blocks' order, and keeps the others when one goes", async () => {
    const merchant = await gateway.merchant();
    const { payment, deliveries } = await buy(merchant, [
      await fileBlock(merchant, 'book.pdf', PDF),
      await fileBlock(merchant, 'book.epub', EPUB),
      (await poolOf(merchant, 'Steam', 3)).block,
      LICENSE,
    ]);
    const names = ['book.pdf', 'book.epub', 'Steam', 'Editor'];
    const page = await openPage(SMALL_PHONE);
    // As while the consumer has made only some of them.
    await page.route('**/deliveries?*', async (route) => {
      const json = await (await route.fetch()).json();
      const data = json.data.filter(({ fulfillment_index }) => fulfillment_index % 2 === 1);
      await route.fulfill({ json: { ...json, data } });
    });
    await page.goto(payment.checkout_url);
    await part(page, 'Editor')
      .getByRole('group')
      .getByText(/0 of 3/)
      .waitFor();
    expect(await page.locator('.card:has(.ordinal) h2').allInnerTexts()).toEqual([
      'Preparing your order',
      'Your file is ready',
      'Preparing your order',
      'Your licence is ready',
    ]);
    await page.unrouteAll({ behavior: 'wait' });
    await expect.poll(() => partNames(page)).toEqual(names);
    await expectInEachLanguage(page, {
      en: 'Your key is ready',
      zh: '您的卡密已就绪',
      th: 'คีย์ของคุณพร้อมแล้ว',
    });

    for (const { id } of [deliveries[0], deliveries[2]])
      await merchant.ok('POST', `/v1/deliveries/${id}/revoke`, {});
    await part(page, 'Steam').getByText('The seller has withdrawn').waitFor();
    await part(page, 'Steam').getByText('Steam', { exact: true }).waitFor();
    expect(sha256(await savedFrom(page, 'book.epub', 'Download'))).toBe(sha256(EPUB));
    await merchant.ok('POST', `/v1/deliveries/${deliveries[1].id}/reissue`, {});
    await part(page, 'book.epub').getByText('New link', { exact: true }).waitFor();
    expect(await partNames(page)).toEqual(names);

    await page.goto(`${gateway.url}/purchases#${await findPurchases(merchant, EMAIL)}`);
    await page.getByRole('button', { expanded: false }).click();
    await expect.poll(() => partNames(page)).toEqual(names);
    await part(page, 'Editor')
      .getByText(/0 of 3/)
      .waitFor();
    await expectState(page, 'Your purchases');
  });

  it('makes a hundred keys easy to take, and shows a replaced one as replaced', async () => {
    const merchant = await gateway.merchant();
    const pool = await poolOf(merchant, 'A-KEY-LONG-ENOUGH-FOR-A-LIST-TO-LEAVE-IT-OUT', 101);
    const { payment } = await buy(merchant, [{ ...pool.block, name: 'Steam' }], { quantity: 100 });
    const permissions = ['clipboard-read', 'clipboard-write'];
    const page = await openPage({ ...SMALL_PHONE, permissions });
    await page.goto(payment.checkout_url);
    await button(page, 'Copy all 100').click();
    await button(page, 'Copied').waitFor();
    const keys = (await page.evaluate<string>('navigator.clipboard.readText()')).split('\n');
    expect(new Set(keys).size).toBe(100);
    expect(pool.keys).toEqual(expect.arrayContaining(keys));
    expect(String(await saved(page, 'Save as a text file'))).toBe(`${keys.join('\n')}\n`);
    await expectState(page, 'Your keys are ready');
    await button(page, 'Show 95 more').click();
    expect(await page.locator('.key code').allInnerTexts()).toEqual(keys);

    await merchant.ok('POST', `/v1/key-pools/${pool.id}/keys/replace`, { key: keys[1] });
    await comeBack(page);
    const spare = pool.keys.find((key) => !keys.includes(key))!;
    await page.getByText(spare, { exact: true }).waitFor();
    expect((await page.locator('.key code').allInnerTexts()).toSorted()).toEqual(
      keys.with(1, spare).toSorted(),
    );
    const marked = page.getByRole('listitem').filter({ hasText: 'replaced an earlier key' });
    expect(await marked.locator('code').allInnerTexts()).toEqual([spare]);
  });

  it("opens files that were encrypted to the buyer's key, which it asks for once", async () => {
    const merchant = await gateway.merchant();
    const { publicKey, privateKey } = generateRecipientKeys();
    const files = { 'book.pdf': PDF, 'book.epub': EPUB };
    const blocks = [];
    for (const [name, bytes] of Object.entries(files))
      blocks.push(await fileBlock(merchant, name, bytes));
    const { payment } = await buy(merchant, blocks, { encryption: { public_key: publicKey } });
    const page = await openPage(SMALL_PHONE);
    await page.goto(payment.checkout_url);
    await part(page, 'book.pdf').getByLabel('Your private key', { exact: true }).fill(privateKey);
    for (const [name, bytes] of Object.entries(files)) {
      expect(sha256(await savedFrom(page, name, 'Download and decrypt'))).toBe(sha256(bytes));
      expect(await page.getByLabel('Your private key', { exact: true }).count()).toBe(0);
    }
  });

  it('names a part on its own page and leads to the rest, with scripts or without', async () => {
    const merchant = await gateway.merchant();
    const blocks = [await fileBlock(merchant, 'book.pdf', PDF), LICENSE];
    const { deliveries } = await buy(merchant, blocks, { quantity: 2 });
    const { access, items } = await merchant.delivery(deliveries[1].id);
    const page = await openPage(SMALL_PHONE);
    await page.goto(access.page_url);
    await expect.poll(() => page.getByText(/0 of 3/).count()).toBe(2);
    await page.getByText('one of the 2 parts').waitFor();
    await expectState(page, 'Your licences are ready');

    const plain = await openPage({ ...SMALL_PHONE, javaScriptEnabled: false });
    await plain.goto(access.page_url);
    await heading(plain, 'Your licences are ready').waitFor();
    await plain.getByText('Editor × 2').waitFor();
    await plain.getByText('one of the 2 parts').waitFor();
    await plain.getByRole('link', { name: 'Find my purchases' }).waitFor();
    expect(String(await saved(plain, 'Save as a text file'))).toBe(
      `${items[0].deliverables.join('\n')}\n`,
    );
  });

  it('shows hidden keys and licences again with one tap, more often than new links are allowed', async () => {
    const merchant = await gateway.merchant();
    const pool = await poolOf(merchant, 'Steam', 2);
    const { payment, deliveries } = await buy(merchant, [pool.block, LICENSE]);
    await merchant.ok('POST', '/v1/services', { id: merchant.serviceId, reissues: 1 });
    const [bad, license] = deliveries.map(({ items }) => items[0].deliverables[0]);
    const { replaced_by } = await merchant.ok('POST', `/v1/key-pools/${pool.id}/keys/replace`, {
      key: bad,
    });
    const page = await openPage(SMALL_PHONE);
    for (const months of [1, 2]) {
      await page.goto('about:blank');
      await gateway.stop();
      await gateway.start({ clockShiftMs: months * 30 * 86_400_000 });
      if (months === 1) await page.goto(gateway.relocate(payment.checkout_url));
      else {
        await page.goto(`${gateway.url}/purchases#${await findPurchases(merchant, EMAIL)}`);
        await page.getByRole('button', { expanded: false }).click();
      }
      await expect.poll(() => heading(page, 'Hidden for safety').count()).toBe(2);
      if (months === 1) await expectState(page, 'Reports', 'Hidden keys');
      await button(page, 'Show again').first().dblclick();
      await expect
        .poll(() => page.locator('.key code').allInnerTexts())
        .toEqual([replaced_by, license]);
      await part(page, 'Editor').getByText('Shown on this page until').waitFor();
      await part(page, 'Steam').getByText('replaced an earlier key').waitFor();
    }
  });
});
