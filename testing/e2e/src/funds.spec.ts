import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { DAY_MS, timestamp } from '#libs/kernel';
import { download, outcome, type TestMerchant } from './harness/index.js';
import { balanceOf, entriesOf, expectLedgerToAddUp } from './harness/ledger.js';
import { type ChannelName, liveSeller } from './harness/live-channels.js';
import { expectRefused } from './harness/refusals.js';
import { sampleManifest } from './harness/samples.js';
import { scenario } from './harness/scenario.js';
import { NOON, useSharedClock } from './harness/shared-clock.js';

const BILLS = '/v1/reconciliation/bills';
const { gateway, simulators, restartAt } = await useSharedClock();
const { alipay, wechat, promptpay } = simulators;
const DATE = timestamp(NOON).slice(0, 10);

const cny = (value: number) => ({ value, currency: 'CNY' });
const usd = (value: number) => ({ value, currency: 'USD' });
const adminPath = ({ account }: TestMerchant) => `/v1/admin/merchants/${account.id}`;
const setHolder = (merchant: TestMerchant, funds_held_by: string) =>
  gateway.admin.ok('PATCH', adminPath(merchant), { funds_held_by });
const withdrawAll = (merchant: TestMerchant) =>
  merchant.ok('PATCH', '/v1/merchant/settlement', {
    auto_withdrawal: true,
    withdrawal_threshold: cny(1),
  });

/** PromptPay's refunds are made by hand. */
async function refund(merchant: TestMerchant, payment: any, amount?: object) {
  const { id } = await merchant.ok('POST', '/v1/refunds', {
    payment_intent_id: payment.id,
    amount,
  });
  if (payment.channel === 'promptpay') {
    await merchant.receiver.waitFor('refund.requires_action', id);
    await merchant.ok('POST', `/v1/refunds/${id}/record`, { reference: 'By hand' });
  }
  await merchant.receiver.waitFor('refund.succeeded', id);
}

async function soldInOwnAccount() {
  const shop = await liveSeller(gateway, 'alipay', alipay);
  await withdrawAll(shop.merchant);
  await shop.paid({ amount: cny(3900) });
  return shop;
}

/** Each payment is paid and refunded while the other term is in force. */
async function soldUnderBothTerms() {
  const shop = await liveSeller(gateway, 'wechat', wechat);
  const { merchant } = shop;
  await withdrawAll(merchant);
  const own = await shop.open({ amount: cny(1000) });
  await setHolder(merchant, 'operator');
  const held = await shop.open({ amount: cny(5000) });
  for (const [payment, value] of [
    [own, 400],
    [held, 1000],
  ]) {
    wechat.pay(payment.order);
    await shop.notify(payment.order);
    await refund(merchant, payment, cny(value));
    await setHolder(merchant, 'merchant');
  }
  return shop;
}

/** A buyer takes the 0.99 USD offer from the payment link, and gets 0.40 USD back. */
async function soldInDollars(channel: ChannelName) {
  const { merchant, notify } = await liveSeller(gateway, channel, simulators[channel]);
  const { id } = await merchant.ok('POST', '/v1/services', sampleManifest(merchant));
  await merchant.ok('PATCH', `/v1/services/${id}/activate`);
  const payment = await gateway.anonymous.ok('POST', `/v1/payment-links/${id}/payments`, {
    channel,
  });
  const order = payment.id.slice('pi_'.length);
  simulators[channel].pay(order);
  expect(await notify(order)).toBe(true);
  await refund(merchant, { id: payment.id, channel }, usd(40));
  const revenue = await merchant.ok('GET', '/v1/reconciliation/revenue');
  return { merchant, order, revenue };
}

const nextDay = scenario(async () => {
  await gateway.admin.ok('PUT', '/v1/admin/fx-rates', {
    base: 'USD',
    rates: { CNY: '7.0621', THB: '36.5' },
  });
  const [own, mixed, alipay, wechat, promptpay] = await Promise.all([
    soldInOwnAccount(),
    soldUnderBothTerms(),
    soldInDollars('alipay'),
    soldInDollars('wechat'),
    soldInDollars('promptpay'),
  ]);
  await restartAt(NOON + DAY_MS);
  return { own, mixed, dollars: { alipay, wechat, promptpay } };
});

