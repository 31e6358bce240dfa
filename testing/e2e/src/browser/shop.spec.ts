import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS, useBrowser } from '../harness/browser.js';
import { button, goTo, inspect, see, SIZES, useDashboard } from '../harness/dashboard.js';
import { newImage, png } from '../harness/images.js';
import { download, useGateway } from '../harness/index.js';
import { costing, HOSTILE, newShop, listService, soldOutTerms } from '../harness/shop.js';

const gateway = useGateway();
const openPage = useBrowser();
const { signedIn } = useDashboard(gateway);

const loadedImages = (page: Page) =>
  page.evaluate<number>('[...document.images].filter((image) => image.naturalWidth > 0).length');

/** A camera's JPEG of 4,000 × 3,000 pixels, to be turned upright, with a place in its Exif data. */
async function phonePhoto(page: Page) {
  const url = await page.evaluate<string>(`{
    const canvas = Object.assign(document.createElement('canvas'), { width: 4000, height: 3000 });
    canvas.getContext('2d').fillRect(0, 0, 4000, 3000);
    canvas.toDataURL('image/jpeg');
  }`);
  const jpeg = Buffer.from(url.split(',')[1]!, 'base64');
  const turned = Buffer.from(
    '4578696600004d4d002a00000008000101120003000000010006000000000000',
    'hex',
  );
  const exif = Buffer.concat([turned, Buffer.from('Chiang Mai')]);
  const segment = Buffer.from([0xff, 0xe1, 0, exif.length + 2]);
  return Buffer.concat([jpeg.subarray(0, 2), segment, exif, jpeg.subarray(2)]);
}

describe.runIf(hasTools('the shop', BROWSER_TOOLS))('the shop', () => {
  it('leads a buyer to a payment link, in their language', async () => {
    const { path, test, live } = await newShop(gateway);
    const image = async (...size: [number, number, number]) =>
      (await newImage(test, png(...size))).id;
    await live.ok('PUT', '/v1/merchant/support', {
      email: 'help@fern.example',
      phone: '+66 2 123 4567',
    });
    await test.ok('PUT', '/v1/merchant/shop', {
      description: 'Field guides and maps of the north.\nDrawn by hand since 2009.',
      logo_id: await image(64, 64, 3),
    });
    await listService(test, HOSTILE, { description: 'W'.repeat(400) });
    await listService(test, '泰北徒步地图', { description: '四十张地图，可离线使用。' });
    await listService(test, 'Route planner', {
      ...(await soldOutTerms(test)),
      cover_id: await image(300, 200, 2),
    });
    await listService(test, 'Birds of Doi Inthanon', {
      ...costing(1200, 1900),
      description:
        'Three hundred species, with their calls, their seasons and where to look. PDF and EPUB.',
      cover_id: await image(200, 300, 1),
    });

    const page = await openPage({ viewport: SIZES.phone, locale: 'en-US' });
    await page.goto(gateway.url + path);
    await see(page, 'This is a test shop');
    await expect.poll(() => loadedImages(page)).toBe(5);
    await inspect(page, 'shop');
    await page.emulateMedia({ colorScheme: 'dark' });
    await page.getByRole('link', { name: '中文' }).click();
    await see(page, 'US$12.00 起');
    await inspect(page, 'shop-dark');
    await page.goto(gateway.url + path);
    await see(page, 'US$12.00 起');

    await page.getByRole('listitem').filter({ hasText: 'Birds' }).click();
    await page.waitForURL(/\/pay\//);
    await page.getByRole('heading', { name: 'Birds of Doi Inthanon' }).waitFor();
    expect(await page.locator('html').getAttribute('lang')).toMatch(/^zh/);
  });

  it('can be read when it is empty, paged or missing', async () => {
    const { path, live } = await newShop(gateway);
    const page = await openPage({ locale: 'en-US' });
    await page.goto(gateway.url + path);
    await inspect(page, 'shop-empty');
    for (let n = 1; n <= 25; n++) await listService(live, `Map ${n}`);
    await page.reload();
    await page.getByRole('link', { name: 'Next' }).click();
    await see(page, 'Page 2 of 2');
    await inspect(page, 'shop-paged');
    await page.goto(`${gateway.url}/shop/nobody`);
    await see(page, 'There is no shop at this address');
    await inspect(page, 'shop-missing');
  });

  it("is set up in the dashboard, with a phone's photo as its logo", async () => {
    const { merchant, page } = await signedIn();
    await goTo(page, 'Shop');
    const choose = (buffer: Buffer) =>
      page
        .getByLabel('Logo', { exact: true })
        .setInputFiles({ name: 'photo.jpg', mimeType: 'image/jpeg', buffer });
    await choose(Buffer.from('Not a picture'));
    await see(page, 'cannot be read as a picture');
    await choose(await phonePhoto(page));
    await button(page, 'Remove the picture').waitFor();
    await page.getByLabel('Description').fill('Maps of the north');
    await button(page, 'Save').click();
    await see(page, 'Saved');
    await inspect(page, 'dashboard-shop');

    const { logo_id, logo_url } = await merchant.ok('GET', '/v1/merchant/shop');
    expect(await merchant.ok('GET', `/v1/images/${logo_id}`)).toMatchObject({
      content_type: 'image/jpeg',
      width: 900,
      height: 1200,
    });
    expect((await download(logo_url)).bytes.includes('Chiang Mai')).toBe(false);
    const [shop] = await Promise.all([
      page.context().waitForEvent('page'),
      page.getByRole('link', { name: 'Open the shop' }).click(),
    ]);
    await see(shop, 'Maps of the north');
    await shop.close();

    await button(page, /^Live/).click();
    await goTo(page, 'Shop');
    await button(page, 'Copy from test mode').click();
    await button(page, 'Remove the picture').waitFor();
    await button(page, 'Save').click();
    await see(page, 'Saved');
    const live = { authorization: `Bearer ${merchant.account.live.api_key}` };
    expect(await merchant.ok('GET', '/v1/merchant/shop', undefined, live)).toMatchObject({
      description: 'Maps of the north',
      logo_id: expect.stringMatching(/^img_/),
    });
  });
});
