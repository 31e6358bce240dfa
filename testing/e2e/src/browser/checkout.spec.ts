import { randomBytes } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS, expectAccessible, readQr, useBrowser } from '../harness/browser.js';
import {
  button,
  comeBack,
  expectState,
  heading,
  PHONE,
  putOnSale,
  qrCode,
  saved,
} from '../harness/buyer.js';
import { Api, sha256, useGateway } from '../harness/index.js';
import { liveSeller, useSimulators } from '../harness/live-channels.js';
import { heldSourceOf, sourceOf } from '../harness/source.js';

const MARKUP = '<img src=x onerror=alert(1)><b>';
const FILE = randomBytes(50_000);

const { simulators, env } = await useSimulators();

describe.runIf(hasTools("the buyer's pages", BROWSER_TOOLS))("the buyer's pages", () => {
  const gateway = useGateway(env);
  const openPage = useBrowser();

  async function visit(url: string, options: Parameters<typeof openPage>[0] = {}) {
    const page = await openPage({ ...PHONE, ...options });
    await page.goto(url);
    return page;
  }

  it('sells a file to a buyer who closes the tab and comes back', async () => {
    const merchant = await gateway.merchant();
    const { checksum } = await merchant.upload(FILE, 'guide.pdf');
    const link = await putOnSale(merchant, {
      name: MARKUP,
      description: MARKUP,
      fulfillment: { goods: { type: 'application/pdf', checksum, ttl_seconds: 600 } },
    });
    const first = await visit(link);
    const requested: string[] = [];
    first.context().on('request', (request) => requested.push(request.url()));
    await expectState(first, MARKUP);
    await button(first, 'Pay CN¥6.99').click();
    await expectState(first, 'Scan with Alipay');
    const [id, secret] = first.url().split('/').at(-1)!.split('#');
    const payment = await merchant.ok('GET', `/v1/payment-intents/${id}`);
    expect(await readQr(qrCode(first))).toBe(payment.qr_code);
    await button(first, 'Simulate payment').click();
    await expectState(first, 'Your file is ready');

    const page = await first.context().newPage();
    await first.close();
    await page.goto(link);
    await page.getByRole('link', { name: /CN¥6.99.*Paid/ }).click();
    await page.getByText('Available until').waitFor();
    expect(sha256(await saved(page, 'Download'))).toBe(checksum);
    await expectState(page, 'Your file has been sent');
    expect(await button(page, 'Download').count()).toBe(0);
    await button(page, 'Confirm delivery').click();
    await page.getByText('You have confirmed this delivery').waitFor();
    await page.getByText('Proof of delivery').click();
    const proof = JSON.parse(String(await saved(page, 'Save the signed receipt')));
    expect(await merchant.delivery(proof.id)).toMatchObject({
      status: 'confirmed',
      receipt: proof.receipt,
    });

    await merchant.ok('POST', '/v1/refunds', { payment_intent_id: id });
    await merchant.waitForStatus(proof.id, 'revoked');
    await comeBack(page);
    await heading(page, 'Payment refunded').waitFor();
    await expectState(page, 'No longer available after the refund');
    expect(requested.filter((url) => url.split('#')[0]!.includes(secret!))).toEqual([]);
    expect(gateway.log()).not.toContain(secret);

    await page.goto(link);
    await page.goto(`${gateway.url}/checkout/${id}#${secret!.slice(0, -9)}`);
    await heading(page, 'Payment refunded').waitFor();

    await page.goto(link);
    await button(page, 'Forget these on this device').click();
    await button(page, 'Keep').click();
    await button(page, 'Forget these on this device').dblclick();
    await expectState(page, `Forget this purchase of ${MARKUP}?`);
    await page.getByText('Not all of them can be found again by e-mail').waitFor();
    await button(page, 'Forget').click();
    await page.goto(`${gateway.url}/checkout/${id}`);
    await expectState(page, 'This checkout link is incomplete');
  });

  it("follows the browser's language and each currency's decimals, with no storage", async () => {
    const merchant = await gateway.merchant();
    const one_time = ['THB', 'JPY', 'KWD'].map((currency) => ({ amount: 1250, currency }));
    const link = await putOnSale(merchant, { pricing: { one_time } });
    await merchant.offerPlan();
    const page = await openPage({ locale: 'th-TH', colorScheme: 'dark' });
    await page.addInitScript(
      `Object.defineProperty(window, 'localStorage', { get() { throw new Error('Denied'); } })`,
    );
    await page.goto(link);
    await button(page, 'ชำระ ฿12.50').waitFor();
    await expectAccessible(page);
    await page.getByRole('combobox').selectOption('en');
    const prices = await page.locator('.price').allTextContents();
    expect(prices.map((price) => price.replace(/\s/g, ' '))).toEqual([
      'THB 12.50',
      '¥1,250',
      'KWD 1.250',
      '$9.99per month',
    ]);
    await page.getByRole('radio', { name: 'Starter' }).check();
    await page.getByRole('combobox').selectOption('zh');
    await button(page, '支付 US$9.99').click();
    await button(page, '模拟付款').click();
    await expectState(page, '接下来由卖家处理');
    expect(await page.locator('html').getAttribute('lang')).toBe('zh-Hans');
    await expect
      .poll(() => merchant.ok('GET', '/v1/subscriptions'))
      .toMatchObject({ data: [{ status: 'active' }] });
  });

  it('says why a link cannot be paid, and what else to try', async () => {
    const merchant = await gateway.merchant();
    const page = await visit(`${gateway.url}/pay/unknown`);
    await expectState(page, 'This payment link does not work');
    const live = await liveSeller(gateway, 'promptpay', simulators.promptpay);
    await page.goto(await putOnSale(live.merchant));
    await heading(page, 'This cannot be paid for yet').waitFor();
    await page.goto(await putOnSale(merchant));
    await merchant.ok('POST', '/v1/sandbox/channels/alipay/outage', { seconds: 600 });
    await button(page, 'Pay CN¥6.99').click();
    expect(await page.getByRole('alert').textContent()).toContain(
      'Alipay is not answering. Choose WeChat Pay',
    );
    await page.getByRole('radio', { name: 'WeChat Pay' }).check();
    await button(page, 'Pay CN¥6.99').click();
    await page.getByText('only through the camera').waitFor();
    expect(await button(page, 'Save image').count()).toBe(0);

    await page.getByRole('link', { name: 'Choose another way to pay' }).click();
    await page.getByRole('link', { name: 'Unpaid' }).waitFor();
    await merchant.ok('PATCH', `/v1/services/${merchant.serviceId}/pause`);
    await comeBack(page);
    await expectState(page, 'Sales are paused');
  });

  it('makes one payment when a lost reply has the buyer press twice', async () => {
    const merchant = await gateway.merchant();
    const page = await visit(await putOnSale(merchant));
    const ids: string[] = [];
    await page.route('**/payments', async (route) => {
      const response = await route.fetch();
      ids.push((await response.json()).id);
      await (ids.length === 1 ? route.abort() : route.fulfill({ response }));
    });
    await button(page, 'Pay CN¥6.99').click();
    await page.getByRole('alert').waitFor();
    await button(page, 'Pay CN¥6.99').click();
    await qrCode(page).waitFor();
    expect(ids).toEqual([ids[0], ids[0]]);
  });

  it('follows a live payment through a wrong clock, a new code and a lost connection', async () => {
    const shop = await liveSeller(gateway, 'alipay', simulators.alipay);
    const payment = await shop.open({ expires_in: 3000 });
    const page = await openPage(PHONE);
    await page.addInitScript('const real = Date.now; Date.now = () => real() + 86_400_000');
    await page.goto(payment.checkout_url);
    expect(await page.getByRole('timer').textContent()).toMatch(/^Expires in (4\d|50):\d\d$/);
    expect(await page.getByRole('link', { name: 'Open Alipay' }).getAttribute('href')).toBe(
      payment.qr_code,
    );
    expect(await button(page, 'Simulate payment').count()).toBe(0);
    await qrCode(page).waitFor();
    expect((await saved(page, 'Save image')).toString('latin1', 1, 4)).toBe('PNG');

    // A channel renews a code only after two hours.
    await page.route('**/checkout', async (route) => {
      const json = await (await route.fetch()).json();
      await route.fulfill({ json: { ...json, payment: { ...json.payment, qr_code: 'renewed' } } });
    });
    await comeBack(page);
    await page.getByRole('link', { name: 'Open Alipay' }).waitFor({ state: 'detached' });
    expect(await readQr(qrCode(page))).toBe('renewed');
    await page.unrouteAll({ behavior: 'wait' });

    await page.context().setOffline(true);
    await page.getByText('No connection').waitFor();
    simulators.alipay.pay(payment.order);
    await shop.notify(payment.order);
    await page.context().setOffline(false);
    await expectState(page, 'Payment received');
    expect(await page.getByText('No connection').count()).toBe(0);
  });

  it('shows how a payment ended, and still takes late money', async () => {
    const merchant = await gateway.merchant();
    const [cancelled, failed] = [await merchant.createPayment(), await merchant.createPayment()];
    const expired = await merchant.createPayment({ expires_in: 1 });
    await merchant.ok('POST', `/v1/payment-intents/${cancelled.id}/cancel`);
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${failed.id}/fail`);
    const page = await visit(cancelled.checkout_url);
    await heading(page, 'This payment was cancelled').waitFor();
    await page.goto(failed.checkout_url);
    await heading(page, 'This payment failed').waitFor();
    await page.goto(expired.checkout_url);
    await expectState(page, 'This payment has expired');
    expect(await qrCode(page).count()).toBe(0);
    await merchant.receiver.waitFor('payment_intent.expired', expired.id);
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${expired.id}/pay`);
    await page.getByText('It arrived late').waitFor();
  });

  it('leads from a renewal back to the payment link only once the subscription has ended', async () => {
    const merchant = await gateway.merchant();
    await merchant.offerPlan();
    const request = { service_id: merchant.serviceId, plan_id: 'starter', channel: 'alipay' };
    const { id, first_payment } = await merchant.ok('POST', '/v1/subscriptions', request);
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${first_payment.id}/pay`);
    const advance = () => merchant.ok('POST', `/v1/sandbox/subscriptions/${id}/advance`);
    const page = await visit((await advance()).latest_payment.checkout_url);
    await heading(page, 'Scan with Alipay').waitFor();
    expect(await page.getByRole('link', { name: 'Choose another way to pay' }).count()).toBe(0);

    await advance();
    await page.getByRole('link', { name: 'Start again' }).waitFor();
  });

  it('shows several deliveries, each in its own state', async () => {
    const merchant = await gateway.merchant();
    const { id: payment_intent_id, checkout_url } = await merchant.paidPayment();
    const deliver = (bytes: Buffer, goods: object, fields = {}) =>
      merchant.createDelivery(bytes, { payment_intent_id, goods, ...fields });
    const access_url = `${merchant.receiver.url}/library`;
    merchant.receiver.answer = (_, response) => response.end(JSON.stringify({ access_url }));
    const source = await heldSourceOf(FILE);
    const file = await deliver(FILE, { source_url: source.url, max_downloads: 2 });
    await deliver(randomBytes(10), { ttl_seconds: 1 });
    await deliver(randomBytes(10), { source_url: (await sourceOf(FILE)).url });
    await deliver(FILE, {}, { type: 'callback', callback_url: merchant.receiver.url });
    const revoked = await deliver(randomBytes(10), {});
    await merchant.ok('POST', `/v1/deliveries/${revoked.id}/revoke`, { reason: MARKUP });

    const page = await openPage(PHONE);
    let accessCalls = 0;
    page.on(
      'request',
      (request) => (accessCalls += Number(request.url().includes(`${file.id}/access`))),
    );
    await page.goto(checkout_url);
    await heading(page, 'This download has expired').waitFor();
    await heading(page, 'This could not be delivered').waitFor();
    await page.getByText(MARKUP).waitFor();
    expect(await page.getByRole('link', { name: 'Open your order' }).getAttribute('href')).toBe(
      access_url,
    );
    await expectState(page, 'Preparing your order');

    source.release();
    await page.getByText(/Downloads left: 2.*Available until/).waitFor();
    expect(sha256(await saved(page, 'Download'))).toBe(sha256(FILE));
    await page.getByText('Downloads left: 1').waitFor();
    expect(sha256(await saved(page, 'Download again'))).toBe(sha256(FILE));
    // Fetching the same copy again costs none; another device takes the last.
    expect(await merchant.delivery(file.id)).toMatchObject({ downloads: 1 });
    await (await fetch((await merchant.delivery(file.id)).access.url)).arrayBuffer();
    await page.getByText('Downloads left').waitFor({ state: 'detached' });
    expect(accessCalls).toBe(1);
  });

  it("shows licence keys to copy, and the seller's error as text", async () => {
    const merchant = await gateway.merchant();
    const longKey = 'K'.repeat(5000);
    let isMended = false;
    merchant.receiver.answer = ({ event }, response) => {
      if (event.item?.product_id !== 2) return response.end(`${MARKUP}\nKEY-2`);
      return isMended ? response.end(longKey) : response.writeHead(400).end(`No ${MARKUP}`);
    };
    const payment = await merchant.paidPayment();
    const { id } = await merchant.ok('POST', '/v1/deliveries', {
      payment_intent_id: payment.id,
      type: 'dynamic',
      goods: { type: 'licence', ttl_seconds: 600 },
      callback_url: `${merchant.receiver.url}/keys`,
      items: [1, 2].map((product_id) => ({
        product_id,
        name: `Licence ${product_id}`,
        quantity: 1,
      })),
    });
    const page = await visit(payment.checkout_url, {
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    await expectState(page, 'Part of your order is ready');
    await page.getByText(`No ${MARKUP}`).waitFor();
    await button(page, 'Copy').first().click();
    await button(page, 'Copied').waitFor();
    expect(await page.evaluate('navigator.clipboard.readText()')).toBe(MARKUP);

    isMended = true;
    await merchant.ok('POST', `/v1/deliveries/${id}/retry`, {});
    await page.getByText(longKey).waitFor();
    await expectState(page, 'Your order is ready');
    expect(String(await saved(page, 'Save as a text file'))).toBe(`${MARKUP}\nKEY-2\n${longKey}\n`);

    const payer = new Api(gateway, payment.client_secret);
    await page.route('**/access?*', async (route) => {
      while ((await payer.call('GET', `/v1/deliveries/${id}/access`)).status !== 429);
      await route.continue();
    });
    await page.reload();
    await page.getByText('Getting your link').waitFor();
    expect(await page.getByText('KEY-2').count()).toBe(1);
  });
});
