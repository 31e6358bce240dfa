import { fileURLToPath } from 'node:url';
import iconv from 'iconv-lite';
import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS } from '../harness/browser.js';
import { button, goTo, inspect, save, see, submit, useDashboard } from '../harness/dashboard.js';
import { useGateway } from '../harness/index.js';
import { TestPool } from '../harness/key-pools.js';

const WORKBOOK = fileURLToPath(new URL('../fixtures/keys-xlsxwriter.xlsx', import.meta.url));
const field = (page: Page, label: string) => page.getByLabel(label, { exact: true });
const file = (content: string | Buffer) => ({
  name: 'keys.csv',
  mimeType: 'text/csv',
  buffer: Buffer.from(content),
});

describe.runIf(hasTools('the dashboard', BROWSER_TOOLS))("the dashboard's key pools", () => {
  const gateway = useGateway();
  const { signedIn } = useDashboard(gateway);

  it('fills a new pool from a workbook and from pasted keys, exports it and deletes it', async () => {
    const { page } = await signedIn();
    await goTo(page, 'Key pools');
    await button(page, 'New key pool').click();
    await field(page, 'Name').fill('Spring <img src=x>');
    await submit(page, 'Create');

    await field(page, 'Key file').setInputFiles(file('%PDF-1.7'));
    await see(page, 'it is a PDF');
    await field(page, 'Key file').setInputFiles(WORKBOOK);
    await see(page, 'Several sheets have content');
    await field(page, 'Sheet').selectOption('五月');
    await field(page, 'Column 2').check();
    await see(page, 'Line 3: “Token” could be a heading or a key');
    await inspect(page, 'pool-unclear');
    await field(page, 'Header').selectOption('Line 3');
    await see(page, '5 keys will be added');
    await inspect(page, 'pool-preview');
    await button(page, 'Import 5 keys').dblclick();
    await see(page, 'Added 5 keys. Skipped 1 key');
    expect(await field(page, 'Duplicates').innerText()).toBe('000042');

    await button(page, 'Paste keys').click();
    await field(page, 'Keys').fill('<img src=x>,1\nb,2');
    await button(page, 'Preview').click();
    await field(page, 'Columns are split at').selectOption('Nothing: take whole lines');
    await field(page, 'Header').selectOption('None: every line is a key');
    await button(page, 'Import 2 keys').click();
    await see(page, 'Added 2 keys.');

    await goTo(page, 'Key pools');
    await page.getByRole('row', { name: /Spring.*Low 7/ }).waitFor();
    await inspect(page, 'pools');
    await page.getByRole('link', { name: /Spring/ }).click();
    await button(page, 'Edit').click();
    await field(page, 'Warn me below').fill('7');
    await submit(page, 'Save');
    await see(page, 'In stock');

    await button(page, 'Export unsold').click();
    await field(page, 'Format').selectOption('text');
    expect(String(await save(page, 'Download'))).toBe(
      '00123456789012345678901\n000042\n0123-4567\nAB-4\nuser----pa,ss\n<img src=x>,1\nb,2\n',
    );
    await button(page, 'Delete').click();
    await submit(page, 'Delete');
    await see(page, 'No key pools yet');
  });

  it('finds who got a key, replaces it, and voids another', async () => {
    const { page, merchant } = await signedIn();
    const pool = await (await TestPool.create(merchant, ['KEY-1', 'KEY-2', 'KEY-3'])).offer();
    const payment = await merchant.paidPayment({ payer: { email: 'ana@example.com' } });
    await pool.deliveryOf(payment);
    await page.getByRole('searchbox').fill('KEY-9');
    await button(page, 'Search').click();
    await page.getByRole('link', { name: 'Find a key' }).click();
    await page.getByRole('link', { name: 'Game keys' }).click();
    async function find(key: string) {
      await field(page, 'Key').fill(key);
      await button(page, 'Find').click();
    }

    await find('KEY-9');
    await see(page, 'This pool has no such key');
    await find('KEY-3');
    await button(page, 'Void').click();
    await submit(page, 'Void');
    await expect.poll(() => pool.read()).toMatchObject({ available: 1, voided: 1 });
    await find(' KEY-1 ');
    await see(page, 'ana@example.com');
    await button(page, 'Replace').click();
    await submit(page, 'Replace');
    await see(page, 'KEY-2');
    await see(page, 'No keys are left');
    await inspect(page, 'pool-key');
    expect(page.url()).not.toContain('KEY-1');

    await button(page, 'Delete').click();
    await submit(page, 'Delete');
    await page.getByRole('dialog').getByRole('alert').waitFor();
    await submit(page, 'Cancel');
    await page.getByRole('link', { name: payment.id }).click();
    await page.waitForURL(`**/payments/${payment.id}`);
  });

  it('imports a GBK table of card numbers and secrets, in Chinese', async () => {
    const { page, merchant } = await signedIn();
    const pool = await TestPool.create(merchant);
    await page.evaluate("localStorage.setItem('itpay-dashboard-language', 'zh-CN')");
    await page.reload();
    await goTo(page, '卡密库');
    await page.getByRole('link', { name: 'Game keys' }).click();
    await field(page, '卡密文件').setInputFiles(
      file(iconv.encode('卡号,卡密\r\n001,甲7\r\n002,乙8\r\n', 'gbk')),
    );
    await see(page, '有些字符无法识别');
    await field(page, '编码').selectOption('简体中文（GBK）');
    await page.getByRole('checkbox', { name: '卡号' }).check();
    await page.getByRole('checkbox', { name: '卡密', exact: true }).check();
    await see(page, '001----甲7');
    await inspect(page, 'pool-chinese');
    await button(page, '导入 2 个卡密').click();
    await see(page, '已添加 2 个卡密');
    expect(await (await pool.export(gateway)).text()).toBe('001----甲7\n002----乙8\n');
  });
});
