import { describe, expect, it } from 'vitest';
import { verifyLicenseFile } from '#libs/sdk';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS, useBrowser } from '../harness/browser.js';
import { PHONE } from '../harness/buyer.js';
import { button, goTo, inspect, save, see, submit, useDashboard } from '../harness/dashboard.js';
import { serve, useGateway } from '../harness/index.js';
import { newLicense } from '../harness/licenses.js';

const MARKUP = '<img src=x> on a machine with a very-very-very-very-very-very-long name';

describe.runIf(hasTools('the licence pages', BROWSER_TOOLS))('the licence pages', () => {
  const gateway = useGateway();
  const openPage = useBrowser();
  const { signedIn } = useDashboard(gateway);
  const use = (action: string, key: string, instance?: string) =>
    gateway.anonymous.ok('POST', `/v1/licenses/${action}`, { key, instance });

  async function fullLicense(merchant: any) {
    const bought = await newLicense(merchant, { max_activations: 2, valid_days: 365 });
    for (const instance of ['Desk', MARKUP]) await use('activate', bought.key, instance);
    return bought;
  }

  it('let a buyer free a seat through a lost connection, and save a licence file', async () => {
    const { key, payment, service } = await fullLicense(await gateway.merchant());
    const page = await openPage(PHONE);
    await page.goto(payment.checkout_url);
    await see(page, '2 of 2 seats in use. To use it on another device, free a seat first.');
    await inspect(page, 'license-seats');

    const file = String(await save(page, 'Licence file: Desk'));
    const { keys } = await gateway.anonymous.ok('GET', '/.well-known/jwks.json');
    const options = { keys, serviceId: service.id, livemode: false, instance: 'Desk' };
    expect(verifyLicenseFile(file, options).name).toBe('Editor Pro');

    await button(page, 'Free seat: Desk').click();
    await page.route('**/deactivate', (route) => route.abort(), { times: 1 });
    await button(page, 'Free seat').click();
    await page.getByRole('alert').waitFor();
    await inspect(page, 'license-freeing');
    await button(page, 'Free seat').click();
    await see(page, 'The seat of Desk is free. 1 of 2 seats in use.');
    expect((await use('validate', key, 'Desk')).activated).toBe(false);
  });

  it('let a buyer who has only the key see its seats, in each language', async () => {
    const merchant = await gateway.merchant();
    const { key, id } = await fullLicense(merchant);
    const page = await openPage(PHONE);
    await page.goto(`${gateway.url}/license`);
    await page.getByLabel('Licence key').fill(key.slice(1));
    await button(page, 'Show its devices').click();
    await see(page, 'No licence has this key.');
    await page.getByLabel('Licence key').fill(key.toLowerCase());
    await button(page, 'Show its devices').click();
    await see(page, '2 of 2 seats in use.');
    await page.getByRole('combobox').selectOption('th');
    await see(page, 'ใช้แล้ว 2 จาก 2 สิทธิ์');
    await inspect(page, 'license-page-thai');

    await merchant.ok('POST', `/v1/licenses/${id}/revoke`);
    await page.getByRole('combobox').selectOption('zh');
    await button(page, '许可证文件：Desk').click();
    await see(page, '卖家已撤销此许可证');
    await inspect(page, 'license-page-chinese');
  });

  it("answer a page of the merchant's own site", async () => {
    const { key } = await newLicense(await gateway.merchant());
    const page = await openPage();
    await page.goto(await serve((_, response) => void response.end('An app')));
    const call = (action: string, key: string) =>
      page.evaluate(
        async ([url, body]) =>
          (
            await fetch(url!, {
              method: 'POST',
              headers: { 'content-type': 'application/json' },
              body,
            })
          ).json(),
        [`${gateway.url}/v1/licenses/${action}`, JSON.stringify({ key })],
      );
    expect(await call('validate', key)).toMatchObject({ valid: true });
    expect(await call('activate', 'wrong')).toMatchObject({ error: { code: 'not_found' } });
  });

  it('let a merchant find a licence, free a seat, change it and revoke it', async () => {
    const { merchant, page } = await signedIn();
    const { key, id, payment } = await fullLicense(merchant);
    const read = () => merchant.ok('GET', `/v1/licenses/${id}`);
    const { expires_at } = await read();
    await goTo(page, 'Licences');
    await see(page, '2 of 2');
    await inspect(page, 'licenses');
    await button(page, 'Find by key').click();
    await page.getByLabel('Licence key').fill('wrong');
    await submit(page, 'Find');
    await see(page, 'No licence in test mode has this key.');
    await page.getByLabel('Licence key').fill(key.toLowerCase());
    await submit(page, 'Find');
    await see(page, key);
    await page.getByRole('row', { name: 'license.created' }).waitFor();
    await inspect(page, 'license');

    await page.getByRole('row', { name: 'Desk' }).getByRole('button').click();
    await submit(page, 'Free seat');
    await button(page, 'Change seats or expiry').click();
    await page.getByLabel('Seats (optional)').fill('5');
    await inspect(page, 'license-terms');
    await submit(page, 'Save');
    await see(page, '1 of 5');
    expect(await read()).toMatchObject({ expires_at, activations: [{ instance: MARKUP }] });
    await button(page, 'Simulate expiry').click();
    await see(page, 'It has expired.');
    await button(page, 'Change seats or expiry').click();
    await page.getByLabel('Expires (optional)').fill('');
    await submit(page, 'Save');
    await see(page, 'Never');
    await button(page, 'Revoke').click();
    await submit(page, 'Revoke');
    await see(page, 'You have revoked it.');
    expect((await use('validate', key)).reason).toBe('revoked');

    await page.getByRole('link', { name: payment.id }).click();
    await page.getByRole('link', { name: `Editor Pro …${key.slice(-4)}` }).click();
    await button(page, 'Reinstate').click();
    await button(page, 'Revoke').waitFor();
    await page.evaluate(`localStorage.setItem('itpay-dashboard-language', 'zh-CN')`);
    await page.reload();
    await see(page, '永久有效');
    await inspect(page, 'license-chinese');
  });
});
