import type { Locator, Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS } from '../harness/browser.js';
import {
  button,
  goTo,
  inspect,
  PASSWORD,
  see,
  submit,
  useDashboard,
} from '../harness/dashboard.js';
import { type TestMerchant, useGateway } from '../harness/index.js';
import { newSubscriptionRequest } from '../harness/samples.js';

const field = (page: Page, label: string) => page.getByLabel(label, { exact: true });
const heading = (page: Page, name: string | RegExp) =>
  page.getByRole('heading', { name, exact: true }).waitFor();
const servicesOf = async (merchant: TestMerchant) =>
  (await merchant.ok('GET', '/v1/services')).data;

/** The control has the focus, and its error is wholly on the screen. */
async function expectErrorAt(control: Locator, text: string) {
  await expect.poll(() => control.getAttribute('aria-invalid')).toBe('true');
  const found = await control.evaluate((element: any) => {
    const document = element.ownerDocument;
    const error = document.getElementById(element.getAttribute('aria-describedby').split(' ')[0]);
    const { left, right, top, bottom } = error.getBoundingClientRect();
    const corners = [
      [left + 1, top + 1],
      [right - 1, bottom - 1],
    ];
    return {
      text: error.textContent,
      isFocused: document.activeElement === element,
      isInView: corners.every(([x, y]) => document.elementFromPoint(x, y) === error),
    };
  });
  expect(found).toEqual({ text: expect.stringContaining(text), isFocused: true, isInView: true });
}

/** The gateway carries out the next such request, and the page hears nothing. */
async function loseReply(page: Page, method: string, url: string) {
  let isLost = false;
  await page.route(url, async (route) => {
    if (isLost || route.request().method() !== method) return route.fallback();
    isLost = true;
    await route.fetch();
    await route.abort();
  });
}

/** The page's time then moves only when told to, and by a millisecond for each look. */
async function stopTime(page: Page) {
  await page.clock.install();
  await page.reload();
  await page.getByRole('heading', { level: 1 }).waitFor();
  await expect.poll(() => page.getByRole('status', { name: 'Loading' }).count()).toBe(0);
  return {
    pause: async () => page.clock.pauseAt((await page.evaluate<number>('Date.now()')) + 20_000),
    until: (shown: Locator) =>
      expect.poll(() => page.clock.runFor(1).then(() => shown.count())).toBeGreaterThan(0),
  };
}

async function centreOf(target: Locator) {
  const { x, y, width, height } = (await target.boundingBox())!;
  return [x + width / 2, y + height / 2] as const;
}

