import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS, useBrowser } from '../harness/browser.js';
import { useGateway } from '../harness/index.js';

const WORKBOOK = fileURLToPath(new URL('../fixtures/alipay-bill.xlsx', import.meta.url));

describe.runIf(hasTools('the dashboard', BROWSER_TOOLS))('the dashboard', () => {
  const gateway = useGateway();
  const openPage = useBrowser();

  it("takes a bill's workbook", async () => {
    const merchant = await gateway.merchant();
    const { id } = merchant.account;
    const page = await openPage({ locale: 'en-US' });
    await page.goto((await gateway.admin.ok('POST', `/v1/admin/merchants/${id}/sign-in-link`)).url);
    await page.getByLabel('E-mail address').fill(`${id}@example.com`);
    await page.getByLabel('Password').fill('a long enough password');
    await page.getByRole('button', { name: 'Set password' }).click();
    await page.getByRole('navigation').getByRole('link', { name: 'Reconciliation' }).click();
    await page.getByRole('button', { name: 'Upload a bill' }).click();

    const dialog = page.getByRole('dialog');
    await dialog.getByLabel('Channel').selectOption('Alipay');
    await dialog.getByLabel('File').setInputFiles(WORKBOOK);
    await dialog.getByRole('button', { name: 'Upload', exact: true }).click();
    await page.getByText('1,241.40').first().waitFor();
    const { data } = await merchant.ok('GET', '/v1/reconciliation/bills');
    expect(data).toMatchObject([{ date: '2026-05-27', totals: { fees: 744 } }]);
  });
});