describe('who holds the money', () => {
  it("has nothing to withdraw of a live sale into the merchant's own account, and the fee is owed", async () => {
    const { merchant } = await soldInOwnAccount();
    expect(await balanceOf(merchant)).toMatchObject({ available: 0, pending: 0, fees_owed: 117 });
  });

  it('withdraws none of it when its day closes, and tells merchant and operator alike', async () => {
    const { merchant } = (await nextDay()).own;
    const { event } = await merchant.receiver.waitFor('settlement.completed', DATE);

    const balance = { currency: 'CNY', available: 0, pending: 0, withdrawn: 0, fees_owed: 117 };
    expect(await balanceOf(merchant)).toEqual(balance);
    expect(event.data.by_settlement_currency).toMatchObject([
      { net_payout: cny(3783), owed_to_merchant: cny(0), owed_to_operator: cny(117) },
    ]);
    expect(await expectLedgerToAddUp(merchant)).toBe(0);
    expect(await gateway.admin.ok('GET', `${adminPath(merchant)}/balance`)).toEqual({
      livemode: true,
      funds_held_by: 'merchant',
      balances: [balance],
    });
  });

  it('books each payment and its refunds by the term that it was made under', async () => {
    const { merchant } = (await nextDay()).mixed;
    const withdrawals = async () => (await merchant.ok('GET', '/v1/withdrawals')).data;
    await expect
      .poll(withdrawals)
      .toMatchObject([{ amount: cny(3880), funds_held_by: 'operator' }]);
    expect(await balanceOf(merchant)).toMatchObject({
      available: 0,
      withdrawn: 3880,
      fees_owed: 18,
    });
    expect(await expectLedgerToAddUp(merchant)).toBe(4000);

    const { bytes } = await download(
      `${gateway.url}/v1/reconciliation?date=${DATE}&format=csv&columns=extended`,
      {
        headers: { authorization: `Bearer ${merchant.token}` },
      },
    );
    const rows = parse(bytes, { bom: true, columns: true }).map((row: any) =>
      [row.payer_amount, row.funds_held_by, row.owed_to_merchant, row.owed_to_operator].join(' '),
    );
    expect(rows.sort()).toEqual([
      '-1000 operator -970.00 0.00',
      '-400 merchant 0.00 -12.00',
      '1000 merchant 0.00 30.00',
      '5000 operator 4850.00 0.00',
    ]);

    const path = `/v1/admin/withdrawals/${(await withdrawals())[0].id}`;
    expect(outcome(await gateway.admin.call('POST', `${path}/cancel`))).toBe('409 invalid_state');
    expect(await gateway.admin.ok('POST', `${path}/pay`)).not.toHaveProperty('warning');
    expect(await expectLedgerToAddUp(merchant)).toBe(120);
  });

  it('does not take a refund that the merchant paid by hand out of what the operator holds', async () => {
    const { merchant, paid } = await liveSeller(gateway, 'promptpay', promptpay);
    await setHolder(merchant, 'operator');
    const payment = await paid({ amount: { value: 1000, currency: 'THB' } });
    await merchant.receiver.waitFor('payment_intent.succeeded', payment.id);
    await refund(merchant, payment);

    expect(await balanceOf(merchant)).toMatchObject({ pending: 1000, fees_owed: 0 });
    expect(await expectLedgerToAddUp(merchant)).toBe(1000);
  });

  it("records the merchant's payment of the fees, once, and no more than is owed", async () => {
    const { merchant } = await soldInOwnAccount();
    const remit = (fields?: object) =>
      gateway.admin.call('POST', `${adminPath(merchant)}/remittances`, {
        amount: cny(100),
        reference: 'Invoice 1',
        ...fields,
      });
    const [first, second] = await Promise.all([remit(), remit()]);

    expect([first.status, second.body]).toEqual([200, first.body]);
    expect((await entriesOf(merchant)).slice(0, -1)).toEqual([first.body]);
    await expectRefused(
      gateway,
      [remit({ amount: cny(17) }), '409 invalid_state', 'reference'],
      [remit({ reference: 'Invoice 2' }), '400 invalid_request', 'owes 0.17 CNY in fees'],
      [remit({ reference: 'Invoice 2', amount: usd(1) }), '400 invalid_request', '0.00 USD'],
      [remit({ reference: 'Invoice 2', settles: 'balance' }), '400 invalid_request', 'balance'],
    );
    expect(await balanceOf(merchant)).toMatchObject({ available: 0, fees_owed: 17 });
    expect(await expectLedgerToAddUp(merchant)).toBe(100);
  });

  it("is the operator's to set, and leaves the sandbox as it is", async () => {
    const merchant = await gateway.merchant();
    const path = adminPath(merchant);
    const { admin } = gateway;
    expect(await admin.ok('GET', path)).toMatchObject({ funds_held_by: 'merchant' });
    expect(await merchant.ok('GET', '/v1/reconciliation/balance')).toMatchObject({
      funds_held_by: 'operator',
    });

    const changed = await setHolder(merchant, 'operator');
    expect(changed).toMatchObject({ id: merchant.account.id, funds_held_by: 'operator' });
    expect(await admin.ok('PATCH', path, {})).toEqual(changed);
    expect((await admin.ok('GET', '/v1/admin/merchants')).data).toContainEqual(changed);
    const nobody = `/v1/admin/merchants/m_${'0'.repeat(26)}`;
    await expectRefused(
      gateway,
      [merchant.call('PATCH', path, { funds_held_by: 'merchant' }), '401 auth_invalid'],
      [
        admin.call('PATCH', path, { funds_held_by: 'bank' }),
        '400 invalid_request',
        'funds_held_by',
      ],
      [admin.call('PATCH', nobody, { funds_held_by: 'operator' }), '404 not_found'],
      [admin.call('GET', `${nobody}/balance`), '404 not_found'],
    );
  });
});

