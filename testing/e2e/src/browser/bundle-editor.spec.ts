import { randomBytes } from 'node:crypto';
import type { Locator, Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS } from '../harness/browser.js';
import { button, goTo, inspect, see, submit, useDashboard } from '../harness/dashboard.js';
import { sha256, type TestMerchant, useGateway } from '../harness/index.js';

const field = (within: Page | Locator, label: string) => within.getByLabel(label, { exact: true });
const group = (within: Page | Locator, name: string) =>
  within.getByRole('group', { name, exact: true });
const press = (within: Locator, name: string) =>
  within.getByRole('button', { name, exact: true }).click();
const fileNamed = (name: string) => ({ name, mimeType: 'text/plain', buffer: randomBytes(50) });
const price = (id: string, amount: number, fulfillments?: object[]) => ({
  id,
  label: id,
  amount,
  currency: 'CNY',
  fulfillments,
});
const seats = (max_activations: number) => ({ type: 'license', max_activations });

async function fileBlock(merchant: TestMerchant, filename: string) {
  const { checksum } = await merchant.upload(randomBytes(50), filename);
  return { type: 'signed_url', goods: { type: 'text/plain', checksum, ttl_seconds: 1234 } };
}

describe.runIf(hasTools('the dashboard', BROWSER_TOOLS))('bundles in the dashboard', () => {
  const gateway = useGateway();
  const { signedIn } = useDashboard(gateway);

  async function shop() {
    const { merchant, page } = await signedIn();
    const id = merchant.serviceId;
    const url = `${gateway.url}/dashboard/services/${id}`;
    async function save(name = 'Save') {
      await button(page, name).click();
      await page.waitForURL(url);
    }
    const update = (terms: object) => merchant.ok('POST', '/v1/services', { id, ...terms });
    const read = () => merchant.ok('GET', `/v1/services/${id}`);
    return { merchant, page, url, save, update, read, edit: () => page.goto(`${url}/edit`) };
  }

  it('arranges files chosen at once, and gives one offer more', async () => {
    const { page, edit, save, update, read } = await shop();
    await update({ pricing: { one_time: [price('Basic', 1000), price('Pro', 3000)] } });
    await edit();
    await field(page, 'The buyer gets').selectOption('A file that I upload');
    await field(page, 'File').setInputFiles(Array.from('abcdefghijk', fileNamed));
    await see(page, 'at most 10 parts');
    const [a, b, c] = ['a.txt', 'b.txt', 'c.txt'].map(fileNamed);
    await field(page, 'File').setInputFiles([a, b, c]);
    for (const { name } of [a, b, c]) await see(page, `Uploaded: ${name}`);
    await press(group(page, 'Part 3'), 'Move up');
    await press(group(page, 'Part 1'), 'Remove');

    const pro = group(page, 'Offer 2');
    await field(pro, 'This offer has goods of its own').check();
    await press(pro, 'Add a file, keys or a licence');
    await button(page, 'Save').click();
    await group(pro, 'Part 3').getByText('Choose the file to sell.').waitFor();
    await field(group(pro, 'Part 3'), 'The buyer gets').selectOption('license');
    await field(pro, 'Seats').fill('5000');
    await button(page, 'Save').click();
    await group(pro, 'Part 3')
      .getByText(/^Seats must be/)
      .waitFor();
    await field(pro, 'Seats').fill('5');
    await field(pro, 'Valid for, in days').fill('365');
    await field(page, 'Most units in one purchase (optional)').fill('4');
    await field(page, 'List it on my shop page').uncheck();
    await inspect(page, 'bundle-editor');
    await save();

    const files = [c, b].map(({ name, buffer }) => ({
      goods: { filename: name, checksum: sha256(buffer) },
    }));
    expect(await read()).toMatchObject({
      listed: false,
      max_quantity: 4,
      fulfillment: files[0],
      pricing: {
        one_time: [
          { fulfillments: files },
          { fulfillments: [...files, { ...seats(5), valid_days: 365 }] },
        ],
      },
    });
    await page
      .getByRole('row', { name: /Pro c\.txt b\.txt Licence \(5 seats, 365 days\)/ })
      .waitFor();
    await inspect(page, 'bundle-service');
    await goTo(page, 'Services');
    await see(page, 'Unlisted');
    await goTo(page, 'Goods');
    await press(page.getByRole('row', { name: 'b.txt' }), 'Delete');
    await submit(page, 'Delete');
    await see(page, 'still needed by the service "Reports"');
  });

  it('shows a mistake in a shared block at that block', async () => {
    const { page, edit, update } = await shop();
    const bundle = [seats(1), seats(2)];
    await update({
      fulfillment: seats(1),
      pricing: { one_time: [price('A', 1000, bundle), price('B', 2000, bundle)] },
    });
    await edit();
    for (const name of ['Part 1', 'Part 2']) {
      const part = group(page, name);
      await field(part, 'Seats').fill('5000');
      await button(page, 'Save').click();
      await part.getByText(/^Seats must be/).waitFor();
      expect(await page.getByRole('alert').count()).toBe(1);
      await field(part, 'Seats').fill('5');
    }
  });

  it('keeps what only the API can set, and what another tab has changed', async () => {
    const { merchant, page, edit, save, update, read } = await shop();
    const pool = await merchant.ok('POST', '/v1/key-pools', { name: 'Codes' });
    const goods = { type: 'voucher', ttl_seconds: 600, filename: 'codes.txt' };
    const keys = { type: 'keys', pool_id: pool.id, quantity: 2, goods };
    const item = { product_id: 7, variant_id: 2, name: 'Add-on', custom_fields: { tier: 1 } };
    const dynamic = { goods, callback_url: merchant.receiver.url, items: [item] };
    const before = await update({
      fulfillment: await fileBlock(merchant, 'fallback.txt'),
      pricing: { one_time: [price('A', 1000, [keys, dynamic]), price('B', 2000, [seats(1)])] },
    });
    await edit();
    await see(page, 'Go on delivering “fallback.txt”');
    await save();
    expect(await read()).toEqual({
      ...before,
      revision: before.revision + 1,
      updated_at: expect.any(String),
    });
    await see(page, 'Some ways to pay for this service do not work.');
    await page.getByRole('link', { name: 'Add keys to “Codes”' }).waitFor();
    await page.getByRole('row', { name: /^Add-on/ }).waitFor();
    await inspect(page, 'empty-pool');

    await edit();
    await field(page, 'Seats').fill('3');
    await field(page, 'Most units in one purchase (optional)').fill('2');
    const theirs = await update({
      listed: false,
      pricing: {
        one_time: [price('A', 1500, [keys]), price('B', 2500), price('C', 1, [seats(9)])],
      },
    });
    await button(page, 'Save').click();
    await see(page, 'its goods, prices, and visibility');
    await save('Save only my changes');
    const [a, b, c] = theirs.pricing.one_time;
    expect(await read()).toMatchObject({
      listed: false,
      max_quantity: 2,
      pricing: { one_time: [a, { ...b, fulfillments: [seats(3)] }, c] },
    });
  });

  it('shows a refusal at its own offer after a merge onto reordered prices', async () => {
    const { page, edit, update } = await shop();
    const [a, b] = [price('A', 1000, [seats(1)]), price('B', 2000, [seats(2)])];
    await update({ pricing: { one_time: [a, b] } });
    await edit();
    await field(page, 'Name').fill('Mine');
    await update({ pricing: { one_time: [b, a] } });
    await button(page, 'Save').click();
    await see(page, 'changed elsewhere');
    await field(group(page, 'Offer 1'), 'Seats').fill('5000');
    await button(page, 'Save only my changes').click();
    await group(page, 'Offer 1')
      .getByText(/^Seats must be/)
      .waitFor();
    expect(await page.getByRole('alert').count()).toBe(1);
  });

  it('tells of an import whose dialog was closed, also when it fails', async () => {
    const { merchant, page, edit, update } = await shop();
    const pool = await merchant.ok('POST', '/v1/key-pools', { name: 'Codes' });
    await update({ fulfillment: { type: 'keys', pool_id: pool.id } });
    await edit();
    for (const [end, said] of [
      ['abort', 'It is safe to try again'],
      ['continue', '2 left to sell.'],
    ] as const) {
      const closed = Promise.withResolvers();
      await page.route(/\/keys(\?|$)/, (route) => closed.promise.then(() => route[end]()));
      await button(page, 'Add keys').click();
      const buffer = Buffer.from('AAAA-1111\nBBBB-2222\n');
      await field(page, 'Key file').setInputFiles({ ...fileNamed('keys.txt'), buffer });
      await submit(page, 'Import 2 keys');
      await submit(page, 'Back to the service');
      await page.getByRole('main').getByText('Adding the keys…').waitFor();
      closed.resolve(undefined);
      await see(page, said);
    }
    expect(await page.getByRole('alert').count()).toBe(0);
  });

  it("keeps the menu's end in view on a laptop", async () => {
    const { page } = await signedIn();
    const menu = page.getByRole('navigation');
    expect(await menu.evaluate((one) => one.scrollHeight - one.clientHeight)).toBe(0);
    await page.setViewportSize({ width: 1280, height: 600 });
    for (const name of ['Sign out', '简体中文']) {
      const { y, height } = (await button(page, name).boundingBox())!;
      expect(y + height).toBeLessThan(600);
    }
  });

  it("offers one file of a bundle to one price's buyers", async () => {
    const { merchant, page, url, update } = await shop();
    const [pdf, old, revised] = await Promise.all(
      ['book.pdf', 'old.epub', 'new.epub'].map((name) => fileBlock(merchant, name)),
    );
    const sell = (...blocks: object[]) =>
      update({ pricing: { one_time: [price('A', 1000, blocks), price('B', 2000, blocks)] } });
    const deliveries = async ({ id }: any) =>
      (await merchant.ok('GET', `/v1/deliveries?payment_intent_id=${id}`)).data;
    await sell(pdf, old);
    const payments = [];
    for (const price_id of ['A', 'B']) {
      const link = `/v1/payment-links/${merchant.serviceId}/payments`;
      const payment = await gateway.anonymous.ok('POST', link, { price_id });
      await merchant.ok('POST', `/v1/sandbox/payment-intents/${payment.id}/pay`);
      await expect.poll(() => deliveries(payment)).toHaveLength(2);
      payments.push(payment);
    }
    await sell(pdf, revised);
    await page.goto(url);
    await button(page, 'Offer to earlier buyers').click();
    await field(page, 'File').selectOption('new.epub');
    await field(page, 'To the buyers of').selectOption('B');
    await see(page, 'Offer “new.epub” to earlier buyers');
    await inspect(page, 'bundle-edition');
    await submit(page, 'Offer it');
    await page.getByRole('row', { name: /new\.epub.*Completed.*1 offered/ }).waitFor();
    const [ofA, ofB] = await Promise.all(payments.map(deliveries));
    expect([ofA.length, ofB.length]).toEqual([2, 3]);
    expect(ofB.map(({ goods }) => goods.checksum)).toContain(revised.goods.checksum);
  });

  it('has a guide that keeps its answer, and can be left and taken up again', async () => {
    const { page } = await signedIn();
    for (const [answer, action, source] of [
      ['Software licences', 'Publish a licence', 'license'],
      ['Something that my server delivers', 'Publish a service', 'none'],
    ]) {
      await page.getByRole('radio', { name: answer }).check();
      await page.reload();
      await page.getByRole('link', { name: action }).click();
      expect(await field(page, 'The buyer gets').inputValue()).toBe(source);
      await goTo(page, 'Overview');
    }
    await button(page, 'Hide the guide').click();
    await page.reload();
    await button(page, 'Show the guide to a first sale').click();
    expect(await page.getByRole('radio', { name: 'my server delivers' }).isChecked()).toBe(true);
  });
});
