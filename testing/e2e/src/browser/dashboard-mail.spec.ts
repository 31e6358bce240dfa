import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS } from '../harness/browser.js';
import { button, goTo, inspect, see, submit, useDashboard } from '../harness/dashboard.js';
import { useGateway } from '../harness/index.js';
import { liveSeller, useSimulators } from '../harness/live-channels.js';
import { useSmtpServer } from '../harness/smtp-server.js';

const { simulators, env } = await useSimulators();
const smtp = await useSmtpServer();

describe.runIf(hasTools("the dashboard's mail", BROWSER_TOOLS))("the dashboard's mail", () => {
  const gateway = useGateway(env);
  const { signedIn, setPassword } = useDashboard(gateway);

  it('says that no server is set, and shows test mail with a link that works', async () => {
    const { merchant, page } = await signedIn();
    await goTo(page, 'Mail');
    await see(page, 'this gateway has no mail server');
    await see(page, 'No mail yet');
    const payer = { email: 'reader@buyers.example' };
    const { id } = await merchant.paidPayment({ payer, description: '<img src=x>' });
    await see(page, 'Test mail is never sent.');
    await inspect(page, 'mail-log');

    await page.getByRole('link', { name: 'Receipt' }).click();
    await see(page, 'Item: <img src=x>');
    await inspect(page, 'mail-sandbox');
    const [order] = await Promise.all([
      page.context().waitForEvent('page'),
      page.getByRole('link', { name: `/checkout/${id}` }).click(),
    ]);
    await see(order, '6.99');
  });

  it('shows why a live mail failed, and resends it', async () => {
    await gateway.stop();
    await gateway.start({ env: smtp.env });
    const email = 'full.mailbox@buyers.example';
    smtp.refuse(email, 552, 1);
    const { merchant, paid } = await liveSeller(gateway, 'promptpay', simulators.promptpay);
    await paid({ payer: { email, locale: 'th' } });
    const { id } = merchant.account;
    const { url } = await gateway.admin.ok('POST', `/v1/admin/merchants/${id}/sign-in-link`);
    const page = await setPassword(url, `${id}@example.com`);
    await button(page, 'Live').click();
    await goTo(page, 'Mail');
    await see(page, 'The mail server refused the address (SMTP 552).');
    expect(await page.getByText('no mail server').count()).toBe(0);

    await page.getByRole('link', { name: 'Receipt' }).click();
    await see(page, 'Recipient address rejected');
    await button(page, 'Resend').click();
    await submit(page, 'Resend');
    await see(page, 'The mail server took it.');
    expect(smtp.mailTo(email)).toHaveLength(1);
    await inspect(page, 'mail-live');
  });
});
