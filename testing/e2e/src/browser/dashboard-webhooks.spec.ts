import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS } from '../harness/browser.js';
import { button, goTo, inspect, see, submit, useDashboard } from '../harness/dashboard.js';
import { Receiver, useGateway } from '../harness/index.js';

const PAID = 'payment_intent.succeeded';

describe.runIf(hasTools("the dashboard's webhooks", BROWSER_TOOLS))(
  "the dashboard's webhooks",
  () => {
    const gateway = useGateway({
      ITPAY_WEBHOOK_RETRY_SECONDS: '0.1,0.1',
      ITPAY_WEBHOOK_BREAKER_SECONDS: '3600',
    });
    const { signedIn } = useDashboard(gateway);

    it(
      'see an endpoint from its first test through a pause and an outage',
      { timeout: 180_000 },
      async () => {
        const [{ merchant, page }, extra] = await Promise.all([signedIn(), Receiver.start()]);
        const url = `${extra.url}/integrations/accounting/itpay/webhooks?token=${'0123456789'.repeat(4)}`;
        const answerWith = (status: number, body = '') =>
          (extra.answer = (_, response) => response.writeHead(status).end(body));
        const errorAt = (label: string) =>
          page
            .locator('.field', { has: page.getByLabel(label, { exact: true }) })
            .getByRole('alert')
            .innerText();

        await goTo(page, 'Webhooks');
        await button(page, 'Add endpoint').click();
        await page.getByLabel('URL').fill('ftp://files.example');
        await page.getByLabel('Events').fill('refund.*, payment.paid');
        await submit(page, 'Add endpoint');
        expect(await errorAt('Events')).toMatch(/^“payment.paid” is not an event.*payment_intent/);
        await inspect(page, 'endpoint-errors');
        await page.getByLabel('Events').fill(PAID);
        await submit(page, 'Add endpoint');
        expect(await errorAt('URL')).toMatch(/^URL must be a web address/);
        await page.getByLabel('URL').fill(url);
        await submit(page, 'Add endpoint');
        await submit(page, 'Done');

        answerWith(200, 'Hello from the shop');
        await page.getByRole('row', { name: url }).getByText('Send test').dblclick();
        await see(page, 'Hello from the shop');
        await page.getByRole('heading', { name: 'Test event' }).waitFor();
        expect(extra.calls).toHaveLength(1);

        await goTo(page, 'Webhooks');
        await button(page, 'Pause').dblclick();
        await see(page, 'has been paused since');
        const held = await merchant.paidPayment();
        await page.getByRole('link', { name: '1 webhook waits' }).click();
        await expect.poll(() => page.getByRole('link', { name: PAID }).count()).toBe(1);
        await inspect(page, 'endpoint-paused');
        answerWith(500);
        await button(page, 'Resume').click();
        const { event } = await extra.waitFor(PAID, held.id, 3);

        answerWith(200);
        await page.goto(`${gateway.url}/dashboard/webhooks/${event.id}`);
        await see(page, 'Dropped');
        await inspect(page, 'webhook-failed');
        await button(page, 'Replay').dblclick();
        await extra.waitFor(PAID, held.id, 4);
        const { calls } = await merchant.ok('GET', `/v1/webhooks/${event.id}`);
        expect(calls.map(({ resends }) => resends.length)).toEqual([0, 1]);

        answerWith(503);
        await Promise.all(Array.from({ length: 14 }, () => merchant.paidPayment()));
        await goTo(page, 'Webhooks');
        await see(page, /circuit breaker.*answered HTTP 503.*next try/);
        await inspect(page, 'endpoint-down');
        answerWith(200, 'Back again');
        await button(page, 'Try now').click();
        await see(page, 'Back again');
        await goTo(page, 'Webhooks');
        await page.getByRole('row', { name: url }).getByText('Active').waitFor();

        await button(page, 'Rotate secret').click();
        await page.getByRole('dialog', { name: url }).waitFor();
        await inspect(page, 'endpoint-rotate');
        await submit(page, 'Cancel');
        await button(page, 'Delete').dblclick();
        await page.getByRole('dialog', { name: `Delete the endpoint “${url}”?` }).waitFor();
        expect((await merchant.ok('GET', '/v1/webhook-endpoints')).data).toHaveLength(1);
        await submit(page, 'Delete');
        await see(page, 'No extra endpoints');

        merchant.receiver.answer = (_, response) => response.writeHead(502).end();
        await Promise.all(Array.from({ length: 14 }, () => merchant.paidPayment()));
        await see(page, /\/webhook keeps failing.*answered HTTP 502/);
        await inspect(page, 'service-url-down');
        await page.getByRole('link', { name: 'Reports' }).click();
        await see(page, 'Payment link');
        await see(page, /keeps failing/);
        await inspect(page, 'service-down');
        merchant.receiver.answer = (_, response) => response.end('The shop is back');
        await button(page, 'Send test').click();
        await see(page, 'The shop is back');
        await goTo(page, 'Webhooks');
        await page.getByRole('cell', { name: 'Active' }).waitFor();
      },
    );
  },
);
