import { randomBytes } from 'node:crypto';
import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS, readQr, useBrowser } from '../harness/browser.js';
import { button, comeBack, heading, PHONE, problem, qrCode, saved } from '../harness/buyer.js';
import { inspect, see, submit, useDashboard } from '../harness/dashboard.js';
import { sha256, useGateway } from '../harness/index.js';
import { liveSeller, useSimulators } from '../harness/live-channels.js';
import { linkIn, useSmtpServer } from '../harness/smtp-server.js';
import { expectMail, pageAt, sellPlan } from '../harness/subscriber.js';

const DAY_MS = 86_400_000;

let clockShiftMs = 0;
const { simulators, env } = await useSimulators({ now: () => Date.now() + clockShiftMs });
const smtp = await useSmtpServer();

const card = (page: Page) => page.getByRole('region', { name: 'Your subscription' });
const says = (page: Page, text: string | RegExp) => card(page).getByText(text).first().waitFor();
const link = (page: Page, name: string) => page.getByRole('link', { name, exact: true });

describe.runIf(hasTools("the subscriber's pages", BROWSER_TOOLS))("the subscriber's pages", () => {
  const gateway = useGateway({ ...env, ...smtp.env });
  const openPage = useBrowser();
  const { signedIn } = useDashboard(gateway);

  async function visit(url: string) {
    const page = await openPage(PHONE);
    await page.goto(url);
    return page;
  }

  it('lets a subscriber with no address pay early, change wallet, cancel and undo it', async () => {
    const merchant = await gateway.merchant();
    const url = await sellPlan(merchant, {}, { collect_email: 'off' });
    const page = await visit(url);
    await button(page, 'Pay CN¥15.00').click();
    await heading(page, 'Scan with Alipay').waitFor();
    await see(page, 'per month');
    await button(page, 'Simulate payment').click();
    await says(page, 'no reminder is mailed');
    await see(page, /^For .*\d{4}/);
    await inspect(page, 'subscriber-paid');
    const first = pageAt(gateway, page.url());
    const { id, current_period_end } = await first.subscription();
    const stale = await page.context().newPage();
    await stale.goto(page.url());
    await says(stale, 'Paid until');
    const before = await first.read();
    await stale.route('**/checkout', (route) => route.fulfill({ json: before }));

    await page.goto(url);
    await link(page, 'Open your subscription').waitFor();
    await inspect(page, 'subscriber-link-again');
    await link(page, 'Open your subscription').click();
    await button(page, 'Pay the next period now').dblclick();
    await heading(page, 'Scan with Alipay').waitFor();
    await button(page, 'Change payment method').click();
    await page.getByRole('radio', { name: 'WeChat Pay' }).check();
    await inspect(page, 'subscriber-wallet');
    await button(page, 'Use WeChat Pay').click();
    await heading(page, 'Scan with WeChat Pay').waitFor();
    await button(page, 'Simulate payment').click();
    await says(page, 'The next period is paid too.');
    const second = page.url();
    await page.goto(before.payment.checkout_url);
    await link(page, 'Open your latest order').click();
    await page.waitForURL(second);

    await button(stale, 'Pay the next period now').click();
    await problem(stale, 'Your subscription has changed').waitFor();
    const { data } = await merchant.ok('GET', `/v1/payment-intents?subscription_id=${id}`);
    expect(data.map(({ status }: any) => status).sort()).toEqual([
      'cancelled',
      'succeeded',
      'succeeded',
    ]);

    await button(page, 'Cancel subscription').dblclick();
    await heading(page, 'Cancel “Starter”?').waitFor();
    await inspect(page, 'subscriber-cancel');
    await page.route('**/subscription/cancel', (route) => route.abort(), { times: 1 });
    await button(page, 'Yes, cancel it').click();
    await problem(page, 'No connection').waitFor();
    await button(page, 'Yes, cancel it').click();
    await button(page, 'Keep my subscription').click();
    await says(page, /^Active$/);
    await button(page, 'Cancel subscription').click();
    await button(page, 'Yes, cancel it').click();
    await says(page, 'You will get no further bills');
    expect(await first.subscription()).toMatchObject({
      cancel_at_period_end: true,
      current_period_start: current_period_end,
    });
    await merchant.ok('POST', `/v1/sandbox/subscriptions/${id}/advance`);
    await comeBack(page);
    await says(page, /^Ended$/);
    await link(page, 'Subscribe again').click();
    await button(page, 'Pay CN¥15.00').waitFor();
    await expectMail(merchant, []);
  });

  it('starts a trial by mail, and shows it to the merchant', async () => {
    const { merchant, page: dashboard } = await signedIn();
    const { checksum } = await merchant.upload(randomBytes(100), 'issue.pdf');
    const fulfillment = { goods: { type: 'application/pdf', checksum, ttl_seconds: 600 } };
    const page = await visit(await sellPlan(merchant, { trial_days: 7 }, { fulfillment }));
    await button(page, 'Start your 7-day free trial').click();
    await page.getByRole('alert').waitFor();
    await page.getByLabel('E-mail').fill('trial@buyer.example');
    await button(page, 'Start your 7-day free trial').dblclick();
    await heading(page, 'Check your mail').waitFor();
    await inspect(page, 'trial-link');
    const [mail] = await expectMail(merchant, ['trial']);
    await page.goto(linkIn(mail));
    await heading(page, 'Your free trial').waitFor();
    await says(page, 'Free until');
    await heading(page, 'Your file is ready').waitFor();
    await inspect(page, 'trial-page');
    expect(sha256(await saved(page, 'Download'))).toBe(checksum);

    await dashboard.goto(`${gateway.url}/dashboard/subscriptions`);
    await dashboard
      .getByRole('row', { name: /trial@buyer.example.*Reports.*Starter.*Trial.*Renews/ })
      .waitFor();
    await inspect(dashboard, 'subscriptions');
    await dashboard.getByRole('link', { name: /^sub_/ }).click();
    await button(dashboard, 'Skip ahead').click();
    await see(dashboard, /^Past due$/);
    await button(dashboard, 'Change channel').click();
    await dashboard.getByRole('dialog').getByRole('combobox').selectOption('wechat');
    await submit(dashboard, 'Change channel');
    await dashboard.getByRole('row', { name: /Pending.*WeChat Pay/ }).waitFor();
    await inspect(dashboard, 'subscription');

    await page.reload();
    await says(page, 'Payment due');
    await inspect(page, 'subscriber-due');
    await link(page, 'Pay CN¥15.00 now').click();
    await heading(page, 'Scan with WeChat Pay').waitFor();
    expect(await page.getByRole('timer').textContent()).toMatch(/^Pay by /);

    // A second trial would only be mailed the link to this one.
    await button(page, 'Cancel subscription').click();
    await button(page, 'Yes, cancel it').click();
    await link(page, 'Start again').click();
    await button(page, 'Pay CN¥15.00').waitFor();
    await expect.poll(() => page.getByText(/7-day|trial instead/).count()).toBe(0);
  });

  it('does not lead back to the trial a buyer who skipped it and changes wallet', async () => {
    const page = await visit(await sellPlan(await gateway.merchant(), { trial_days: 7 }));
    await button(page, 'Skip the trial and pay now').click();
    await button(page, 'Pay CN¥15.00').click();
    await link(page, 'Choose another way to pay').click();
    await button(page, 'Take the free trial instead').click();
    await button(page, 'Start your 7-day free trial').waitFor();
  });

  // It moves the clock, so it comes last.
  it('brings a subscriber back by mail, to pay a second period and cancel', async () => {
    const email = 'reader@buyer.example';
    const { promptpay } = simulators;
    const { merchant, notify } = await liveSeller(gateway, 'promptpay', promptpay);
    const url = await sellPlan(merchant, { currency: 'THB' });
    async function scanAndPay(page: Page) {
      const code = await readQr(qrCode(page));
      const { id, qr_code } = (await pageAt(gateway, page.url()).read()).payment;
      expect(code).toBe(qr_code);
      promptpay.pay(id.slice('pi_'.length));
      await notify(id.slice('pi_'.length));
      await comeBack(page);
      await heading(page, 'Payment received').waitFor();
    }
    const first = await visit(url);
    await first.getByLabel('E-mail').fill(email);
    await first.getByRole('button', { name: /^Pay / }).click();
    await scanAndPay(first);
    await says(first, /^Active$/);
    const { id, current_period_end } = await pageAt(gateway, first.url()).subscription();
    await first.close();
    async function shiftTo(days: number) {
      await gateway.stop();
      clockShiftMs = Date.parse(current_period_end) + days * DAY_MS - Date.now();
      await gateway.start({ clockShiftMs, env: { ITPAY_PORT: new URL(url).port } });
    }

    await shiftTo(-4);
    const reminder = await smtp.waitFor(email, /due soon/);
    expect((await pageAt(gateway, linkIn(reminder)).subscription()).id).toBe(id);
    await shiftTo(1);
    const page = await visit(linkIn(await smtp.waitFor(email, /is due$/)));
    await says(page, 'Payment due');
    await inspect(page, 'subscriber-renewal');
    await scanAndPay(page);
    await button(page, 'Cancel subscription').click();
    await button(page, 'Yes, cancel it').click();
    await says(page, 'You will get no further bills');
    expect(await merchant.ok('GET', `/v1/subscriptions/${id}`)).toMatchObject({
      status: 'active',
      current_period_start: current_period_end,
      cancel_at_period_end: true,
    });
    expect(smtp.mailTo(email).filter(({ subject }) => /due/.test(subject!))).toHaveLength(2);
  });
});
