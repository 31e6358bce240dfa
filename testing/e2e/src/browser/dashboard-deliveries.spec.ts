import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS, expectAccessible, useBrowser } from '../harness/browser.js';
import { download, useGateway } from '../harness/index.js';
import { type Answer, LICENCE, licenceSeller } from '../harness/licence-seller.js';
import { Tamper } from '../harness/tamper.js';

describe.runIf(hasTools('the dashboard', BROWSER_TOOLS))("the dashboard's deliveries", () => {
  const gateway = useGateway();
  const openPage = useBrowser();

  it('show what a buyer is still owed, and why', { timeout: 120_000 }, async () => {
    const answers: Answer[] = [
      [200, 'KEY-A'],
      [404, '<html><img src=x>Cannot POST</html>'],
      [200, 'KEY-B\nKEY-C'],
    ];
    const { merchant, order } = await licenceSeller(gateway, (_, nth) => answers[nth - 1]);
    const short = await order([{ ...LICENCE, quantity: 3 }]);
    const damaged = await merchant.readyDelivery();
    const tamper = new Tamper(gateway);
    await tamper.flipByte(await tamper.copyOf(damaged.goods.checksum));
    await download(damaged.access.url);

    const page = await openPage();
    const see = (text: string) => page.getByText(text).first().waitFor();
    const press = (name: string) => page.getByRole('button', { name }).click();
    const { id } = merchant.account;
    await page.goto((await gateway.admin.ok('POST', `/v1/admin/merchants/${id}/sign-in-link`)).url);
    await page.getByLabel('E-mail address').fill(`${id}@example.com`);
    await page.getByLabel('Password').fill('a long enough password');
    await press('Set password');
    await page.getByRole('navigation').getByRole('link', { name: 'Deliveries' }).click();
    await see('Keys missing');
    await see('File damaged');

    await page.goto(`${gateway.url}/dashboard/deliveries/${short.id}`);
    await see('the buyer is still owed 2');
    await press('Ask for the missing keys');
    await page.getByText('What your handler answered').click();
    await see('<html><img src=x>Cannot POST</html>');
    await expectAccessible(page);
    await press('Ask for the missing keys');
    await see('KEY-C');
    expect(await page.getByText(/Keys missing|missing keys|still owed/).count()).toBe(0);
  });
});
