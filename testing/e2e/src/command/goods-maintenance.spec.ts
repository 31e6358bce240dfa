import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { DAY_MS } from '#libs/kernel';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS, expectAccessible, useBrowser } from '../harness/browser.js';
import { type EmbeddedInstallation, filesBelow } from '../harness/embedded-installation.js';
import { download, runItpay, sha256, useGateway } from '../harness/index.js';
import { metricOf } from '../harness/metrics.js';
import { Recipient } from '../harness/recipient.js';
import { eventTypesOf, waitForEvent } from '../harness/stored.js';
import { Tamper } from '../harness/tamper.js';

const LARGE = 600_000;

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'itpay-goods-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

describe('damaged goods', () => {
  const gateway = useGateway();
  const tamper = new Tamper(gateway);
  const openPage = useBrowser();
  const run = (...args: string[]) =>
    runItpay(args, { ITPAY_DATA_DIR: (gateway.installation as EmbeddedInstallation).dataDir });

  it('are named by audit verify and backup, until they are repaired', async () => {
    const merchant = await gateway.merchant();
    const [changed, missing, sound] = [randomBytes(LARGE), randomBytes(10), randomBytes(10)];
    for (const bytes of [changed, missing, sound]) await merchant.readyDelivery(bytes);
    const encrypted = await merchant.readyDelivery(sound, new Recipient().fields());
    await tamper.flipByte(await tamper.copyOf(sha256(changed)), 1000);
    await tamper.remove(await tamper.copyOf(sha256(missing)));
    await tamper.flipByte((await tamper.keys('payloads', encrypted.id))[0]!);

    for (const args of [
      ['audit', 'verify'],
      ['backup', newFolder()],
    ]) {
      const { status, stdout, stderr } = await run(...args);
      const said = stdout + stderr;
      expect(status, said).toBe(1);
      expect(said).toContain(`${sha256(changed)} has changed`);
      expect(said).toContain(`${sha256(missing)} is missing`);
      expect(said).toContain(`${encrypted.id} has changed`);
      expect(said).not.toContain(sha256(sound));
    }

    for (const bytes of [changed, missing]) await merchant.upload(bytes);
    await merchant.ok('POST', `/v1/deliveries/${encrypted.id}/revoke`);
    await waitForEvent(gateway, `preparation-${encrypted.id}`, 'PreparationCleared');
    const [backup, restored] = [newFolder(), newFolder()];
    expect(await run('audit', 'verify')).toMatchObject({ status: 0 });
    expect(await run('backup', backup)).toMatchObject({ status: 0 });
    await runItpay(['restore', backup], { ITPAY_DATA_DIR: restored });
    expect((await filesBelow(join(restored, 'blobs'))).map(({ key }) => key)).toContain(
      `checksums/${await tamper.copyOf(sha256(changed))}`,
    );
  });

  it.runIf(hasTools('the dashboard', BROWSER_TOOLS))(
    'are shown and repaired in the dashboard, which also deletes a file',
    { timeout: 180_000 },
    async () => {
      const merchant = await gateway.merchant();
      const book = randomBytes(1000);
      await merchant.upload(book, 'book.pdf');
      await merchant.upload(randomBytes(10), 'draft.pdf');
      const delivery = await merchant.readyDelivery(book);
      await tamper.flipByte(await tamper.copyOf(sha256(book)));
      await download(delivery.access.url);

      const page = await openPage({ viewport: { width: 375, height: 740 } });
      const link = `/v1/admin/merchants/${merchant.account.id}/sign-in-link`;
      await page.goto((await gateway.admin.ok('POST', link)).url);
      await page.getByLabel('E-mail address').fill('owner@shop.example');
      await page.getByLabel('Password').fill('a long enough password');
      await page.keyboard.press('Enter');
      await page.getByRole('link', { name: 'Repair it' }).click();
      await page.getByText('Its content has changed').waitFor();
      await expectAccessible(page);
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(375);
      const folder = process.env.TEST_SCREENSHOTS;
      if (folder) await page.screenshot({ path: join(folder, 'goods-phone.png'), fullPage: true });

      const dialog = page.getByRole('dialog');
      const repairWith = async (buffer: Buffer) => {
        await dialog
          .getByLabel('File')
          .setInputFiles({ name: 'mine.pdf', mimeType: 'application/pdf', buffer });
        await dialog.getByRole('button', { name: 'Repair' }).click();
      };
      await page.getByRole('button', { name: 'Repair' }).click();
      await repairWith(randomBytes(1000));
      await dialog.getByText('“mine.pdf” is not the same file as “book.pdf”').waitFor();
      await repairWith(book);
      await page.getByText('No damaged goods').waitFor();
      await page.getByText('damaged in storage').waitFor({ state: 'detached' });

      await page.getByRole('combobox').selectOption('');
      const askToDelete = async (name: string) => {
        await page.getByRole('row', { name }).getByRole('button', { name: 'Delete' }).click();
        await dialog.getByRole('heading', { name: `Delete the file “${name}”?` }).waitFor();
        await dialog.getByRole('button', { name: 'Delete' }).click();
      };
      await askToDelete('book.pdf');
      await dialog.getByText(`still needed by the delivery ${delivery.id}`).waitFor();
      await dialog.getByRole('button', { name: 'Cancel' }).click();
      await askToDelete('draft.pdf');
      await page.getByRole('row', { name: 'draft.pdf' }).waitFor({ state: 'detached' });
    },
  );
});

