import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS } from '../harness/browser.js';
import { button, inspect, see, submit, useDashboard } from '../harness/dashboard.js';
import { download, useGateway } from '../harness/index.js';
import { Publisher } from '../harness/publisher.js';

describe.runIf(hasTools('the dashboard', BROWSER_TOOLS))('support work in the dashboard', () => {
  const gateway = useGateway();
  const { signedIn } = useDashboard(gateway);

  it('reissues a spent link, and offers a new edition', { timeout: 120_000 }, async () => {
    const { merchant, page } = await signedIn();
    const shop = new Publisher(gateway, merchant);
    await shop.publish('The first edition.');
    const payment = await shop.sell();
    const [spent] = await shop.deliveriesOf(payment);
    await download(spent.access.url);
    const copyLink = button(page, "Copy the buyer's link");

    await page.goto(`${gateway.url}/dashboard/deliveries/${spent.id}`);
    await see(page, 'Used. It serves no more downloads.');
    expect([await copyLink.count(), await page.getByText('Link expires').count()]).toEqual([0, 0]);
    await inspect(page, 'spent-link');
    await button(page, 'Reissue').dblclick();
    await copyLink.waitFor();
    const [next, ...earlier] = await shop.deliveriesOf(payment);
    expect(earlier).toHaveLength(1);
    await see(page, next.access.page_url);

    await button(page, 'Revoke').click();
    await see(page, 'Revoke the delivery of “guide.txt”?');
    await submit(page, 'Revoke');
    await see(page, 'Revoked. It no longer works.');

    await page.goto(`${gateway.url}/dashboard/payments/${payment.id}`);
    await page.getByRole('article', { name: spent.id }).getByText('complete').waitFor();
    await button(page, 'Reissue').click();
    await see(page, 'You revoked it.');
    await submit(page, 'Reissue');
    await copyLink.waitFor();
    await see(page, 'This sale has no e-mail address, so copy the new link');
    await inspect(page, 'sale-deliveries');

    await shop.publish('The second edition.');
    await page.goto(`${gateway.url}/dashboard/services/${merchant.serviceId}`);
    await button(page, 'Offer to earlier buyers').click();
    await see(page, 'Offer “guide.txt” to earlier buyers of “Reports”?');
    await page.getByLabel('Note to buyers').fill('Now with herons.');
    await inspect(page, 'edition-dialog');
    await submit(page, 'Offer it');
    await see(page, '1 offered, of 1 payment');
    await inspect(page, 'editions');
    expect((await merchant.ok('GET', '/v1/editions')).data).toMatchObject([
      { note: 'Now with herons.' },
    ]);

    await page.goto(`${gateway.url}/dashboard/payments/${payment.id}`);
    await page.route('**/reissue', async (route) => {
      const refund = await merchant.ok('POST', '/v1/refunds', { payment_intent_id: payment.id });
      await merchant.receiver.waitFor('refund.succeeded', refund.id);
      await route.continue();
    });
    await button(page, 'Reissue').first().click();
    await expect.poll(() => page.locator('button', { hasText: 'Reissue' }).count()).toBe(0);
    expect(await page.getByRole('dialog').innerText()).toContain('have been refunded');
  });
});
