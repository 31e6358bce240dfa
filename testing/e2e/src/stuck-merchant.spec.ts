import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { BROWSER_TOOLS, useBrowser } from './harness/browser.js';
import { button, goTo, inspect, see, SIZES, submit } from './harness/dashboard.js';
import { download, Receiver, TestMerchant, useGateway } from './harness/index.js';
import { useOidcProvider } from './harness/oidc-provider.js';
import { failDelivery, QUICK_RETRIES, waitForProblems } from './harness/problems.js';
import { untranslated } from './harness/untranslated.js';

const MERCHANTS = 200;
const STUCK = { at: 137, name: '<img src=x> 潮汐书店' };

const oidc = await useOidcProvider();
const gateway = useGateway({ ...oidc.env, ...QUICK_RETRIES });

const kind = (page: Page, name: string) => page.getByRole('group', { name });
const open = async (account: any) =>
  TestMerchant.open(gateway, account, 'test', await Receiver.start());

async function createMerchants() {
  const create = (at: number) =>
    gateway.admin.ok('POST', '/v1/merchants', {
      name: at === STUCK.at ? STUCK.name : `Shop ${at}`,
    });
  const accounts = [];
  while (accounts.length < MERCHANTS)
    accounts.push(
      ...(await Promise.all(Array.from({ length: 20 }, (_, at) => create(accounts.length + at)))),
    );
  return accounts;
}

describe.runIf(hasTools('the browser tests', BROWSER_TOOLS))('the operator', () => {
  const openPage = useBrowser();

  async function signIn(path: string, locale = 'en-US', link?: string) {
    const page = await openPage({ viewport: SIZES.desktop, locale });
    await page.goto(gateway.url + path);
    await oidc.signIn(page, undefined, link);
    return page;
  }

  it('signs in by OpenID Connect, finds the one stuck merchant among 200, and mends it', async () => {
    const accounts = await createMerchants();
    for (const account of accounts.slice(0, 3)) await (await open(account)).readyDelivery();
    const stuck = await open(accounts[STUCK.at]);
    const { id } = stuck.account;

    // Its server goes down: a buyer's file cannot be fetched, and no webhook gets through.
    const endpoint = await Receiver.start();
    endpoint.answer = (_, response) => response.writeHead(502).end();
    const enabled_events = ['payment_intent.succeeded', 'delivery.failed'];
    await stuck.ok('POST', '/v1/webhook-endpoints', { url: endpoint.url, enabled_events });
    const { delivery, file, mend } = await failDelivery(stuck);
    await waitForProblems(gateway, id, 'dropped_webhook', 2);

    const page = await signIn('/operator');
    const whose = page.getByRole('table').first().locator('tbody tr');
    await see(page, 'Dropped webhooks: 2');
    expect(await whose.allInnerTexts()).toEqual([expect.stringContaining(STUCK.name)]);
    await see(page, 'The endpoint answered HTTP 502.');
    await inspect(page, 'console-problems');

    const chinese = await signIn(`/operator/problems?merchant=${id}`, 'zh-CN', '使用单点登录');
    await see(chinese, '失败的交付：1');
    await see(chinese, '文件来源地址返回了错误');
    expect((await untranslated(chinese)).filter((text) => !text.includes(STUCK.name))).toEqual([]);
    await inspect(chinese, 'console-problems-chinese');

    await whose.getByRole('link', { name: STUCK.name }).click();
    await kind(page, 'Failed deliveries').getByRole('button', { name: 'Hand over all' }).click();
    await submit(page, 'Hand over all');
    await see(page, 'This merchant has no e-mail address');
    await submit(page, 'Cancel');
    await inspect(page, 'console-merchant-problems');

    mend();
    endpoint.calls.length = 0;
    endpoint.answer = (_, response) => response.end();
    await kind(page, 'Dropped webhooks').getByRole('button', { name: 'Retry all' }).dblclick();
    await kind(page, 'Dropped webhooks').waitFor({ state: 'detached' });
    expect(endpoint.calls.map(({ event }) => event.type).sort()).toEqual(enabled_events.toSorted());
    await button(page, 'Retry').click();
    await see(page, 'Retry started for 1.');
    await see(page, 'Nothing is stuck');

    const { data } = await stuck.ok(
      'GET',
      `/v1/deliveries?payment_intent_id=${delivery.payment_intent_id}`,
    );
    const reissued = data.filter((one: any) => one.id !== delivery.id);
    expect(reissued).toHaveLength(1);
    const { access } = await stuck.waitForStatus(reissued[0].id, 'ready');
    expect((await download(access.url)).bytes).toEqual(file);
    await goTo(page, 'Problems');
    await page.getByRole('heading', { name: 'Problems', level: 1 }).waitFor();
    await see(page, 'Nothing is stuck');
  });
});