describe('the scrub', () => {
  const gateway = useGateway();
  const tamper = new Tamper(gateway);
  async function restartAfter(days: number, env = {}) {
    await gateway.stop();
    await gateway.start({ clockShiftMs: days * DAY_MS, env });
  }

  it('finds damage unasked, gives old files their checksums, and clears orphans after a week', async () => {
    const merchant = await gateway.merchant();
    const scope = `${merchant.account.id}.test`;
    const [rotten, old] = [randomBytes(LARGE), randomBytes(LARGE)];
    const streamOf = (bytes: Buffer) => `goods-${scope}.${sha256(bytes)}`;
    for (const bytes of [rotten, old]) await merchant.upload(bytes);
    const encrypted = await merchant.readyDelivery(old, new Recipient().fields());
    await tamper.flipByte((await tamper.keys('payloads', encrypted.id))[0]!, 5);
    await tamper.flipByte(await tamper.copyOf(sha256(rotten)), LARGE - 1);
    const oldKey = await tamper.copyOf(sha256(old));
    for (const table of await tamper.keys('checksums', oldKey)) await tamper.remove(table);
    const [orphan, strangers] = [`goods/${scope}/blob_LEFT`, 'goods/m_OTHER.test/blob_THEIRS'];
    for (const key of [orphan, strangers]) await tamper.write(key, randomBytes(10));

    await restartAfter(0, { ITPAY_SCRUB_EVERY_SECONDS: '1' });
    await waitForEvent(gateway, streamOf(rotten), 'GoodsDamaged');
    await waitForEvent(gateway, streamOf(old), 'GoodsChecked');
    expect(await tamper.keys('checksums', oldKey)).toHaveLength(1);
    expect(await metricOf(gateway, 'goods_damaged')).toBe(1);
    expect((await merchant.waitForStatus(encrypted.id, 'failed')).failure.code).toBe(
      'goods_damaged',
    );
    await expect.poll(() => gateway.log()).toContain(`"blob":"${orphan}"`);
    expect(await tamper.keys('goods', orphan)).toEqual([orphan]);

    await restartAfter(8);
    await expect.poll(() => tamper.keys('goods', orphan)).toEqual([]);
    expect(await tamper.keys('goods', strangers)).toEqual([strangers]);
    expect(await tamper.keys('goods', scope)).toHaveLength(2);
    expect(await tamper.keys('checksums', oldKey)).toHaveLength(1);
    const types = await eventTypesOf(gateway, streamOf(rotten));
    expect(types.filter((type) => type === 'GoodsDamaged')).toHaveLength(1);
  });
});
