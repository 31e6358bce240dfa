import { randomBytes } from 'node:crypto';
import { parse } from 'csv-parse/sync';
import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS } from '../harness/browser.js';
import {
  button,
  goTo,
  inspect,
  save,
  see,
  SIZES,
  submit,
  useDashboard,
} from '../harness/dashboard.js';
import { ADMIN_TOKEN, useGateway } from '../harness/index.js';
import { liveSeller, useSimulators } from '../harness/live-channels.js';
import { adminPathOf, setTerms } from '../harness/terms.js';
import { untranslated } from '../harness/untranslated.js';

const SLOW = { timeout: 180_000 };
const { simulators, env } = await useSimulators();

const csvOf = async (page: Page) =>
  parse(await save(page, 'Download CSV'), { bom: true, columns: true });

describe.runIf(hasTools('the dashboard', BROWSER_TOOLS))('terms and statements', () => {
  const gateway = useGateway(env);
  const { openPage, signedIn } = useDashboard(gateway);

  async function openConsole(path: string, locale = 'en-US') {
    const page = await openPage({ viewport: SIZES.desktop, locale });
    await page.goto(`${gateway.url}/operator${path}`);
    await page.locator('input[type=password]').fill(ADMIN_TOKEN);
    await page.keyboard.press('Enter');
    await page.getByRole('navigation').first().waitFor();
    return page;
  }

  it('are set and read by the operator, whose stale form undoes nothing', SLOW, async () => {
    const { merchant, paid } = await liveSeller(gateway, 'alipay', simulators.alipay);
    await merchant.upload(randomBytes(2000));
    const page = await openConsole(`/merchants/${merchant.account.id}`);
    await see(page, '3% (default)');
    await button(page, 'Change terms').click();
    await setTerms(gateway, merchant, { limits: { deliveries_per_minute: 7 } });
    await page.getByLabel('Fee in percent').fill('120');
    await page.getByLabel('Storage quota in GB').fill('0.5');
    await submit(page, 'Save');
    await see(page, 'Enter a percentage below 100');
    await inspect(page, 'console-terms-form');
    await page.getByLabel('Fee in percent').fill('2.5%');
    await submit(page, 'Save');
    await see(page, '2 kB of 500 MB used');
    await inspect(page, 'console-terms');
    expect(await gateway.admin.ok('GET', adminPathOf(merchant))).toMatchObject({
      fee_percent: 2.5,
      limits: { deliveries_per_minute: 7, storage_bytes: 5e8 },
    });

    await paid({ amount: { value: 100_000, currency: 'CNY' } });
    await button(page, 'Change terms').click();
    await page.getByLabel('Fee in percent').fill('');
    await submit(page, 'Save');
    await see(page, '3% (default)');

    await goTo(page, 'Fees');
    await see(page, /The merchant owes you CN¥25\.00/);
    await inspect(page, 'console-fees');
    expect(await csvOf(page)).toMatchObject([
      { merchant_id: merchant.account.id, net_value: '25.00' },
    ]);
    await page.getByLabel('Month').selectOption({ index: 2 });
    await see(page, 'No live sales or debts in this month');
  });

  it('are in Chinese in the console', SLOW, async () => {
    const page = await openConsole('/fees', 'zh-CN');
    await see(page, '按商户');
    await expect.poll(() => page.locator('.loading').count()).toBe(0);
    expect(
      (await untranslated(page)).filter((text) => !/Live shop|Admin token/i.test(text)),
    ).toEqual([]);
  });

  it('are read by the merchant, who is told what fills the quota', SLOW, async () => {
    const { merchant, page } = await signedIn();
    await merchant.upload(randomBytes(3000), 'guide.pdf');
    await setTerms(gateway, merchant, { fee_percent: 2.9, limits: { storage_bytes: 3000 } });
    const { id } = await merchant.paidPayment({ amount: { value: 1099, currency: 'USD' } });
    const refund = await merchant.ok('POST', '/v1/refunds', {
      payment_intent_id: id,
      amount: { value: 99, currency: 'USD' },
    });
    await merchant.receiver.waitFor('refund.succeeded', refund.id);

    await goTo(page, 'Settings');
    await see(page, '2.9%');
    await see(page, 'The storage quota is used up');
    await inspect(page, 'dashboard-terms');

    await goTo(page, 'Reconciliation');
    await see(page, 'The operator owes you $9.71');
    await inspect(page, 'dashboard-statements');
    await button(page, /^View the statement/).click();
    await see(page, 'Fees given back by refunds');
    await inspect(page, 'dashboard-statement');
    const [saved] = await Promise.all([
      page.waitForEvent('download'),
      submit(page, 'Download CSV'),
    ]);
    expect(saved.suggestedFilename()).toMatch(/^test_statement_m_\w+_\d{4}-\d\d\.csv$/);
    await submit(page, 'Close');

    await page.goto(`${gateway.url}/dashboard/services/new`);
    const file = {
      name: 'film.bin',
      mimeType: 'application/octet-stream',
      buffer: randomBytes(8e6),
    };
    await page.locator('input[type=file]:not([accept])').first().setInputFiles(file);
    await see(page, 'This does not fit in your storage quota');
  });
});
