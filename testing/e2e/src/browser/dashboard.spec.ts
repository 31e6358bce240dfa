import { randomBytes } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS, readQr } from '../harness/browser.js';
import {
  button,
  goTo,
  inspect,
  PASSWORD,
  save,
  see,
  submit,
  useDashboard,
} from '../harness/dashboard.js';
import { Api, download, outcome, Receiver, sha256, useGateway } from '../harness/index.js';
import { useSimulators } from '../harness/live-channels.js';
import { newSubscriptionRequest } from '../harness/samples.js';

const MARKUP = '<img src=x onerror=alert(1)> 野外指南';
const SLOW = { timeout: 300_000 };

const { simulators, env } = await useSimulators();

describe.runIf(hasTools('the dashboard', BROWSER_TOOLS))('the dashboard', () => {
  const gateway = useGateway(env);
  const { setPassword, signedIn } = useDashboard(gateway);

  it(
    'takes a newcomer from the first start to a sale, a refund, a replay and a new key',
    SLOW,
    async () => {
      const printed = () => gateway.installation.processes[0]!.stdout;
      await expect.poll(printed).toContain('/dashboard/welcome#');
      const firstKey = new Api(gateway, /sk_test_\w+/.exec(printed())![0]);
      const page = await setPassword(/http\S+welcome#\S+/.exec(printed())![0], 'shop@example.com');
      await button(page, 'Sign out').click();
      await page.getByLabel('E-mail address or merchant id').fill('shop@example.com');
      await page.getByLabel('Password').fill('not the password');
      await button(page, 'Sign in').click();
      await see(page, 'password is wrong');
      await inspect(page, 'sign-in');
      await page.getByLabel('Password').fill(PASSWORD);
      await button(page, 'Sign in').click();
      await see(page, 'Make your first sale');
      expect(await page.evaluate('document.cookie')).toBe('');
      await inspect(page, 'first-run');

      const [file, receiver] = [randomBytes(3_000_000), await Receiver.start()];
      await page.getByRole('link', { name: 'Publish a file' }).click();
      await page.getByLabel('Name').fill(MARKUP);
      await page
        .getByLabel('File', { exact: true })
        .setInputFiles({ name: '指南.pdf', mimeType: 'application/pdf', buffer: file });
      await page.getByLabel('Price', { exact: true }).fill('6.999');
      await page.getByLabel('Downloads allowed').fill('2');
      await page.getByLabel('Webhook URL').fill(receiver.url);
      await see(page, 'Uploaded: 指南.pdf');
      await button(page, 'Publish').click();
      await see(page, 'is not an amount in CNY');
      await inspect(page, 'new-service');
      await page.getByLabel('Price', { exact: true }).fill('6.99');
      await button(page, 'Publish').click();
      await page.getByRole('heading', { name: MARKUP }).waitFor();
      await inspect(page, 'service');

      const [buyer] = await Promise.all([
        page.waitForEvent('popup'),
        page.getByRole('link', { name: 'Open the link' }).click(),
      ]);
      await button(buyer, /^(Pay |Continue)/).click();
      const scanned = await readQr(buyer.getByRole('img', { name: 'QR code' }));
      const paymentId = /^itpay:\/\/sandbox\/alipay\/(pi_\w+)$/.exec(scanned!)![1]!;
      await firstKey.ok('POST', `/v1/sandbox/payment-intents/${paymentId}/pay`);
      expect(sha256(await save(buyer, 'Download'))).toBe(sha256(file));
      const [{ id: deliveryId, access }] = (await firstKey.ok('GET', '/v1/deliveries')).data;
      expect((await download(access.url, { method: 'HEAD' })).status).toBe(200);

      await page.bringToFront();
      await goTo(page, 'Transactions');
      await page.getByTitle(paymentId).click();
      await button(page, 'Refund').click();
      await inspect(page, 'refund-dialog');
      await submit(page, 'Refund');
      await page.locator('.badge', { hasText: 'Revoked' }).waitFor();
      await inspect(page, 'payment');
      expect(outcome(await download(access.url))).toBe('410 delivery_revoked');
      await buyer.reload();
      await see(buyer, /withdrawn|refunded/i);
      expect(await button(buyer, 'Download').count()).toBe(0);

      await page.getByTitle(deliveryId).click();
      await see(page, 'Delivery revoked');
      await inspect(page, 'delivery');
      expect(JSON.parse(String(await save(page, 'Evidence JSON')))).toMatchObject({
        delivery: { id: deliveryId },
        jws: expect.any(String),
      });

      await goTo(page, 'Webhooks');
      await see(page, 'refund.succeeded');
      await inspect(page, 'webhooks');
      await page.getByRole('link', { name: 'delivery.delivered' }).click();
      await button(page, 'Replay').click();
      await receiver.waitFor('delivery.delivered', deliveryId, 2);
      await page.getByRole('cell', { name: 'Replay' }).waitFor();
      await inspect(page, 'webhook');

      await goTo(page, 'API keys');
      await button(page, 'Rotate').click();
      await page.getByLabel('The old key stops working').selectOption('At once');
      await submit(page, 'Rotate');
      const newKey = await page
        .getByRole('dialog')
        .getByText(/^sk_test_/)
        .innerText();
      await submit(page, 'Done');
      await inspect(page, 'keys');
      const replies = await Promise.all(
        [firstKey, new Api(gateway, newKey)].map((api) => api.call('GET', '/v1/services')),
      );
      expect(replies.map(outcome)).toEqual(['401 auth_expired', '200']);
    },
  );

  it("shows a shop's books, with text as text and each currency's decimals", SLOW, async () => {
    const { merchant, page } = await signedIn();
    const paid = await merchant.paidPayment({
      description: `=1+1 ${MARKUP}`,
      metadata: { note: MARKUP },
    });
    await merchant.paidPayment({ channel: 'wechat', amount: { value: 1500, currency: 'JPY' } });
    await merchant.ok('POST', '/v1/refunds', {
      payment_intent_id: paid.id,
      amount: { value: 100, currency: 'CNY' },
      reason: MARKUP,
    });
    const { first_payment } = await merchant.ok(
      'POST',
      '/v1/subscriptions',
      await newSubscriptionRequest(merchant),
    );
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${first_payment.id}/pay`);
    await merchant.readyDelivery(undefined, {
      payment_intent_id: paid.id,
      goods: { filename: '<b>.pdf' },
    });

    await see(page, 'Partly refunded');
    await button(page, 'This month').click();
    await page.getByRole('img', { name: /^Revenue.*WeChat Pay \$/ }).waitFor();
    // What the wallets charged: 5.99 CNY and 9.99 USD through one, and 1,500 JPY through the other.
    expect(await page.locator('.legend .money').allInnerTexts()).toEqual(['CN¥76.54', 'CN¥70.97']);
    await inspect(page, 'overview');
    for (const section of [
      'Transactions',
      'Deliveries',
      'Refunds',
      'Services',
      'Channels',
      'Subscriptions',
    ]) {
      await goTo(page, section);
      await page.getByRole('table').waitFor();
      await inspect(page, section.toLowerCase());
    }
    await page.getByRole('link', { name: /^sub_/ }).click();
    await button(page, 'Cancel').click();
    await submit(page, 'Cancel subscription');
    await see(page, /^Ending$/);

    await goTo(page, 'Reconciliation');
    expect(String(await save(page, 'Download CSV'))).toMatch(
      new RegExp(`^\uFEFFdate,[^]*'=1\\+1 .*野外指南`),
    );
    await button(page, 'Upload a bill').click();
    await page.getByRole('dialog').getByLabel('Channel').selectOption('PromptPay');
    const bill = (row: string) => ({
      name: 'bill.csv',
      mimeType: 'text/csv',
      buffer: Buffer.from(`time,ref1,ref2,amount\n${row}\n`),
    });
    await page.getByLabel('File').setInputFiles(bill('2026-05-27 10:00:00,ORDER1,A,much'));
    await submit(page, 'Upload');
    await see(page, /line 2/i);
    await page.getByLabel('File').setInputFiles(bill('2026-05-27 10:00:00,ORDER1,A,120.50'));
    await submit(page, 'Upload');
    await see(page, 'Missing in gateway (payment)');
    await inspect(page, 'bill');
    await goTo(page, 'Reconciliation');
    await inspect(page, 'reconciliation');
  });

  it(
    'edits a service without losing what it does not show, and sells licence keys from stock',
    SLOW,
    async () => {
      const { merchant, page } = await signedIn();
      const plan = {
        plan_id: 'pro',
        name: 'Pro',
        amount: 1500,
        currency: 'JPY',
        interval: 'yearly',
        features: ['All'],
      };
      const pricing = {
        one_time: [],
        subscription: [plan],
        cumulative: [{ unit: 'page', amount: 1, currency: 'USD', interval: 'daily' }],
      };
      const before = await merchant.ok('POST', '/v1/services', {
        id: merchant.serviceId,
        pricing,
        payment_methods: { subscription: true, cumulative: true },
        tags: ['Tokyo, Japan', 'maps'],
      });
      const editor = `${gateway.url}/dashboard/services/${before.id}/edit`;
      await page.goto(editor);
      await page.getByLabel('The buyer gets').selectOption('Licence keys from my server');
      await page.getByLabel("Your handler's URL").fill(merchant.receiver.url);
      await page.getByLabel("Item's name").fill('Licence');
      await inspect(page, 'edit-service');
      await button(page, 'Save').click();
      await button(page, 'Set stock').click();
      await page.getByLabel('Units left').fill('25');
      await submit(page, 'Set stock');
      await page.getByRole('cell', { name: '25' }).waitFor();
      const { updated_at, revision, fulfillment, ...after } = await merchant.ok(
        'GET',
        `/v1/services/${before.id}`,
      );
      expect(before).toMatchObject(after);
      expect(fulfillment).toMatchObject({
        type: 'dynamic',
        items: [{ product_id: 1, name: 'Licence' }],
      });

      const named = { ...fulfillment, goods: { ...fulfillment.goods, filename: 'keys.txt' } };
      await merchant.ok('POST', '/v1/services', { id: before.id, fulfillment: named });
      await page.goto(editor);
      await button(page, 'Save').click();
      await button(page, 'Pause').waitFor();
      expect((await merchant.ok('GET', `/v1/services/${before.id}`)).fulfillment).toEqual(named);

      await button(page, 'Pause').click();
      await button(page, 'Delete').click();
      await submit(page, 'Delete');
      await see(page, 'No services');
    },
  );

  it('keeps live mode apart, connects a channel, and says what is wrong', SLOW, async () => {
    const { page } = await signedIn();
    await button(page, 'Live').click();
    await page.getByRole('link', { name: 'Connect' }).click();
    await button(page, 'Connect').last().click();
    const credentials = await simulators.promptpay.openAccount();
    for (const [name, value] of Object.entries({ ...credentials, biller_id: '12' }))
      await page.locator(`[name=${name}]`).fill(value);
    await submit(page, 'Connect');
    await see(page, 'Biller ID must');
    await inspect(page, 'connect');
    await page.getByLabel('Biller ID').fill(credentials.biller_id!);
    await submit(page, 'Connect');
    await see(page, 'Verified');
    await inspect(page, 'live-channels');
    await goTo(page, 'Services');
    await see(page, 'No services');

    await page.context().setOffline(true);
    await goTo(page, 'API keys');
    await see(page, 'cannot be reached');
    await inspect(page, 'error');
    await page.context().setOffline(false);
    await page.context().clearCookies();
    await goTo(page, 'Refunds');
    await page.getByRole('heading', { name: 'Sign in' }).waitFor();
  });
});
