import { parse } from 'csv-parse/sync';
import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS } from '../harness/browser.js';
import { button, goTo, inspect, save, see, submit, useDashboard } from '../harness/dashboard.js';
import { useGateway } from '../harness/index.js';
import { liveSeller, useSimulators } from '../harness/live-channels.js';

const SLOW = { timeout: 180_000 };
const { simulators, env } = await useSimulators();

async function uploadBill(page: Page, name: string, rows: string[]) {
  await goTo(page, 'Reconciliation');
  await button(page, 'Upload a bill').click();
  await page.getByRole('dialog').getByLabel('Channel').selectOption('PromptPay');
  const buffer = Buffer.from(['time,ref1,ref2,amount,type,refund_id', ...rows].join('\n'));
  await page.getByLabel('File').setInputFiles({ name, mimeType: 'text/csv', buffer });
  await submit(page, 'Upload');
}

describe.runIf(hasTools('the dashboard', BROWSER_TOOLS))('the dashboard', () => {
  const gateway = useGateway(env);
  const { setPassword, signedIn } = useDashboard(gateway);

  it(
    "sums up a period, explains a bill's discrepancies, and asks before replacing it",
    SLOW,
    async () => {
      const { merchant, page } = await signedIn();
      const service = { accepted_channels: ['promptpay'], settlement_currency: 'THB' };
      await merchant.ok('POST', '/v1/services', { id: merchant.serviceId, ...service });
      const amount = { value: 58_103, currency: 'THB' };
      const { id, succeeded_at } = await merchant.paidPayment({ channel: 'promptpay', amount });

      await goTo(page, 'Reconciliation');
      await page.getByLabel('From').fill('2026-01-01');
      await page
        .getByRole('row', { name: /^THB 1 0 THB.581\.03 THB.17\.43 THB.563\.60$/ })
        .waitFor();
      await inspect(page, 'books-totals');
      expect(parse(await save(page, 'Download CSV'), { bom: true, columns: true })).toMatchObject([
        { payer_amount: '581.03', order_id: id.slice(3) },
      ]);
      await page.getByLabel('Channel').selectOption('Alipay');
      await page.reload();
      await see(page, 'No payments or refunds in this period');
      expect(await page.getByLabel('From').inputValue()).toBe('2026-01-01');

      const ours = `${succeeded_at},${id.slice(3, 23)},${id.slice(23)}`;
      await uploadBill(page, 'first.csv', [
        `${ours},580.00,payment,`,
        `${ours},10.00,refund,BANK1`,
        `${succeeded_at},OTHERSHOP,1,5.00,payment,`,
      ]);
      const finding = (name: string) => page.getByRole('row').filter({ hasText: name });
      await finding('Missing in gateway (payment)').getByText('What to do: If it is').waitFor();
      for (const name of ['Amount differs (payment)', 'Missing in gateway (refund)'])
        expect(await finding(name).getByRole('link').getAttribute('href')).toContain(
          `/payments/${id}`,
        );
      await inspect(page, 'books-discrepancies');

      const stored = async () => (await merchant.ok('GET', '/v1/reconciliation/bills')).data[0];
      const first = await stored();
      const question = page.getByRole('dialog', {
        name: `Replace the PromptPay bill of ${first.date}?`,
      });
      await uploadBill(page, 'second.csv', [`${ours},581.03,payment,`]);
      await question.getByText('second.csv').waitFor();
      await question.getByText(/^2, for THB.585\.00$/).waitFor();
      await inspect(page, 'books-replace');
      await submit(page, 'Keep it');
      expect(await stored()).toEqual(first);
      await uploadBill(page, 'second.csv', [`${ours},581.03,payment,`]);
      await submit(page, 'Replace');
      await see(page, 'The bill and the gateway agree');
    },
  );

  it('shows why a channel is not up, clears a field, and corrects an id', SLOW, async () => {
    const { alipay } = simulators;
    alipay.failNext('query', 'error', 1);
    const { merchant, account, credentials } = await liveSeller(
      gateway,
      'alipay',
      alipay,
      'certificate',
    );
    const { id } = merchant.account;
    const { url } = await gateway.admin.ok('POST', `/v1/admin/merchants/${id}/sign-in-link`);
    const page = await setPassword(url, `${id}@example.com`);
    await button(page, 'Live').click();
    await goTo(page, 'Channels');
    await page.getByRole('row', { name: /^Alipay Unverified .*SYSTEM_ERROR/ }).waitFor();

    alipay.suspendAccount(credentials);
    await button(page, 'Check again').click();
    await submit(page, 'Close');
    await page.getByRole('row', { name: /^Alipay Down .*Check “App ID”/ }).waitFor();
    await inspect(page, 'books-channel-down');

    const next = await alipay.openAccount();
    await button(page, 'Update').click();
    const field = (label: string) => page.getByLabel(label, { exact: true });
    expect(await field('App ID').inputValue()).toBe(credentials.app_id);
    await field('App ID').fill(next.app_id!);
    await field('Seller ID').fill('');
    await field('Alipay public key').fill(next.alipay_public_key!);
    for (const box of await page.getByRole('checkbox', { name: 'Clear the stored' }).all())
      await box.check();
    await inspect(page, 'books-channel-update');
    await submit(page, 'Update');
    await page.getByRole('row', { name: /^Alipay Up/ }).waitFor();
    expect(await merchant.ok('GET', `/v1/channels/${account.id}`)).toMatchObject({
      account: next.app_id,
      credential_names: ['app_id', 'private_key', 'alipay_public_key'],
    });

    await button(page, 'Remove').click();
    await page
      .getByRole('dialog', { name: `Remove the Alipay account “${next.app_id}”?` })
      .waitFor();
  });
});
