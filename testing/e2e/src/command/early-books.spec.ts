import { describe, expect, it } from 'vitest';
import { DAY_MS } from '#libs/kernel';
import { hasTools } from '#testing/local-servers';
import { releases } from '../compatibility/baselines.js';
import { InstallationCopy, readRecord } from '../compatibility/stored-installation.js';
import { BROWSER_TOOLS, expectAccessible, useBrowser } from '../harness/browser.js';
import { appendOffline, reserveEarlyWithdrawal } from '../harness/offline-events.js';
import { ADMIN_TOKEN, Api, outcome, runItpay } from '../harness/index.js';
import { balanceOf, entriesOf, expectLedgerToAddUp } from '../harness/ledger.js';

// Its live books have a closed day that came to 192.06, an open day of 96.03, and 8.91 of fees.
const { installation } = releases().find(({ version }) => version === '0.1.0')!;
const { merchantId, stoppedAt, reads } = readRecord(installation);
const [LIVE_KEY] = /sk_liv_\w+/.exec(
  reads.findLast(({ path }) => path === '/v1/reconciliation/balance')!.headers!.authorization!,
)!;
const BOOKS = `${merchantId}.live`;

function open() {
  const copy = InstallationCopy.of(installation);
  const { gateway } = copy;
  const booksEvents = async (type: string) =>
    (await gateway.installation.events()).filter(
      (event) => event.stream === `books-${BOOKS}` && event.type === type,
    );
  return { copy, gateway, live: new Api(gateway, LIVE_KEY), booksEvents };
}

/** The closed day was withdrawn in two parts, neither of which is paid yet. */
async function openWithWithdrawals() {
  const opened = open();
  const { copy, gateway } = opened;
  const ids = [
    await reserveEarlyWithdrawal(copy.folder, merchantId, 150, stoppedAt),
    await reserveEarlyWithdrawal(copy.folder, merchantId, 42, stoppedAt),
  ];
  await copy.start();
  const list = async () => (await gateway.admin.ok('GET', '/v1/admin/withdrawals')).data;
  await expect.poll(list).toHaveLength(2);
  return { ...opened, list, paths: ids.map((id) => `/v1/admin/withdrawals/${id}`) };
}

describe('the live books of release 0.1.0', () => {
  it('are corrected unasked, once, and their open day withdraws nothing', async () => {
    const { copy, gateway, live, booksEvents } = open();
    const threshold = { value: 1, currency: 'USD' };
    await appendOffline(copy.folder, 'books', BOOKS, [
      {
        type: 'SettlementPreferencesChanged',
        merchantId,
        livemode: true,
        autoWithdrawal: true,
        threshold,
        changedAt: stoppedAt,
      },
    ]);
    await copy.start();
    await expect.poll(() => booksEvents('BalanceCorrected')).toHaveLength(1);
    const entries = await entriesOf(live);
    await gateway.stop('SIGKILL');

    copy.idleMs = DAY_MS;
    expect((await copy.run('projections', 'rebuild')).status).toBe(0);
    await copy.start();
    await expect.poll(() => booksEvents('DayClosed')).toHaveLength(2);
    expect(await entriesOf(live)).toEqual(entries);
    expect(await booksEvents('BalanceCorrected')).toHaveLength(1);
    expect(await balanceOf(live)).toEqual({
      currency: 'USD',
      available: 0,
      pending: 0,
      withdrawn: 0,
      fees_owed: 8.91,
    });
    expect(await expectLedgerToAddUp(live)).toBe(0);
  });

  it('warn of withdrawals of money that the operator never held, and let them be put right', async () => {
    const { gateway, live, list, paths } = await openWithWithdrawals();
    const { admin } = gateway;
    const [unpaid, transferred] = paths;
    const warned = {
      status: 'requested',
      funds_held_by: 'merchant',
      warning: expect.stringContaining('never held'),
    };
    expect(await list()).toMatchObject([warned, warned]);
    expect(outcome(await admin.call('POST', `${unpaid}/pay`))).toBe('409 invalid_state');
    await expect.poll(() => gateway.log()).toContain('before you pay any');

    const itpay = async (...args: string[]) =>
      (
        await runItpay(['merchants', ...args], {
          ITPAY_URL: gateway.url,
          ITPAY_ADMIN_TOKEN: ADMIN_TOKEN,
        })
      ).stdout;
    const shown = await itpay('show', merchantId);
    expect(shown).toContain('The merchant owes you 0.09 USD in fees.');
    expect(shown).toMatch(/asks for 1\.50 USD\. The operator never held this money/);

    const [cancelled, again] = await Promise.all(
      [1, 2].map(() => admin.ok('POST', `${unpaid}/cancel`)),
    );
    expect([cancelled.status, again]).toEqual(['cancelled', cancelled]);
    expect(outcome(await admin.call('POST', `${unpaid}/pay`, { force: true }))).toBe(
      '409 invalid_state',
    );
    expect((await admin.ok('POST', `${transferred}/pay`, { force: true })).warning).toContain(
      'had it twice',
    );
    await expect.poll(() => balanceOf(live)).toMatchObject({ available: -42, withdrawn: 42 });
    expect(await expectLedgerToAddUp(live)).toBe(-42);

    await admin.ok('POST', `/v1/admin/merchants/${merchantId}/remittances`, {
      amount: { value: 42, currency: 'USD' },
      settles: 'balance',
      reference: 'Paid back',
    });
    expect(await balanceOf(live)).toMatchObject({ available: 0 });
    expect(await expectLedgerToAddUp(live)).toBe(0);

    expect(await itpay('update', merchantId, '--funds-held-by', 'operator')).toContain(
      'your channel accounts',
    );
    expect(await itpay('list')).toMatch(/ operator +owner@shop\.example/);
    expect(await balanceOf(live)).toMatchObject({ available: 0, pending: 0, fees_owed: 8.91 });
  });
});

describe.runIf(hasTools('the dashboard', BROWSER_TOOLS))('the dashboard', () => {
  const openPage = useBrowser();

  it('tells the merchant who holds what, and who owes whom', { timeout: 300_000 }, async () => {
    const { gateway } = await openWithWithdrawals();
    const { url } = await gateway.admin.ok(
      'POST',
      `/v1/admin/merchants/${merchantId}/sign-in-link`,
    );
    const page = await openPage({ locale: 'en-US' });
    await page.goto(gateway.relocate(url));
    await page.getByLabel('E-mail address').fill('owner@shop.example');
    await page.getByLabel('Password').fill('a long enough password');
    await page.getByRole('button', { name: 'Set password' }).click();
    await page.getByRole('navigation').getByRole('link', { name: 'Reconciliation' }).click();
    await page.getByText('Test payments are booked as').waitFor();

    await page.getByText('Live', { exact: true }).click();
    await page.getByText('there is nothing to withdraw').waitFor();
    expect(await page.locator('td[data-name="Fees you owe"]').innerText()).toBe('$0.09');
    await page.getByText('The operator never held this money').first().waitFor();
    await expectAccessible(page);
  });
});
