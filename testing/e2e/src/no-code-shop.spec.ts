import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import type { Page } from 'playwright-core';
import { PNG } from 'pngjs';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS } from './harness/browser.js';
import { expectState, PHONE } from './harness/buyer.js';
import { button, goTo, inspect, see, submit, useDashboard } from './harness/dashboard.js';
import { outcome, sha256, useGateway } from './harness/index.js';

/** Written by openpyxl: the columns No., Key and Supplier, with the first key in two rows. */
const WORKBOOK = fileURLToPath(new URL('fixtures/game-keys.xlsx', import.meta.url));
const KEYS = ['0012345678901234567890', '0098765432109876543210', '0055555555555555555555'];
const BOOK = [
  { name: 'birds.pdf', mimeType: 'application/pdf', buffer: randomBytes(200_000) },
  { name: 'birds.epub', mimeType: 'application/epub+zip', buffer: randomBytes(100_000) },
];
const COVER = {
  name: 'cover.png',
  mimeType: 'image/png',
  buffer: PNG.sync.write({ width: 60, height: 40, data: Buffer.alloc(9600, '3f45d6ff', 'hex') }),
};

const field = (page: Page, label: string) => page.getByLabel(label, { exact: true });
const link = (page: Page, name: string) => page.getByRole('link', { name, exact: true });

/** Answers the guide's question, and fills in what every service needs. */
async function start(page: Page, answer: string, action: string, name: string, price: string) {
  await goTo(page, 'Overview');
  await page.getByRole('radio', { name: answer }).check();
  await link(page, action).click();
  await field(page, 'Name').fill(name);
  await field(page, 'Price').fill(price);
}

async function publish(page: Page, name: string) {
  await button(page, 'Publish').click();
  await page.getByRole('heading', { name }).waitFor();
}

async function sellBook(page: Page) {
  await start(page, 'Files', 'Publish a file', 'Birds of the north', '30');
  await field(page, 'File').setInputFiles(BOOK);
  await field(page, 'Cover picture (optional)').setInputFiles(COVER);
  for (const { name } of BOOK) await see(page, `Uploaded: ${name}`);
  await page.locator('.image-field img').waitFor();
  await publish(page, 'Birds of the north');
  await inspect(page, 'no-code-book');
}

async function sellKeys(page: Page) {
  await start(page, 'Keys that I already have', 'Publish my keys', 'Game key', '50');
  await button(page, 'Publish').click();
  await see(page, 'Choose a pool, or make a new one.');
  await button(page, 'New pool').click();
  await field(page, "Pool's name").fill('Game keys');
  await submit(page, 'Make the pool');
  await field(page, 'Key file').setInputFiles(WORKBOOK);
  await see(page, '3 keys will be added.');
  await inspect(page, 'no-code-import');
  await submit(page, 'Import 3 keys');
  await see(page, 'Added 3 keys.');
  await submit(page, 'Back to the service');
  await see(page, '3 left to sell.');
  expect(await page.getByRole('alert').count()).toBe(0);
  await inspect(page, 'no-code-keys');
  await publish(page, 'Game key');
}

async function sellLicence(page: Page) {
  await start(page, 'Software licences', 'Publish a licence', 'Photo editor', '200');
  await field(page, 'Seats').fill('3');
  await publish(page, 'Photo editor');
}

async function makeCoupon(page: Page) {
  await goTo(page, 'Coupons');
  await button(page, 'Create coupon').first().click();
  await field(page, 'Code').fill('LAUNCH');
  await field(page, 'Percentage').fill('20');
  await submit(page, 'Create coupon');
  await see(page, '20% off');
}

async function buy(page: Page, shopUrl: string, name: string, total: string) {
  await page.goto(shopUrl);
  await page.getByRole('listitem').filter({ hasText: name }).click();
  await field(page, 'Coupon (optional)').fill('launch');
  await button(page, 'Apply').click();
  await button(page, `Pay ${total}`).click();
  await button(page, 'Simulate payment').click();
}

describe.runIf(hasTools('a shop with no code', BROWSER_TOOLS))('a shop with no code', () => {
  const gateway = useGateway();
  const { setPassword, openPage } = useDashboard(gateway);

  it('sells a book in two formats, keys from a spreadsheet and a licence, with a coupon', async () => {
    const { id } = await gateway.admin.ok('POST', '/v1/merchants', { name: 'Northern Press' });
    const { url } = await gateway.admin.ok('POST', `/v1/admin/merchants/${id}/sign-in-link`);
    const page = await setPassword(url, `${id}@example.com`);
    await sellBook(page);
    await sellKeys(page);
    await sellLicence(page);
    const shopUrl = (await link(page, 'Open my shop').getAttribute('href'))!;
    await makeCoupon(page);

    const buyer = await openPage(PHONE);
    await buyer.goto(shopUrl);
    await expectState(buyer, 'Northern Press');
    await expect
      .poll(() => buyer.evaluate('document.querySelector("li img").naturalWidth'))
      .toBe(60);

    await buy(buyer, shopUrl, 'Birds of the north', 'CN¥24.00');
    for (const { name, buffer } of BOOK) {
      const part = buyer.getByRole('region', { name, exact: true });
      const [saved] = await Promise.all([
        buyer.waitForEvent('download'),
        part.getByRole('button', { name: 'Download', exact: true }).click(),
      ]);
      expect(saved.suggestedFilename()).toBe(name);
      expect(sha256(await readFile(await saved.path()))).toBe(sha256(buffer));
    }

    await buy(buyer, shopUrl, 'Game key', 'CN¥40.00');
    await expectState(buyer, 'Your key is ready');
    expect(KEYS).toContain(await buyer.locator('.key code').innerText());

    await buy(buyer, shopUrl, 'Photo editor', 'CN¥160.00');
    await expectState(buyer, 'Your licence is ready');
    const key = await buyer.locator('.key code').innerText();
    const outcomes = [];
    for (const instance of ['Desk', 'Laptop', 'Tablet', 'Phone']) {
      const reply = await gateway.anonymous.call('POST', '/v1/licenses/activate', {
        key,
        instance,
      });
      outcomes.push(outcome(reply));
    }
    expect(outcomes).toEqual(['200', '200', '200', '409 activation_limit']);

    await goTo(page, 'Overview');
    await page.locator('.figure', { hasText: 'CN¥224.00' }).waitFor();
    expect(await link(page, 'Open my shop').getAttribute('href')).toBe(shopUrl);
    await inspect(page, 'no-code-overview');
    await button(page, 'Close the guide').click();
    await goTo(page, 'Services');
    await link(page, 'Game key').click();
    await see(page, '2 left');
  });
});
