import { randomBytes } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS, expectAccessible, useBrowser } from '../harness/browser.js';
import { EmbeddedInstallation } from '../harness/embedded-installation.js';
import { download, outcome, sha256, useGateway } from '../harness/index.js';
import { newSubscriptionRequest } from '../harness/samples.js';

const SLOW = { timeout: 180_000 };

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const field = (page: Page, label: string) => page.getByLabel(label, { exact: true }).first();
const see = (page: Page, text: string) => page.getByText(text).first().waitFor();
const choose = (page: Page, name: string, buffer: Buffer) =>
  field(page, 'File').setInputFiles({ name, mimeType: 'application/pdf', buffer });

describe.runIf(hasTools('the service editor', BROWSER_TOOLS))('the service editor', () => {
  const installation = new EmbeddedInstallation();
  const gateway = useGateway({}, installation);
  const openPage = useBrowser();

  async function shop() {
    const merchant = await gateway.merchant();
    const { serviceId: id, account } = merchant;
    const file = randomBytes(1234);
    await merchant.upload(file, 'old.pdf');
    const before = await merchant.ok('POST', '/v1/services', {
      id,
      accepted_channels: ['wechat', 'alipay'],
      pricing: { one_time: [1000, 50_000].map((amount) => ({ amount, currency: 'CNY' })) },
      fulfillment: {
        goods: { type: 'application/pdf', checksum: sha256(file), ttl_seconds: 3600 },
      },
    });
    const link = await gateway.admin.ok('POST', `/v1/admin/merchants/${account.id}/sign-in-link`);
    const page = await openPage({ locale: 'en-US' });
    await page.goto(link.url);
    await page.getByLabel('E-mail address').fill(`${account.id}@example.com`);
    await page.getByLabel('Password').fill('a long enough password');
    await button(page, 'Set password').click();
    await page.getByRole('heading', { name: 'Overview' }).waitFor();
    const url = `${gateway.url}/dashboard/services/${id}`;
    async function edit(tab = page) {
      await tab.goto(`${url}/edit`);
      await field(tab, 'Name').waitFor();
      return tab;
    }
    async function save(tab: Page, name = 'Save') {
      await button(tab, name).click();
      await tab.waitForURL(url);
    }
    const read = () => merchant.ok('GET', `/v1/services/${id}`);
    return { merchant, file, before, page, url, edit, save, read };
  }

  it("undoes no other tab's changes, and loses no typing", SLOW, async () => {
    const { before, page, edit, save, read } = await shop();
    const [first, second] = [await edit(), await edit(await page.context().newPage())];
    const edition = randomBytes(100);
    await first.bringToFront();
    await choose(first, 'new.pdf', edition);
    await see(first, 'Uploaded: new.pdf');
    await button(first, 'Remove').first().click();
    await field(first, 'Price').fill('600');
    await field(first, 'Label (optional)').fill('Large');
    await save(first);
    const theirs = await read();

    await second.bringToFront();
    await field(second, 'Description (optional)').fill('Typed with care');
    await button(second, 'Save').click();
    await second.getByRole('alert').or(second.getByText('Payment link')).first().waitFor();
    expect(await read()).toEqual(theirs);
    await see(second, 'changed elsewhere after you opened it: its goods and prices.');
    expect(await field(second, 'Description (optional)').inputValue()).toBe('Typed with care');
    await expectAccessible(second);

    await save(second, 'Save only my changes');
    expect(await read()).toMatchObject({
      description: 'Typed with care',
      accepted_channels: ['wechat', 'alipay'],
      pricing: { one_time: [{ id: before.pricing.one_time[1].id, amount: 60_000 }] },
      fulfillment: { goods: { checksum: sha256(edition) } },
    });
  });

  it(
    'says what a save would replace, and can start over from the other version',
    SLOW,
    async () => {
      const { merchant, before, edit, save, read } = await shop();
      const page = await edit();
      await field(page, 'Name').fill('Mine');
      await merchant.ok('POST', '/v1/services', { id: before.id, name: 'Theirs' });
      await button(page, 'Save').click();
      await see(page, 'Your changes would replace the new name.');
      await button(page, 'Discard my changes').click();
      expect(await field(page, 'Name').inputValue()).toBe('Theirs');
      await save(page);
      expect(await read()).toMatchObject({ name: 'Theirs', pricing: before.pricing });
    },
  );

  it('saves nothing while the chosen file has not arrived', SLOW, async () => {
    const { before, edit, save, read } = await shop();
    const page = await edit();
    const cut = Promise.withResolvers();
    await page.route('**/v1/goods?*', (route) => cut.promise.then(() => route.abort()));
    await choose(page, 'new.pdf', randomBytes(100));
    await field(page, 'Price').fill('20');
    await button(page, 'Save').click();
    await see(page, 'still being uploaded');

    cut.resolve(undefined);
    await see(page, 'cannot be reached');
    await button(page, 'Save').click();
    await page
      .getByText(/has not been uploaded|Payment link/)
      .first()
      .waitFor();
    expect(await read()).toEqual(before);

    await button(page, 'Keep old.pdf').click();
    await save(page);
    expect(await read()).toMatchObject({
      fulfillment: before.fulfillment,
      revision: before.revision + 1,
    });
  });

  it(
    'shows why sales are paused while the file is lost, until it is uploaded again',
    SLOW,
    async () => {
      const { merchant, file, page, url } = await shop();
      const link = `/v1/payment-links/${merchant.serviceId}`;
      const buy = async () => outcome(await gateway.anonymous.call('POST', `${link}/payments`, {}));
      const { id } = await merchant.paidPayment();
      const deliveries = async () =>
        (await merchant.ok('GET', `/v1/deliveries?payment_intent_id=${id}`)).data;
      await expect.poll(deliveries).toMatchObject([{ status: 'ready' }]);
      for (const { key, read } of await installation.blobs()) {
        if (file.equals(await read())) await rm(join(installation.dataDir, 'blobs', key));
      }
      await download((await deliveries())[0].access.url);

      expect(await buy()).toBe('503 goods_unavailable');
      expect(await gateway.anonymous.ok('GET', link)).toMatchObject({
        status: 'paused',
        pause_reason: 'goods_unavailable',
      });
      await page.goto(url);
      await see(page, 'Nobody can pay for this service.');
      await see(page, 'the stored file is damaged');
      await expectAccessible(page);

      await merchant.upload(file);
      expect(await buy()).toBe('201');
    },
  );

  it(
    'shows what was charged, and can refund a period without ending the subscription',
    SLOW,
    async () => {
      const { merchant, page } = await shop();
      const request = await newSubscriptionRequest(merchant);
      const { id, first_payment } = await merchant.ok('POST', '/v1/subscriptions', request);
      await merchant.ok('POST', `/v1/sandbox/payment-intents/${first_payment.id}/pay`);
      await page.goto(`${gateway.url}/dashboard/payments/${first_payment.id}`);
      await see(page, '70.55, at a rate of 7.06215');
      await button(page, 'Refund').click();
      await page.getByLabel('Keep the subscription').check();
      await page.getByRole('dialog').getByRole('button', { name: 'Refund', exact: true }).click();
      await expect
        .poll(() => merchant.ok('GET', `/v1/payment-intents/${first_payment.id}`))
        .toMatchObject({ amount_refunded: 999 });
      expect((await merchant.ok('GET', `/v1/subscriptions/${id}`)).status).toBe('active');
    },
  );
});
