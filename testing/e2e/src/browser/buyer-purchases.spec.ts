import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS, useBrowser } from '../harness/browser.js';
import {
  button,
  comeBack,
  expectState,
  heading,
  PHONE,
  problem,
  putOnSale,
} from '../harness/buyer.js';
import { type TestMerchant, useGateway } from '../harness/index.js';
import { licenceSeller } from '../harness/licence-seller.js';
import { startSlowProxy } from '../harness/slow-proxy.js';

const SINGLE = { label: 'Single', amount: 1000, currency: 'CNY' };
const BUNDLE = { label: 'Bundle', amount: 50_000, currency: 'CNY' };

const paymentIdOf = (page: Page) => /pi_[0-9A-Z]+/.exec(page.url())![0];

describe.runIf(hasTools("a buyer's purchase", BROWSER_TOOLS))("a buyer's purchase", () => {
  const gateway = useGateway();
  const openPage = useBrowser();

  async function visit(url: string) {
    const page = await openPage(PHONE);
    await page.goto((await startSlowProxy(gateway)).to(url));
    return page;
  }

  /** Two prices for a licence key, of which there are that many. */
  async function sellFromStock(merchant: TestMerchant, quantity: number) {
    const link = await putOnSale(merchant, {
      pricing: { one_time: [SINGLE, BUNDLE] },
      fulfillment: {
        type: 'dynamic',
        goods: { type: 'licence', ttl_seconds: 600 },
        callback_url: `${merchant.receiver.url}/keys`,
        items: [{ product_id: 1, name: 'Licence', quantity: 1 }],
      },
    });
    await merchant.ok('PUT', '/v1/stock', {
      product_id: 1,
      quantity,
    });
    return link;
  }

  it('says that the price has changed or gone, and charges only what it has shown', async () => {
    const merchant = await gateway.merchant();
    const reprice = (...one_time: object[]) => putOnSale(merchant, { pricing: { one_time } });
    const page = await visit(await reprice(SINGLE, BUNDLE));
    await button(page, 'Pay CN¥10.00').waitFor();
    await reprice(BUNDLE, { ...SINGLE, amount: 1200 });
    await button(page, 'Pay CN¥10.00').click();
    await problem(page, 'The price has changed from CN¥10.00 to CN¥12.00').waitFor();
    await expectState(page, 'Reports');

    await reprice(BUNDLE);
    await button(page, 'Pay CN¥12.00').click();
    await button(page, 'Pay CN¥500.00').waitFor();
    await problem(page, 'The seller has changed the prices').waitFor();
    expect((await merchant.ok('GET', '/v1/payment-intents')).data).toEqual([]);
    await button(page, 'Pay CN¥500.00').click();
    await heading(page, 'Scan with Alipay').waitFor();
  });

  it('shows what the wallet charges for a price in another currency', async () => {
    const merchant = await gateway.merchant();
    const page = await visit(
      await putOnSale(merchant, { pricing: { one_time: [{ amount: 99, currency: 'USD' }] } }),
    );
    const promised = await page.getByText('Your wallet will charge').innerText();
    await button(page, 'Pay $0.99').click();
    await expectState(page, 'Scan with Alipay');
    const { charged } = await merchant.ok('GET', `/v1/payment-intents/${paymentIdOf(page)}`);
    const yuan = `CN¥${(charged.value / 100).toFixed(2)}`;
    expect(promised).toBe(`Your wallet will charge ${yuan}.`);
    await page.getByText(promised).waitFor();
    await button(page, 'Simulate payment').click();
    await page.getByText(`Amount paid${yuan}`).waitFor();
  });

  it('keeps the last unit, and the choice, for a buyer who changes wallet', async () => {
    const merchant = await gateway.merchant();
    const page = await visit(await sellFromStock(merchant, 1));
    await page.getByRole('radio', { name: 'Bundle' }).check();
    await button(page, 'Pay CN¥500.00').click();
    await heading(page, 'Scan with Alipay').waitFor();
    const first = paymentIdOf(page);

    await page.getByRole('link', { name: 'Choose another way to pay' }).click();
    await page.getByRole('radio', { name: 'WeChat Pay' }).check();
    await page.getByText('This replaces your unpaid order').waitFor();
    await expectState(page, 'Your recent purchases');
    await button(page, 'Pay CN¥500.00').click();
    await heading(page, 'Scan with WeChat Pay').waitFor();
    expect(await merchant.ok('GET', `/v1/payment-intents/${first}`)).toMatchObject({
      status: 'cancelled',
    });

    // The browser's Back leads to an entry that was made for the first payment.
    await page.goBack();
    await page.getByRole('radio', { name: 'WeChat Pay', checked: true }).waitFor();
    await page.getByRole('radio', { name: 'Alipay' }).check();
    await button(page, 'Pay CN¥500.00').click();
    await heading(page, 'Scan with Alipay').waitFor();

    // Money for the code that they are leaving arrives just before they switch again.
    const last = paymentIdOf(page);
    await page.getByRole('link', { name: 'Choose another way to pay' }).click();
    await page.route('**/payments', async (route) => {
      await merchant.ok('POST', `/v1/sandbox/payment-intents/${last}/pay`);
      await route.continue();
    });
    await button(page, 'Pay CN¥500.00').click();
    await heading(page, 'Payment received').waitFor();
    expect(paymentIdOf(page)).toBe(last);
  });

  it("replaces no payment that the seller's own server has started", async () => {
    const merchant = await gateway.merchant();
    const link = await putOnSale(merchant);
    const { id, checkout_url } = await merchant.createPayment({ metadata: { order: '7' } });
    const page = await visit(checkout_url);
    await heading(page, 'Scan with Alipay').waitFor();
    await page.goto(new URL(new URL(link).pathname, page.url()).href);
    await button(page, 'Pay CN¥6.99').click();
    await heading(page, 'Scan with Alipay').waitFor();
    expect(await merchant.ok('GET', `/v1/payment-intents/${id}`)).toMatchObject({
      status: 'pending',
    });
  });

  it('tells a buyer whose network holds too many units what to do', async () => {
    const merchant = await gateway.merchant();
    const page = await visit(await sellFromStock(merchant, 25));
    const hold = () =>
      gateway.anonymous.call('POST', `/v1/payment-links/${merchant.serviceId}/payments`, {});
    while ((await hold()).status === 201);
    await button(page, 'Pay CN¥10.00').click();
    await problem(page, 'Finish one, or try again in a few minutes').waitFor();
  });

  it("says in a sentence that keys are missing, or that the seller's handler failed", async () => {
    let lines = 'KEY-1';
    const { merchant, order } = await licenceSeller(gateway, ({ item }) =>
      item.product_id === 2 ? [400, '<html><h1>Fatal error</h1>'] : [200, lines],
    );
    const { id, access } = await order([
      { product_id: 1, name: 'Seats', quantity: 3 },
      { product_id: 2, name: 'Add-on', quantity: 1 },
    ]);
    const page = await visit(access.page_url);
    await expectState(page, 'Part of your order is ready');
    const text = await page.locator('main').innerText();
    expect(text).toMatch(/KEY-1[^]*The seller has sent 1 of 3[^]*could not deliver this item/);
    expect(text).not.toContain('Fatal');

    lines = 'KEY-2\nKEY-3';
    await merchant.ok('POST', `/v1/deliveries/${id}/retry`, { item: 1 });
    await comeBack(page);
    await page.getByText('KEY-3').waitFor();
    expect(await page.getByText('The seller has sent').count()).toBe(0);
  });

  it('names the seller when the link goes while its page is open', async () => {
    const merchant = await gateway.merchant();
    const page = await visit(await putOnSale(merchant));
    await button(page, 'Pay CN¥6.99').waitFor();
    await merchant.ok('PATCH', `/v1/services/${merchant.serviceId}/pause`);
    await merchant.ok('DELETE', `/v1/services/${merchant.serviceId}`);
    await button(page, 'Pay CN¥6.99').click();
    await expectState(page, 'This is no longer on sale');
    await page.getByText('Sold by Test shop').waitFor();
  });
});
