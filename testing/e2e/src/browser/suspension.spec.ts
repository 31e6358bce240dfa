import { expect, it } from 'vitest';
import { button, goTo, inspect, save, see, submit, useDashboard } from '../harness/dashboard.js';
import { ADMIN_TOKEN, useGateway } from '../harness/index.js';
import { pageAt, sellPlan } from '../harness/subscriber.js';
import { operatorOf, unpackExport } from '../harness/suspension.js';

const gateway = useGateway();
const { openPage, signedIn } = useDashboard(gateway);
const REASON = 'Fees overdue <img src=x>';

it('lets the operator suspend, resume, export and close, and tells the merchant why', async () => {
  const { merchant, page: dashboard } = await signedIn();
  const { id } = merchant.account;
  const payment = await merchant.paidPayment();
  await goTo(dashboard, 'Settings');
  await button(dashboard, 'Save').waitFor();
  // The tab's own look at the session, every 30 seconds, must not come first.
  await dashboard.route('**/dashboard/session', (route) =>
    route.request().headers()['itpay-csrf'] ? route.abort() : route.continue(),
  );
  const page = await openPage({ locale: 'en-US' });
  await page.goto(`${gateway.url}/operator/merchants/${id}`);
  await page.getByLabel('Token').fill(ADMIN_TOKEN);
  await button(page, 'Sign in').click();

  await button(page, 'Suspend').click();
  await page.getByLabel('Reason').fill(REASON);
  await submit(page, 'Suspend');
  await button(page, 'Resume').waitFor();
  await inspect(page, 'console-suspended');

  // This tab was opened before the suspension.
  await button(dashboard, 'Save').click();
  await see(dashboard, 'takes no new payments or changes');
  await see(dashboard, REASON);
  await goTo(dashboard, 'API keys');
  await button(dashboard, 'Revoke').waitFor();
  expect(await dashboard.locator('main button:disabled').allInnerTexts()).toEqual([
    'Create key',
    'Rotate',
  ]);
  await dashboard.goto(`${gateway.url}/dashboard/payments/${payment.id}`);
  expect(await button(dashboard, 'Refund').isEnabled()).toBe(true);
  await goTo(dashboard, 'Settings');
  await see(dashboard, 'You cannot do this while your account is suspended');
  await inspect(dashboard, 'dashboard-suspended');
  const own = unpackExport(await save(dashboard, 'Download all data'));
  expect(own.rows('test/payments.jsonl')).toMatchObject([{ id: payment.id }]);

  await button(page, 'Resume').click();
  await submit(page, 'Resume');
  await button(page, 'Suspend').waitFor();
  await merchant.createPayment();

  await button(page, 'Close account').click();
  await submit(page, 'Close account');
  await see(page, 'That is not this merchant’s ID.');
  await page.getByLabel('Type the merchant’s ID').fill(id);
  await submit(page, 'Close account');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  const all = unpackExport(await save(page, 'Export data'));
  expect(all.json('merchant.json').status).toBe('closed');
  expect(await button(page, /^(Suspend|Resume|Close account)$/).count()).toBe(0);
});

it('tells a buyer that the seller takes no orders, and leads to their purchases', async () => {
  const merchant = await gateway.merchant();
  await merchant.setSupport({ email: 'help@seller.example' });
  const { suspend, close } = operatorOf(gateway, merchant);
  const link = await sellPlan(merchant);
  const request = { service_id: merchant.serviceId, plan_id: 'starter', channel: 'alipay' };
  const { first_payment } = await merchant.ok('POST', '/v1/subscriptions', request);
  await pageAt(gateway, first_payment.checkout_url).pay();
  const page = await openPage({ locale: 'en-US' });
  await page.goto(link);
  const pay = page.locator('form button[type=submit]');
  await pay.waitFor();

  await suspend(REASON);
  await pay.click();
  await page.getByRole('heading', { name: 'This seller is not taking orders now' }).waitFor();
  await see(page, 'help@seller.example');
  await inspect(page, 'link-suspended');
  await page.goto(first_payment.checkout_url);
  await see(page, 'You keep your subscription meanwhile');
  await inspect(page, 'subscription-suspended');

  await close();
  await page.reload();
  await see(page, 'The seller has closed, so it ends on');
  await page.goto((await merchant.ok('GET', '/v1/merchant/shop')).url);
  await see(page, 'This seller has closed');
  await inspect(page, 'shop-closed');
  await page.getByRole('link', { name: 'Find my purchases' }).click();
  await page.waitForURL(`**/purchases/find/${merchant.serviceId}`);
});
