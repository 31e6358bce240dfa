import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS, useBrowser } from '../harness/browser.js';
import {
  button,
  expectState,
  heading,
  paymentIdOf,
  PHONE,
  problem,
  putOnSale,
  saved,
} from '../harness/buyer.js';
import { EmbeddedInstallation } from '../harness/embedded-installation.js';
import { download, outcome, sha256, type TestMerchant, useGateway } from '../harness/index.js';
import { licenceSeller } from '../harness/licence-seller.js';
import { liveSeller, useSimulators } from '../harness/live-channels.js';
import { linkIn, useSmtpServer } from '../harness/smtp-server.js';
import { eventTypesOf } from '../harness/stored.js';

const FILE = randomBytes(20_000);
const SUPPORT = {
  email: 'help@shop.example',
  url: 'https://shop.example/help',
  phone: '+66 2 123 4567',
};
const DAY_MS = 86_400_000;

const { simulators, env } = await useSimulators();
const smtp = await useSmtpServer();

const link = (page: Page, name: string) => page.getByRole('link', { name, exact: true });
const emailField = (page: Page) => page.getByRole('textbox', { name: 'E-mail' });
const showButtons = (page: Page) => page.getByRole('button', { expanded: false });

async function sellFile(merchant: TestMerchant, terms: object = {}, bytes = FILE) {
  const { checksum } = await merchant.upload(bytes, 'guide.pdf');
  const goods = { type: 'application/pdf', checksum, ttl_seconds: 600 };
  return putOnSale(merchant, { fulfillment: { goods }, ...terms });
}

