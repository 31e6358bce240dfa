import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import type { Download, Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { generateRecipientKeys } from '#libs/sdk';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS, useBrowser } from '../harness/browser.js';
import {
  button,
  expectState,
  heading,
  PHONE,
  problem,
  putOnSale,
  saved,
} from '../harness/buyer.js';
import { sha256, useGateway } from '../harness/index.js';
import { startSlowProxy } from '../harness/slow-proxy.js';
import { Tamper } from '../harness/tamper.js';

const FILE = randomBytes(2_000_000);
const CUT_AT = 0.29 * FILE.length;

const idle = (page: Page) => page.locator('[aria-disabled=true]').waitFor({ state: 'detached' });

describe.runIf(hasTools("a buyer's download", BROWSER_TOOLS))("a buyer's download", () => {
  const gateway = useGateway();
  const openPage = useBrowser();

  /** Sells the file, and opens its page on a phone behind a slow proxy. */
  async function collect({ file = FILE, at = 'link', fields = {} as any, browser = {} } = {}) {
    const merchant = await gateway.merchant();
    const payment = await merchant.paidPayment();
    const delivery = await merchant.readyDelivery(file, {
      ...fields,
      payment_intent_id: payment.id,
      goods: { filename: '报告.pdf', ...fields.goods },
    });
    const proxy = await startSlowProxy(gateway);
    const page = await openPage({ ...PHONE, ...browser });
    const downloads: Download[] = [];
    page.on('download', (download) => downloads.push(download));
    await page.goto(proxy.to(at === 'link' ? delivery.access.page_url : payment.checkout_url));
    const usage = async () => {
      const { downloads: copies, download } = await merchant.delivery(delivery.id);
      return { copies, started: download.started };
    };
    return { merchant, payment, delivery, proxy, page, downloads, usage };
  }

  it('spends nothing when opened, and saves one file for two taps', async () => {
    const { page, proxy, downloads, usage } = await collect({
      fields: { goods: { max_downloads: 2 } },
    });
    await page.getByText('Available until').waitFor();
    expect(await page.locator('a, iframe, form').allTextContents()).toEqual(['Find my purchases']);
    expect(proxy.requests.filter(({ url }) => /access\/\w+\?/.test(url))).toEqual([]);

    await button(page, 'Download').evaluate((element: any) => {
      element.click();
      setTimeout(() => element.click(), 100);
    });
    await expectState(page, 'Your file has been sent');
    await idle(page);
    expect(downloads.map((download) => download.suggestedFilename())).toEqual(['报告.pdf']);
    expect(sha256(await readFile(await downloads[0]!.path()))).toBe(sha256(FILE));
    expect(await usage()).toEqual({ copies: 1, started: 1 });
    expect(proxy.requests.filter(({ headers }) => headers.referer)).toEqual([]);
  });

  it.each(['link', 'checkout'])(
    "is fetched again from the %s's page after a cut at 29 percent",
    async (at) => {
      const { merchant, delivery, page, proxy, downloads, usage } = await collect({ at });
      proxy.cutAt = CUT_AT;
      await button(page, 'Download').click();
      await expect.poll(() => downloads.length).toBe(1);
      expect(await downloads[0]!.failure()).not.toBeNull();
      const { receipt } = await merchant.waitForStatus(delivery.id, 'delivered');

      proxy.cutAt = Infinity;
      await page.reload();
      await page.getByText('If it did not arrive whole').waitFor();
      expect(sha256(await saved(page, 'Download again'))).toBe(sha256(FILE));
      expect(await usage()).toMatchObject({ copies: 1 });
      expect(await merchant.delivery(delivery.id)).toMatchObject({ receipt });

      const stranger = await openPage(PHONE);
      await stranger.goto(proxy.to(delivery.access.page_url));
      await button(stranger, 'Download again').click();
      await problem(stranger, 'Only the browser that got it').waitFor();
    },
  );

  it('gives the reason when it cannot start, and never says that it has', async () => {
    const { merchant, payment, delivery, page, proxy, usage } = await collect();
    await expectState(page, 'Your file is ready');
    await page.evaluate(`new MutationObserver(() => (window.seen += document.body.innerText))
      .observe(document.body, { subtree: true, childList: true, characterData: true })`);
    for (const [outage, reason] of [
      ['dead', 'No connection'],
      ['502', 'The service is not answering'],
    ] as const) {
      proxy.outage = outage;
      await button(page, 'Download').click();
      await problem(page, reason).waitFor();
    }
    proxy.outage = undefined;
    // The link dies between the page's check of it and the download itself.
    proxy.beforeDownload = () =>
      merchant.ok('POST', `/v1/deliveries/${delivery.id}/revoke`, { reason: '<b>Sold twice' });
    await button(page, 'Download').click();
    await expectState(page, 'The seller has withdrawn this delivery');
    const seen = await page.evaluate<string>('window.seen');
    for (const text of ['<b>Sold twice', 'Test shop', payment.id]) expect(seen).toContain(text);
    expect(seen).not.toMatch(/has started|[{}]/);
    expect(await usage()).toEqual({ copies: 0, started: 0 });
  });

  it('says that the file is damaged and that nothing is lost, and serves it after the repair', async () => {
    const file = randomBytes(1000);
    const { merchant, page, proxy } = await collect({ file });
    const goods = { type: 'application/pdf', checksum: sha256(file), ttl_seconds: 600 };
    const shop = await openPage(PHONE);
    await shop.goto(proxy.to(await putOnSale(merchant, { fulfillment: { goods } })));
    await button(shop, 'Pay CN¥6.99').waitFor();
    const tamper = new Tamper(gateway);
    await tamper.flipByte(await tamper.copyOf(goods.checksum), 0);
    await button(page, 'Download').click();
    await expectState(page, 'The seller’s copy of this file is damaged');
    await page.getByText('Nothing is lost').waitFor();
    await button(shop, 'Pay CN¥6.99').click();
    await expectState(shop, 'Sales are paused while the seller repairs the file');

    await idle(page);
    await merchant.upload(file);
    await heading(page, 'Your file is ready').or(heading(page, 'The download broke off')).waitFor();
    expect(await page.getByRole('alert').count()).toBe(0);
    expect(sha256(await saved(page, 'Download again'))).toBe(sha256(file));
  });

  it('gets a page at a dead link and at a mistyped address', async () => {
    const { merchant, payment, delivery, page, proxy } = await collect({
      browser: { locale: 'zh-CN' },
    });
    await merchant.ok('POST', `/v1/deliveries/${delivery.id}/revoke`);
    expect((await page.goto(proxy.to(delivery.access.url)))!.status()).toBe(410);
    await page.getByRole('combobox').waitFor();
    await expectState(page, '卖家已撤回此次交付');
    expect(await page.locator('main').innerText()).toMatch(
      new RegExp(`Test shop[^]*${payment.id}`),
    );
    expect(page.url()).toBe(proxy.to(delivery.access.page_url));

    await page.getByRole('combobox').selectOption('th');
    await page.goto(proxy.to(`${gateway.url}/pay/`));
    await expectState(page, 'ไม่พบหน้าตามที่อยู่นี้');
    await page.goto(proxy.to(delivery.access.page_url.slice(0, -9)));
    await heading(page, 'ลิงก์นี้ไม่สมบูรณ์หรือถูกแก้ไข').waitFor();
  });

  it('works without scripts', async () => {
    const { page, proxy, payment } = await collect({ browser: { javaScriptEnabled: false } });
    await page.getByText('It can be downloaded once').waitFor();
    expect(sha256(await saved(page, 'Download'))).toBe(sha256(FILE));
    expect((await page.reload())!.status()).toBe(410);
    expect(sha256(await saved(page, 'Download'))).toBe(sha256(FILE));
    await page.goto(proxy.to(payment.checkout_url));
    await page.getByText('open its link in another browser').waitFor();
  });

  describe('of an encrypted file', () => {
    const { publicKey, privateKey } = generateRecipientKeys();
    const encrypted = (key_derivation: string) => ({
      type: 'encrypted_payload',
      encryption: { algorithm: 'xchacha20-poly1305', public_key: publicKey, key_derivation },
    });
    const keyField = (page: Page) => page.getByLabel('Your private key', { exact: true });

    it('checks the key before the link is spent, and decrypts without crypto.subtle', async () => {
      const { page, proxy, downloads, usage } = await collect({ fields: encrypted('x25519-hkdf') });
      await page.addInitScript('delete Crypto.prototype.subtle');
      await page.reload();
      for (const [key, reason] of [
        ['hello', 'That is not a private key'],
        [publicKey, 'That is your public key'],
        [generateRecipientKeys().privateKey, 'encrypted for another key'],
      ] as const) {
        await keyField(page).fill(key);
        await button(page, 'Download and decrypt').click();
        await problem(page, reason).waitFor();
      }
      await expectState(page, 'Reports');
      expect(await usage()).toEqual({ copies: 0, started: 0 });

      const keyFile = { name: 'itpay.key', mimeType: '', buffer: Buffer.from(`${privateKey}\n`) };
      await page.getByLabel('Or choose the file').setInputFiles(keyFile);
      await expect.poll(() => keyField(page).inputValue()).toBe(privateKey);
      expect(sha256(await saved(page, 'Download and decrypt'))).toBe(sha256(FILE));
      expect(downloads[0]!.suggestedFilename()).toBe('报告.pdf');
      const kept = JSON.stringify([proxy.requests, await page.context().storageState()]);
      for (const form of [privateKey, encodeURIComponent(privateKey)])
        expect(kept).not.toContain(form);
    });

    it('goes on from a cut, with the salted derivation', async () => {
      const { page, proxy } = await collect({
        at: 'checkout',
        fields: encrypted('x25519-hkdf-salted'),
      });
      proxy.cutAt = CUT_AT;
      // A browser drops what the page has not yet read when a connection breaks.
      proxy.beforeCut = () => page.locator('progress:not([value="0"])').waitFor();
      await keyField(page).fill(privateKey);
      await button(page, 'Download and decrypt').click();
      await problem(page, 'The download broke off').waitFor();
      proxy.cutAt = Infinity;
      expect(sha256(await saved(page, 'Download and decrypt'))).toBe(sha256(FILE));
      expect(proxy.requests.map(({ headers }) => headers.range)).toContainEqual(
        expect.stringMatching(/^bytes=[1-9]\d+-$/),
      );
      await page.getByText('Decrypt it on a computer').click();
      await expectState(page, 'Payment received');
    });

    it('saves one that is too large as it is, and gives the command that opens it', async () => {
      const { page, delivery } = await collect({ fields: encrypted('x25519-hkdf') });
      await page.route('**/status?*', async (route) => {
        const json = await (await route.fetch()).json();
        json.delivery.goods.size = 100_000_001;
        await route.fulfill({ json });
      });
      await page.getByText('too large to decrypt in a browser').waitFor();
      expect(await keyField(page).count()).toBe(0);
      expect(await saved(page, 'Download the encrypted file')).toHaveLength(FILE.length + 40);
      expect(await page.getByText('itpay decrypt').innerText()).toBe(
        `itpay decrypt 报告.pdf.enc --key itpay.key --ephemeral-key ${delivery.encryption.ephemeral_public_key}`,
      );
      await page.unrouteAll({ behavior: 'wait' });
    });
  });
});
