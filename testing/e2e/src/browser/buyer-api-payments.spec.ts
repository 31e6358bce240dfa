import type { IncomingHttpHeaders } from 'node:http';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS, readQr, useBrowser } from '../harness/browser.js';
import {
  button,
  expectInEachLanguage,
  expectState,
  heading,
  problem,
  putOnSale,
  qrCode,
  SMALL_PHONE,
} from '../harness/buyer.js';
import { useGateway } from '../harness/index.js';
import { serve } from '../harness/server.js';

const NAME = 'the checkout of a payment made by API';

describe.runIf(hasTools(NAME, BROWSER_TOOLS))(NAME, () => {
  const gateway = useGateway();
  const openPage = useBrowser();

  async function visit(url: string) {
    const page = await openPage(SMALL_PHONE);
    await page.goto(url);
    return page;
  }

  async function sellersSite() {
    const visits: IncomingHttpHeaders[] = [];
    const origin = await serve((request, response) => {
      if (request.url!.startsWith('/thanks')) visits.push(request.headers);
      response.setHeader('content-type', 'text/html').end('<h1>Thanks</h1>');
    });
    return { url: `${origin}/thanks?order=7`, visits };
  }

  it('lets the buyer choose a wallet once, whatever fails and however many tabs ask', async () => {
    const merchant = await gateway.merchant();
    const { id, checkout_url } = await merchant.createPayment({ channel: undefined });
    await merchant.ok('POST', '/v1/sandbox/channels/alipay/outage', { seconds: 600 });
    const page = await visit(checkout_url);
    await button(page, 'Show the QR code').click();
    await problem(page, 'Alipay is not answering. Choose WeChat Pay').waitFor();
    await expectInEachLanguage(page, {
      en: 'How would you like to pay?',
      zh: '请选择支付方式',
      th: 'ต้องการชำระด้วยวิธีใด',
    });

    const stale = await visit(checkout_url);
    await button(stale, 'Show the QR code').waitFor();
    let hasChosen = false;
    await stale.route('**/checkout', (route) => (hasChosen ? route.continue() : route.abort()));
    stale.on('request', (request) => (hasChosen ||= request.url().endsWith('/channel')));

    let choices = 0;
    page.on('request', (request) => (choices += Number(request.url().endsWith('/channel'))));
    await page.getByRole('radio', { name: 'WeChat Pay' }).check();
    await button(page, 'Show the QR code').dblclick();
    await expectState(page, 'Scan with WeChat Pay');
    expect(choices).toBe(1);
    const { qr_code } = await merchant.ok('GET', `/v1/payment-intents/${id}`);
    expect(await readQr(qrCode(page))).toBe(qr_code);

    await button(stale, 'Show the QR code').click();
    await heading(stale, 'Scan with WeChat Pay').waitFor();
    await button(stale, 'Simulate payment').click();
    await heading(page, 'Payment received').waitFor();
  });

  it('starts the same order again if it expires before a wallet is chosen', async () => {
    const merchant = await gateway.merchant();
    const one_time = [{ id: 'basic', amount: 1000, currency: 'CNY' }];
    await putOnSale(merchant, { pricing: { one_time }, max_quantity: 5 });
    await merchant.ok('POST', '/v1/coupons', { code: 'HALF', percent_off: 50, max_redemptions: 1 });
    const { url: success_url } = await sellersSite();
    const order = { price_id: 'basic', quantity: 3, coupon: 'HALF', success_url };
    const unset = { amount: undefined, channel: undefined };
    const expired = await merchant.createPayment({ ...order, ...unset, expires_in: 1 });
    const page = await visit(expired.checkout_url);
    await expectState(page, 'This payment has expired');
    // The page rounds the time down, so it says so up to a second before the coupon is free.
    await merchant.receiver.waitFor('payment_intent.expired', expired.id);
    await page.getByRole('link', { name: 'Start again' }).click();
    await button(page, 'Pay CN¥15.00').click();
    await button(page, 'Simulate payment').click();
    await page.waitForURL(success_url);
  });

  it('goes to success_url once paid if there are no goods, and lets the buyer come back', async () => {
    const [merchant, site] = [await gateway.merchant(), await sellersSite()];
    const { checkout_url } = await merchant.createPayment({ success_url: site.url });
    const page = await visit(checkout_url);
    await button(page, 'Simulate payment').click();
    await page.waitForURL(site.url);

    await page.goBack();
    await heading(page, 'The seller takes it from here').waitFor();
    await expectState(page, 'Payment received', 'Back from the seller');
    expect(site.visits).toHaveLength(1);
    await page.getByRole('link', { name: 'Continue to Test shop' }).click();
    await page.waitForURL(site.url);
    expect(site.visits.map(({ referer }) => referer)).toEqual([undefined, undefined]);
  });

  it("stays with the goods, be they the gateway's or the seller's own", async () => {
    const [merchant, site] = [await gateway.merchant(), await sellersSite()];
    const own = await merchant.createPayment({ success_url: site.url });
    const page = await visit(own.checkout_url);
    await qrCode(page).waitFor();
    await page.context().setOffline(true);
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${own.id}/pay`);
    await merchant.readyDelivery(undefined, { payment_intent_id: own.id });
    await page.context().setOffline(false);
    await expectState(page, 'Your file is ready');

    await putOnSale(merchant, { fulfillment: { type: 'license' } });
    await page.goto((await merchant.createPayment({ success_url: site.url })).checkout_url);
    await button(page, 'Simulate payment').click();
    await expectState(page, 'Your licence is ready');
    expect(site.visits).toEqual([]);
    await page.getByRole('link', { name: 'Continue to Test shop' }).click();
    await page.waitForURL(site.url);
  });
});