describe.runIf(hasTools('after the sale', BROWSER_TOOLS))('after the sale', () => {
  const installation = new EmbeddedInstallation();
  const gateway = useGateway({ ...env, ...smtp.env }, installation);
  const openPage = useBrowser();

  async function visit(url: string, options: Parameters<typeof openPage>[0] = {}) {
    const page = await openPage({ ...PHONE, ...options });
    await page.goto(url);
    return page;
  }

  async function sandboxLinkTo(merchant: TestMerchant, email: string) {
    await gateway.anonymous.ok('POST', '/v1/purchases/find', {
      service_id: merchant.serviceId,
      email,
    });
    const find = async () =>
      (await merchant.ok('GET', '/v1/sandbox/mail')).data.find(({ text }) =>
        text.includes('/purchases#'),
      );
    await expect.poll(find).toBeDefined();
    return linkIn(await find());
  }

  it('gives the file again to a buyer who has lost everything but their address', async () => {
    const shop = await liveSeller(gateway, 'alipay', simulators.alipay);
    await shop.merchant.setSupport(SUPPORT);
    const url = await sellFile(shop.merchant, { collect_email: 'required' });
    const first = await visit(url);
    await button(first, 'Pay CN¥6.99').click();
    await problem(first, 'Enter your e-mail address').waitFor();
    await expectState(first, 'Need help?');
    await emailField(first).fill('Mali@buyer.example');
    await button(first, 'Pay CN¥6.99').click();
    await first.getByText('Your receipt goes to M•••@buyer.example.').waitFor();
    const order = paymentIdOf(first).slice('pi_'.length);
    simulators.alipay.pay(order);
    await shop.notify(order);
    await first.getByText('Available until').waitFor();
    expect(sha256(await saved(first, 'Download'))).toBe(sha256(FILE));
    await expectState(first, 'Your file has been sent');
    await smtp.waitFor('mali@buyer.example');
    await first.close();

    const page = await visit(url);
    await link(page, 'Find my purchases').click();
    await expectState(page, 'Find my purchases');
    const answerTo = async (address: string) => {
      await emailField(page).fill(address);
      await button(page, 'Send me the link').dblclick();
      await expectState(page, 'Check your mail');
      return (await page.locator('main').innerText()).replace(address, '');
    };
    const toStranger = await answerTo('nobody@buyer.example');
    await button(page, 'Try again, or use another address').click();
    expect(await answerTo('mali@buyer.example')).toBe(toStranger);
    await expect.poll(() => smtp.mailTo('mali@buyer.example')).toHaveLength(2);
    const mailed = linkIn(smtp.mailTo('mali@buyer.example')[1]!);

    const { data: before } = await shop.merchant.ok('GET', '/v1/deliveries');
    for (const method of ['HEAD', 'GET'])
      expect((await fetch(mailed, { method })).status).toBe(200);
    const scanner = await visit(mailed);
    await link(scanner, 'View the receipt').click();
    await button(scanner, 'Get a new link').waitFor();
    await scanner.close();
    expect((await shop.merchant.ok('GET', '/v1/deliveries')).data).toEqual(before);

    await page.goto(mailed);
    await showButtons(page).click();
    await page.getByText('New links left: 3').waitFor();
    await button(page, 'Get a new link').dblclick();
    await page.getByText('Available until').waitFor();
    await expectState(page, 'Your file is ready');
    expect(await page.getByText('guide.pdf').count()).toBe(1);
    expect(sha256(await saved(page, 'Download'))).toBe(sha256(FILE));
    expect((await shop.merchant.ok('GET', '/v1/deliveries')).data).toHaveLength(2);
    expect(smtp.offered).not.toContain('nobody@buyer.example');
    expect(gateway.log()).not.toContain(mailed.split('#')[1]);
  });

  it('keeps the price, the wallet and the address for a buyer who starts again', async () => {
    const merchant = await gateway.merchant();
    const one_time = [1000, 5000].map((amount) => ({
      label: `Pack ${amount}`,
      amount,
      currency: 'CNY',
    }));
    const page = await visit(await putOnSale(merchant, { pricing: { one_time } }));
    const urls: string[] = [];
    page.on('request', (request) => urls.push(request.url(), page.url()));
    await page.getByRole('radio', { name: 'Pack 5000' }).check();
    await page.getByRole('radio', { name: 'WeChat Pay' }).check();
    // The page refuses the first, and the gateway the second.
    for (const wrong of ['wei@gmail', 'wei..li@buyer.example']) {
      await emailField(page).fill(wrong);
      await button(page, 'Pay CN¥50.00').click();
      await problem(page, 'Check the address').waitFor();
      expect(await page.getByRole('alert').count()).toBe(1);
    }
    await emailField(page).fill('wei＠buyer。example');
    await button(page, 'Pay CN¥50.00').click();
    await heading(page, 'Scan with WeChat Pay').waitFor();
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${paymentIdOf(page)}/fail`);
    await page.reload();
    await link(page, 'Start again').click();
    await page.getByRole('combobox').selectOption('th');
    await button(page, 'ชำระ CN¥50.00').click();
    await page.getByRole('timer').waitFor();
    expect(await merchant.ok('GET', `/v1/payment-intents/${paymentIdOf(page)}`)).toMatchObject({
      status: 'pending',
      channel: 'wechat',
      payer: { email: 'wei@buyer.example', locale: 'th' },
    });
    expect(urls.join()).not.toContain('buyer.example');

    await page.goto(await putOnSale(merchant, { collect_email: 'off' }));
    await button(page, 'ชำระ CN¥6.99').waitFor();
    expect(await page.getByRole('textbox').count()).toBe(0);
  });

  it('leads on from a replaced link, a stale tab and a used allowance', async () => {
    const merchant = await gateway.merchant();
    await merchant.setSupport(SUPPORT);
    await putOnSale(merchant, { reissues: 1 });
    const { id: payment_intent_id, checkout_url, client_secret } = await merchant.paidPayment();
    const fields = { payment_intent_id, goods: { ttl_seconds: 1 } };
    const { id } = await merchant.createDelivery(FILE, fields);
    const page = await visit(checkout_url);
    await button(page, 'Get a new link').waitFor();
    await expectState(page, 'This download has expired');
    // Another tab gets there first.
    await page.route('**/reissue', async (route) => {
      const authorization = `Bearer ${client_secret}`;
      await merchant.ok('POST', `/v1/deliveries/${id}/reissue`, {}, { authorization });
      await route.continue();
    });
    await button(page, 'Get a new link').click();
    await page.getByText('You have no new links left').waitFor();
    expect(await page.getByRole('alert').count()).toBe(0);
    expect(await heading(page, 'This download has expired').count()).toBe(1);
    expect(await link(page, SUPPORT.email).first().getAttribute('href')).toBe(
      `mailto:help@shop.example?subject=${payment_intent_id}`,
    );

    const old = await merchant.readyDelivery(FILE, { payment_intent_id });
    await merchant.ok('POST', `/v1/deliveries/${old.id}/reissue`, {});
    await page.goto(old.access.url);
    await link(page, 'Open my purchase').waitFor();
    await expectState(page, 'This link has been replaced');
    await link(page, 'Open my purchase').click();
    await heading(page, 'Your file is ready').waitFor();
    expect(await page.getByText(/^Delivery \d of/).allTextContents()).toEqual([
      'Delivery 1 of 2',
      'Delivery 2 of 2',
    ]);
  });

  it('lists many purchases with few requests, and shows keys only on a tap', async () => {
    const { merchant, block } = await licenceSeller(gateway, () => [200, 'KEY-1']);
    const payer = { email: 'many@buyer.example' };
    await Promise.all(Array.from({ length: 50 }, () => merchant.paidPayment({ payer })));
    await merchant.offerPlan();
    const request = {
      service_id: merchant.serviceId,
      plan_id: 'starter',
      channel: 'alipay',
      payer,
    };
    const { id, first_payment } = await merchant.ok('POST', '/v1/subscriptions', request);
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${first_payment.id}/pay`);
    await expect
      .poll(() => merchant.ok('GET', `/v1/subscriptions/${id}`))
      .toMatchObject({ status: 'active' });
    const { latest_payment } = await merchant.ok('POST', `/v1/sandbox/subscriptions/${id}/advance`);
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${latest_payment.id}/pay`);
    const licence = await merchant.paidPayment({ payer, description: 'Licence' });
    const keys = await merchant.ok('POST', '/v1/deliveries', {
      payment_intent_id: licence.id,
      ...block(),
    });
    await merchant.waitForStatus(keys.id, 'delivered');
    const refunded = await merchant.paidPayment({ payer });
    await merchant.ok('POST', '/v1/refunds', { payment_intent_id: refunded.id });
    await expect
      .poll(() => merchant.ok('GET', `/v1/payment-intents/${refunded.id}`))
      .toMatchObject({ amount_refunded: 699 });

    const page = await openPage(PHONE);
    const calls: string[] = [];
    page.on('request', (one) => one.url().includes('/v1/') && calls.push(one.url()));
    await page.goto(await sandboxLinkTo(merchant, payer.email));
    await button(page, 'Show older purchases').click();
    await expect.poll(() => page.getByRole('article').count()).toBe(53);
    await page.getByText('Refunded', { exact: true }).waitFor();
    const subscription = page.getByRole('article').filter({ hasText: 'Manage the subscription' });
    await subscription.getByText('Active').waitFor();
    expect(calls).toHaveLength(3);
    expect(await eventTypesOf(gateway, `delivery-${keys.id}`)).not.toContain('GoodsShown');

    await page.getByRole('button', { name: 'Licence' }).click();
    await page.getByText('KEY-1').waitFor();
    expect(await eventTypesOf(gateway, `delivery-${keys.id}`)).toContain('GoodsShown');
    await subscription.getByRole('button').click();
    await expect.poll(() => subscription.getByRole('listitem').count()).toBe(2);
    await expectState(page, 'Your purchases');
    await link(page, 'Manage the subscription').click();
    await heading(page, 'Payment received').waitFor();
  });

  it('shows a new edition as such', async () => {
    const merchant = await gateway.merchant();
    await sellFile(merchant);
    const { id, checkout_url } = await merchant.paidPayment();
    const deliveries = () => merchant.ok('GET', `/v1/payment-intents/${id}/deliveries`);
    await expect.poll(deliveries).toMatchObject({ data: [{ status: 'ready' }] });
    expect(outcome(await download((await deliveries()).data[0].access.url))).toBe('200');
    const revised = randomBytes(100);
    await sellFile(merchant, {}, revised);
    await merchant.ok('POST', '/v1/editions', { service_id: merchant.serviceId });
    const page = await visit(checkout_url);
    await page
      .locator('section', { hasText: 'New edition' })
      .getByText('Available until')
      .waitFor();
    await expectState(page, 'Receipt');
    expect(await page.locator('section', { hasText: 'guide.pdf' }).first().innerText()).toContain(
      'New edition',
    );
    expect(sha256(await saved(page, 'Download'))).toBe(sha256(revised));
  });

  it('leaves a way on two days later, with a damaged delivery, and with no mail server', async () => {
    const merchant = await gateway.merchant();
    await merchant.setSupport(SUPPORT);
    await sellFile(merchant);
    const payment = await merchant.paidPayment({ payer: { email: 'late@buyer.example' } });
    const deliveries = () => merchant.ok('GET', '/v1/deliveries');
    await expect.poll(deliveries).toMatchObject({ data: [{ status: 'ready' }] });
    const [delivery] = (await deliveries()).data;
    const mailed = await sandboxLinkTo(merchant, 'late@buyer.example');
    const publisher = await gateway.merchant();
    await sellFile(publisher);
    const earlier = await publisher.paidPayment();
    const published = async () => (await publisher.ok('GET', '/v1/deliveries')).data;
    await expect.poll(published).toHaveLength(1);
    await sellFile(publisher, {}, randomBytes(100));
    await publisher.ok('POST', '/v1/editions', { service_id: publisher.serviceId });
    await expect.poll(published).toMatchObject([{ status: 'ready' }, { status: 'ready' }]);
    const live = await liveSeller(gateway, 'alipay', simulators.alipay);
    const liveLink = await putOnSale(live.merchant);
    await gateway.stop();
    {
      using events = new DatabaseSync(join(installation.dataDir, 'events.db'));
      const damage = `UPDATE events SET data = 'not JSON' WHERE stream = ? AND revision = 1`;
      events.prepare(damage).run(`delivery-${delivery.id}`);
    }
    await gateway.start({
      env: { ITPAY_SMTP_URL: '', ITPAY_MAIL_FROM: '' },
      clockShiftMs: 2 * DAY_MS,
    });

    const page = await visit(gateway.relocate(mailed));
    await expectState(page, 'This link has expired');
    await button(page, 'Send me the link').waitFor();
    await page.goto(gateway.relocate(payment.checkout_url));
    await expectState(page, 'This is taking longer than usual');
    await page.locator('section', { hasText: 'taking longer' }).getByText(SUPPORT.phone).waitFor();
    await page.goto(gateway.relocate(delivery.access.page_url));
    await expectState(page, 'This page cannot be shown just now');

    await page.goto(gateway.relocate(mailed).slice(0, -4));
    await expectState(page, 'This link is incomplete');
    await button(page, 'Send me the link').waitFor();
    await page.getByText(SUPPORT.phone).waitFor();
    await page.goto(`${gateway.url}/purchases#lk_`);
    await page.getByRole('link', { name: /Reports.*Paid/ }).waitFor();

    await page.goto(gateway.relocate(earlier.checkout_url));
    await expectState(page, 'A new edition is waiting for you');
    await button(page, 'Get the new edition').click();
    await heading(page, 'Your file is ready').waitFor();

    await page.goto(gateway.relocate(liveLink));
    await page.getByText('This site sends no mail').waitFor();
    await link(page, 'Find my purchases').click();
    await expectState(page, 'This site cannot send mail');
    expect(await page.getByRole('textbox').count()).toBe(0);
  });
});