describe("the protocol's manifest, priced in USD and bought in live mode", () => {
  async function expectBooked(
    channel: ChannelName,
    currency: string,
    charged: number,
    refunded: number,
  ) {
    const { merchant, revenue } = (await nextDay()).dollars[channel];
    const { transactions } = await merchant.ok('GET', `/v1/reconciliation?date=${DATE}`);
    const rate = expect.closeTo(99 / charged, 3);
    expect(transactions).toMatchObject([
      {
        amount: usd(99),
        payer_amount: { value: charged, currency },
        settlement: { ...usd(99), rate },
      },
      { amount: usd(-40), payer_amount: { value: -refunded, currency }, settlement: usd(-40) },
    ]);
    expect(revenue.series).toMatchObject([
      { channel, payer_amount: { value: charged - refunded, currency }, settlement: usd(59) },
    ]);
    expect(await balanceOf(merchant)).toMatchObject({ available: 0, pending: 0, fees_owed: 1.77 });
  }

  it.each(['alipay', 'wechat'] as const)(
    "is partly refunded and matches %s's bill",
    async (channel) => {
      const { merchant, order } = (await nextDay()).dollars[channel];
      const { id } = await merchant.ok('POST', `${BILLS}/fetch`, { channel, date: DATE });

      expect(simulators[channel].refundedOf(order)).toBe(282);
      await expect
        .poll(() => merchant.ok('GET', `${BILLS}/${id}`))
        .toMatchObject({
          status: 'matched',
          discrepancies: { total: 0 },
          matched: { payments: { count: 1, amount: 699 }, refunds: { count: 1, amount: 282 } },
        });
      await expectBooked(channel, 'CNY', 699, 282);
    },
  );

  it("is partly refunded by hand and matches the bank's statement", async () => {
    const { merchant, order } = (await nextDay()).dollars.promptpay;
    // The bank's API has no statement, so this one is written from its record of the transfer.
    const transfer = JSON.parse(promptpay.noticeOf(order).body);
    const cells = ['transactionDateandTime', 'billPaymentRef1', 'billPaymentRef2', 'amount'];
    const statement = `time,ref1,ref2,amount\n${cells.map((name) => transfer[name]).join()}`;

    expect(
      await merchant.ok('POST', `${BILLS}?channel=promptpay`, statement, {
        'content-type': 'text/csv',
      }),
    ).toMatchObject({
      status: 'matched',
      discrepancies: { total: 0 },
      matched: { payments: { count: 1, amount: 3614 } },
    });
    await expectBooked('promptpay', 'THB', 3614, 1460);
  });
});
