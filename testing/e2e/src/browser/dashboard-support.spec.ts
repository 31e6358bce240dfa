import { randomBytes } from 'node:crypto';
import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS } from '../harness/browser.js';
import { button, inspect, save, see, submit, useDashboard } from '../harness/dashboard.js';
import { download, outcome, useGateway } from '../harness/index.js';
import { sellPlan } from '../harness/subscriber.js';

const card = (page: Page, name: string) =>
  page.locator('section', { has: page.getByRole('heading', { name, exact: true }) });

async function search(page: Page, text: string) {
  await page.getByLabel('Find a sale').fill(text);
  await page.keyboard.press('Enter');
}

describe.runIf(hasTools('support work', BROWSER_TOOLS))('support in the dashboard', () => {
  const gateway = useGateway();
  const { signedIn } = useDashboard(gateway);

  it('answers "my link is dead" with one search and one click', async () => {
    const { merchant, page } = await signedIn();
    const bytes = randomBytes(100);
    const payer = { email: 'mei+books@example.com' };
    const metadata = { order: '<img src=x>', batch: 'B' };
    const payment = await merchant.paidPayment({ payer, metadata, description: 'Tide tables' });
    const other = await merchant.paidPayment({ metadata: { batch: 'B' } });
    const payment_intent_id = payment.id;
    const delivery = await merchant.readyDelivery(bytes, { payment_intent_id });
    await download(delivery.access.url);
    const amount = { value: 100, currency: 'CNY' };
    const refund = await merchant.ok('POST', '/v1/refunds', { payment_intent_id, amount });
    await merchant.receiver.waitFor('refund.succeeded', refund.id);

    await search(page, 'Mei+Books@example.com');
    await page.waitForURL(`**/payments/${payment.id}`);
    await card(page, 'Deliveries').getByText('complete').waitFor();
    await card(page, 'Mail').getByText(payer.email).nth(1).waitFor();
    await card(page, 'Refunds').getByText('Succeeded').waitFor();
    for (const type of ['payment_intent.succeeded', 'delivery.delivered', 'refund.succeeded']) {
      await card(page, 'Webhooks').getByText(type).waitFor();
    }
    await card(page, 'Refunds').getByText(refund.id).waitFor();
    await button(page, 'Reissue').click();
    await see(page, 'Reissued. The Mail card shows');
    await card(page, 'Mail').getByText(payer.email).nth(2).waitFor();
    const { access } = await merchant.delivery((await merchant.delivery(delivery.id)).reissued_as);
    await see(page, access.page_url);
    await inspect(page, 'sale');
    expect((await download(access.url)).bytes).toEqual(bytes);
    expect(outcome(await download(delivery.access.url))).toMatch(/^410/);

    await page.goBack();
    await page.getByRole('heading', { name: 'Overview' }).waitFor();
    const asked: string[] = [];
    page.on('request', (request) => asked.push(request.url()));
    for (const quoted of [payment.checkout_url, delivery.access.url, metadata.order]) {
      await search(page, 'nothing');
      await see(page, 'No transaction matches');
      await search(page, quoted);
      await page.waitForURL(`**/payments/${payment.id}`);
    }
    expect(asked.join()).not.toMatch(/_secret_|v1%2Faccess/);

    await search(page, 'B');
    await see(page, other.id);
    await inspect(page, 'matches');
    await page.getByLabel('Status').selectOption('refunded');
    await page.getByText(other.id).waitFor({ state: 'detached' });
    await page.reload();
    await see(page, payment.id);
    expect(await page.getByText(other.id).count()).toBe(0);
  });

  it('finds a subscriber from the other mode, shows their mail, and refunds once', async () => {
    const { merchant, page } = await signedIn();
    const email = `${'subscriber'.repeat(6)}@example.com`;
    await sellPlan(merchant);
    const { id, first_payment } = await merchant.ok('POST', '/v1/subscriptions', {
      service_id: merchant.serviceId,
      plan_id: 'starter',
      channel: 'alipay',
      payer: { email },
    });
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${first_payment.id}/pay`);

    await button(page, 'Live').click();
    await search(page, `A reader <${email}>`);
    await button(page, 'Look in test mode').click();
    await page.getByRole('link', { name: first_payment.id }).click();
    await button(page, 'Refund').click();
    await page.getByLabel('Amount in CNY').fill('2');
    await page.route('**/v1/refunds', (route) => route.fetch().then(() => route.abort()), {
      times: 1,
    });
    await submit(page, 'Refund');
    await see(page, 'It may have gone through');
    await submit(page, 'Refund');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    expect((await merchant.ok('GET', '/v1/refunds')).data).toHaveLength(1);

    await page.getByRole('link', { name: id }).click();
    await card(page, 'Webhooks').getByText('subscription.activated').waitFor();
    await card(page, 'Mail').getByRole('link', { name: 'Receipt' }).waitFor();
    await button(page, 'Cancel').click();
    await see(page, `Cancel the subscription “Starter, ${email}”?`);
    expect(await page.getByRole('dialog').getByRole('button').allInnerTexts()).toEqual([
      'Cancel subscription',
      'Go back',
    ]);
    await submit(page, 'Cancel subscription');
    await card(page, 'Details').getByText('Ends', { exact: true }).waitFor();
    await inspect(page, 'subscription-ending');
    await page.setViewportSize({ width: 900, height: 800 });
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(900);
  });

  it("exports and erases a sale's buyer", async () => {
    const { merchant, page } = await signedIn();
    const email = 'noi@example.com';
    const { id } = await merchant.paidPayment({ payer: { email } });
    await search(page, id);
    await page.getByRole('link', { name: 'Export or erase' }).click();
    expect(JSON.parse(String(await save(page, 'Export')))).toMatchObject({
      buyer: email,
      payments: [{ id }],
    });

    await button(page, 'Erase').click();
    await see(page, `Erase the buyer “${email}”?`);
    await inspect(page, 'erase');
    await submit(page, 'Erase');
    await see(page, /rased from 1 payment\./);
    await submit(page, 'Done');
    await card(page, 'Erasures').getByText('Completed').waitFor();
    await inspect(page, 'buyers');
    await button(page, 'Export').click();
    await see(page, "No test payment is this buyer's.");
    await submit(page, 'Close');

    await search(page, id);
    await card(page, 'Details').getByText('Erased').waitFor();
    await card(page, 'Mail').getByRole('cell').first().waitFor();
    expect(await page.locator('main').innerText()).not.toContain(email);
  });
});