describe.runIf(hasTools('the dashboard', BROWSER_TOOLS))(
  'the dashboard',
  { timeout: 180_000 },
  () => {
    const gateway = useGateway();
    const { signedIn } = useDashboard(gateway);
    const open = (page: Page, path: string) => page.goto(`${gateway.url}/dashboard${path}`);

    async function startService(page: Page, name: string) {
      await open(page, '/services/new');
      await field(page, 'Name').fill(name);
      await field(page, 'The buyer gets').selectOption('Nothing: my server delivers');
      await field(page, 'Price').fill('10');
    }

    it('asks for a support contact until there is one', async () => {
      const { merchant, page } = await signedIn();
      await page.getByRole('link', { name: 'Add a support contact' }).click();
      await field(page, 'E-mail address').fill('help@shop.example');
      await field(page, 'Help page').fill('shop.example');
      await button(page, 'Save').click();
      await expectErrorAt(
        field(page, 'Help page'),
        'Help page must be a web address that starts with https://',
      );
      await inspect(page, 'settings');
      await field(page, 'Help page').fill('');
      await button(page, 'Save').click();
      await see(page, /^Saved$/);
      expect(await merchant.ok('GET', '/v1/merchant/support')).toEqual({
        email: 'help@shop.example',
        url: null,
        phone: null,
      });
      const read = page.waitForResponse('**/v1/merchant/support');
      await goTo(page, 'Overview');
      await read;
      await see(page, 'Make your first sale');
      expect(await page.getByText('Add a support contact').count()).toBe(0);
    });

    it("edits the terms for after the sale, with each mistake at its own offer's field", async () => {
      const { merchant, page } = await signedIn();
      await startService(page, 'Club');
      await field(page, 'Paid').selectOption('Monthly');
      await field(page, 'Free trial days').fill('14');
      await button(page, 'Add an offer').click();
      await field(page, "Buyer's e-mail address").selectOption('Required');
      await field(page, 'New links per delivery').fill('0');
      await field(page, 'Price').last().fill('0');
      await button(page, 'Publish').click();
      await expectErrorAt(field(page, 'Price').last(), 'must be at least CN¥0.01');
      await inspect(page, 'editor-error');
      await field(page, 'Price').last().fill('5');
      await field(page, 'Settlement currency').fill('yuan');
      await button(page, 'Publish').click();
      await expectErrorAt(
        field(page, 'Settlement currency'),
        'Settlement currency must be a currency code',
      );
      await field(page, 'Settlement currency').fill('');
      await button(page, 'Publish').click();
      await see(page, 'CN¥10.00 monthly, after a 14-day trial');
      await inspect(page, 'service-with-trial');

      await page.getByRole('link', { name: 'Edit' }).click();
      await button(page, 'Save').click();
      await heading(page, 'Club');
      expect((await servicesOf(merchant))[0]).toMatchObject({
        revision: 2,
        collect_email: 'required',
        reissues: 0,
        pricing: { one_time: [{ amount: 500 }], subscription: [{ trial_days: 14 }] },
      });
    });

    it('shows the errors of a dialog on a small phone, and names the key that it revokes', async () => {
      const { merchant, page } = await signedIn();
      await page.setViewportSize({ width: 320, height: 480 });
      await open(page, `/payments/${(await merchant.paidPayment()).id}`);
      await button(page, 'Refund').click();
      await field(page, 'Amount in CNY').fill('50');
      await submit(page, 'Refund');
      await expectErrorAt(field(page, 'Amount in CNY'), 'Only 6.99 CNY');

      await open(page, '/keys');
      await button(page, 'Create key').click();
      await field(page, 'Label').fill('Warehouse');
      await field(page, 'Every permission').uncheck();
      await field(page, 'Refunds').selectOption('Read');
      const addresses = field(page, 'Allowed addresses (optional)');
      await addresses.fill('the office');
      await submit(page, 'Create key');
      await expectErrorAt(addresses, 'Allowed addresses must be a list of');
      await inspect(page, 'key-error');
      await addresses.fill('');
      await submit(page, 'Create key');
      await submit(page, 'Done');
      for (const name of ['Rotate', 'Revoke']) {
        await page.getByRole('row', { name: 'Warehouse' }).getByRole('button', { name }).click();
        await heading(page, new RegExp(`^${name} the key “Warehouse \\(sk_test_…\\w{4}\\)”\\?$`));
        await page.keyboard.press('Escape');
      }
    });

    it('keeps the filter and the page of a list, whose ids are whole', async () => {
      const { merchant, page } = await signedIn();
      const { id: oldest } = await merchant.createPayment();
      await Promise.all(Array.from({ length: 20 }, () => merchant.createPayment()));
      await open(page, '/payments');
      await field(page, 'Status').selectOption('Pending');
      await button(page, 'Next').click();
      await see(page, '21–21 of 21');
      const address = page.url();
      await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
      await button(page, `Copy ${oldest}`).click();
      await expect.poll(() => page.evaluate('navigator.clipboard.readText()')).toBe(oldest);

      for (const goBack of [
        () => page.goBack(),
        () => page.getByRole('link', { name: '← Transactions' }).click(),
      ]) {
        await page.getByText(oldest, { exact: true }).click();
        await heading(page, 'Details');
        await goBack();
        await see(page, '21–21 of 21');
        expect(page.url()).toBe(address);
      }
      await field(page, 'Status').selectOption('Any status');
      await see(page, '1–20 of 21');

      await merchant.ok('POST', `/v1/payment-intents/${oldest}/cancel`);
      await page.goto(address);
      await page.waitForURL('**/payments?status=pending');
      await expect.poll(() => page.getByRole('row').count()).toBe(21);
    });

    it("shows a sale's revenue with its row", async () => {
      const { merchant, page } = await signedIn();
      await merchant.paidPayment();
      const time = await stopTime(page);
      await time.pause();
      await time.until(page.locator('.legend').getByText('1 payment'));
      const { id } = await merchant.paidPayment();
      await page.clock.runFor(3000);
      await time.until(page.getByTitle(id));
      await time.until(page.locator('.legend').getByText('2 payments'));
    });

    it('keeps what was typed when the session ends, and shows it to nobody else', async () => {
      const { merchant, page } = await signedIn();
      async function signIn({ account }: TestMerchant) {
        await field(page, 'E-mail address or merchant id').fill(account.id);
        await field(page, 'Password').fill(PASSWORD);
        await button(page, 'Sign in').click();
      }
      await startService(page, 'Typed with care');
      await page.context().clearCookies();
      await button(page, 'Publish').click();
      await heading(page, 'Sign in again');
      await page.keyboard.press('Escape');
      await inspect(page, 'sign-in-again');
      expect(await field(page, 'Name').isVisible()).toBe(false);
      await signIn(merchant);
      await button(page, 'Publish').click();
      await heading(page, 'Typed with care');

      const other = await signedIn();
      await page.context().clearCookies();
      await signIn(other.merchant);
      await see(page, 'Not found in test mode');
      expect(await page.getByText('Typed with care').count()).toBe(0);
    });

    it('publishes one service, whichever replies are lost', async () => {
      const { merchant, page } = await signedIn();
      await startService(page, 'First name');
      await loseReply(page, 'POST', '**/v1/services');
      await loseReply(page, 'PATCH', '**/activate');
      await button(page, 'Publish').click();
      await see(page, 'may have been saved as a draft');
      await field(page, 'Name').fill('Second name');
      await button(page, 'Publish').click();
      await see(page, 'Press Publish again');
      await button(page, 'Publish').click();
      await heading(page, 'Second name');
      expect(await servicesOf(merchant)).toMatchObject([
        { name: 'Second name', status: 'active' },
        { name: 'Reports' },
      ]);
    });

    it('offers nothing to do with a deleted service, and saves the edits made to it', async () => {
      const { merchant, page } = await signedIn();
      await merchant.offerPlan();
      const path = `/services/${merchant.serviceId}`;
      const editor = await page.context().newPage();
      await open(editor, `${path}/edit`);
      await field(editor, 'Description (optional)').fill('Typed with care');
      await page.bringToFront();
      await open(page, path);
      await button(page, 'Pause').click();
      await button(page, 'Delete').click();
      await heading(page, 'Delete the service “Reports”?');
      await submit(page, 'Delete');
      await see(page, 'No services');
      await page.goBack();
      await see(page, 'It has been deleted');
      expect(await page.locator('.page').getByRole('button').allInnerTexts()).toEqual([
        'Look in live mode',
      ]);

      await editor.bringToFront();
      await button(editor, 'Save').click();
      await see(editor, 'This service has been deleted.');
      await button(editor, 'Publish').click();
      await heading(editor, 'Reports');
      const [revived] = await servicesOf(merchant);
      expect(revived).toMatchObject({ description: 'Typed with care', status: 'active' });

      await merchant.ok('PATCH', `/v1/services/${revived.id}/pause`);
      await merchant.ok('DELETE', `/v1/services/${revived.id}`);
      await see(editor, 'It has been deleted');
      expect(await editor.locator('.page').getByRole('button').allInnerTexts()).toEqual([
        'Look in live mode',
      ]);
    });

    it('acts once for a double tap or a slow double click', async () => {
      const { merchant, page } = await signedIn();
      await open(page, `/services/${merchant.serviceId}`);
      const moves: string[] = [];
      page.on('request', (request) => {
        if (request.method() === 'PATCH') moves.push(request.url().split('/').at(-1)!);
      });
      const time = await stopTime(page);
      await time.pause();
      await page.mouse.click(...(await centreOf(button(page, 'Pause'))));
      await time.until(button(page, 'Resume'));
      await page.mouse.click(...(await centreOf(button(page, 'Resume'))));

      await page.clock.runFor(1000);
      await page.mouse.down({ clickCount: 2 });
      await page.mouse.up({ clickCount: 2 });
      await page.clock.resume();
      await button(page, 'Deprecate').click();
      await submit(page, 'Deprecate');
      await see(page, /^Deprecated$/);
      expect(moves).toEqual(['pause', 'deprecate']);
    });

    it('skips one period for a double click', async () => {
      const { merchant, page } = await signedIn();
      const { first_payment } = await merchant.ok(
        'POST',
        '/v1/subscriptions',
        await newSubscriptionRequest(merchant),
      );
      await merchant.ok('POST', `/v1/sandbox/payment-intents/${first_payment.id}/pay`);
      await open(page, `/subscriptions/${first_payment.subscription_id}`);
      let skips = 0;
      page.on('request', (request) => (skips += Number(request.url().endsWith('/advance'))));
      const answered = page.waitForResponse('**/advance');
      await button(page, 'Skip ahead').dblclick();
      await answered;
      await page.reload();
      expect(skips).toBe(1);
    });

    it('keeps each tab in its own mode', async () => {
      const { page } = await signedIn();
      const other = await page.context().newPage();
      await open(other, '/services');
      await button(other, 'Live').click();
      await see(other, 'No services');
      await open(page, '/services');
      await see(page, 'Reports');
      expect(await button(page, 'Test').getAttribute('aria-pressed')).toBe('true');
      await other.reload();
      await see(other, 'No services');
      expect(await button(other, 'Live').getAttribute('aria-pressed')).toBe('true');
    });
  },
);
