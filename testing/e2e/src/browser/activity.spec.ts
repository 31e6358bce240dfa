import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS } from '../harness/browser.js';
import { button, goTo, inspect, see, SIZES, useDashboard } from '../harness/dashboard.js';
import { ADMIN_TOKEN, Api, useGateway } from '../harness/index.js';

const MARKUP = '<img src=x> Till';
const actions = (page: Page) => async () =>
  (await page.locator('tbody td:first-child').allInnerTexts()).map((text) => text.split('\n')[0]);
const link = (page: Page, name: string) => page.getByRole('link', { name, exact: true }).first();

describe.runIf(hasTools('the dashboard', BROWSER_TOOLS))(
  'the activity log',
  { timeout: 120_000 },
  () => {
    const gateway = useGateway();
    const { openPage, signedIn } = useDashboard(gateway);

    it('leads an owner from a change to all that its maker did, and to the history of its object', async () => {
      const { merchant, page } = await signedIn();
      const { api_key } = await merchant.ok('POST', '/v1/api-keys', { label: MARKUP });
      await new Api(gateway, api_key).ok('PATCH', `/v1/services/${merchant.serviceId}/pause`);
      await goTo(page, 'Activity');
      await expect.poll(actions(page)).toContain('Signed in');
      await inspect(page, 'activity');

      await link(page, MARKUP).click();
      await expect.poll(actions(page)).toEqual(['Paused a service']);
      await link(page, 'Its history').click();
      const history = ['Paused a service', 'Activated a service', 'Created a service'];
      await expect.poll(actions(page)).toEqual(history);
      await page.reload();
      await expect.poll(actions(page)).toEqual(history);

      await page.getByLabel('To', { exact: true }).fill('2020-01-01');
      await see(page, 'No activity matches these filters');
      await page.getByLabel('From').fill('2020-01-02');
      await see(page, 'The last day is before the first.');
      await link(page, 'Clear the filters').click();
      await link(page, 'Reports').click();
      await page.getByRole('heading', { name: 'Reports', level: 1 }).waitFor();
    });

    it("shows the operator every merchant's changes, and one merchant's on its page", async () => {
      const { id } = await gateway.admin.ok('POST', '/v1/merchants', { name: 'Night Press' });
      await gateway.admin.ok('POST', `/v1/admin/merchants/${id}/suspend`, { reason: MARKUP });
      const page = await openPage({ viewport: SIZES.desktop, locale: 'en-US' });
      await page.goto(`${gateway.url}/operator/activity`);
      await page.getByLabel('Token').fill(ADMIN_TOKEN);
      await button(page, 'Sign in').click();
      await expect.poll(actions(page)).toContain('Signed in to the console');
      await see(page, MARKUP);
      await inspect(page, 'console-activity');

      await link(page, 'Night Press').click();
      await page.getByRole('heading', { name: 'Night Press', level: 1 }).waitFor();
      await page.getByRole('main').getByText('Activity', { exact: true }).click();
      await expect
        .poll(actions(page))
        .toEqual([
          'Suspended the account',
          'Created an API key',
          'Created an API key',
          'Created the merchant',
        ]);
      await link(page, 'Its history').click();
      await expect.poll(actions(page)).toEqual(['Suspended the account', 'Created the merchant']);
      await inspect(page, 'console-merchant-activity');
    });
  },
);
