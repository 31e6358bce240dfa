import { AlipaySdk, type AlipaySdkConfig } from 'alipay-sdk';
import { describe, expect, it, onTestFinished } from 'vitest';
import { beijing } from './formats.js';
import { startAlipay } from './index.js';

const ORDER = { out_trade_no: 'ORDER1', total_amount: '6.99', subject: '指南 C++ 100%' };
const ID = { out_trade_no: ORDER.out_trade_no };

async function setUp(mode = 'key', changes: Partial<AlipaySdkConfig> = {}) {
  const alipay = await startAlipay();
  onTestFinished(() => alipay.stop());
  const account = await alipay.openAccount(mode);
  const sdk = new AlipaySdk({
    gateway: `${alipay.url}/gateway.do`,
    endpoint: alipay.url,
    timeout: 60_000,
    camelcase: false,
    appId: account.app_id!,
    keyType: 'PKCS8',
    privateKey: account.private_key!,
    alipayPublicKey: account.alipay_public_key,
    appCertContent: account.app_cert,
    alipayPublicCertContent: account.alipay_cert,
    alipayRootCertContent: account.alipay_root_cert,
    ...changes,
  });
  const call = (method: string, bizContent: object, more = {}, validateSign = true) =>
    sdk.exec(`alipay.${method}`, { bizContent, ...more }, { validateSign });
  return { alipay, sdk, call };
}

describe.each(['key', 'certificate'])("Alipay's own SDK in %s mode", (mode) => {
  it('sells, refunds and fetches the bill, verifying every reply', async () => {
    const { alipay, call } = await setUp(mode);
    const notifyUrl = `${alipay.url}/notices?shop=1`;
    expect(await call('trade.precreate', ORDER, { notifyUrl })).toMatchObject({
      ...ID,
      qr_code: expect.stringContaining('https://qr.alipay.com/'),
    });
    expect(alipay.notifyUrlOf('ORDER1')).toBe(notifyUrl);
    expect(await call('trade.query', ID)).toMatchObject({ sub_code: 'ACQ.TRADE_NOT_EXIST' });
    expect(await call('trade.close', ID)).toMatchObject({ sub_code: 'ACQ.TRADE_NOT_EXIST' });
    alipay.scan('ORDER1');
    expect(await call('trade.query', ID)).toMatchObject({ trade_status: 'WAIT_BUYER_PAY' });
    const paidAt = Date.now() - 86_400_000;
    alipay.pay('ORDER1', { at: paidAt });
    expect(await call('trade.query', ID)).toMatchObject({ trade_status: 'TRADE_SUCCESS' });
    expect(await call('trade.close', ID)).toMatchObject({ sub_code: 'ACQ.TRADE_STATUS_ERROR' });

    const refund = { ...ID, out_request_no: 'R1', refund_amount: '6.99' };
    expect(await call('trade.refund', refund)).toMatchObject({ fund_change: 'Y' });
    expect(await call('trade.refund', refund)).toMatchObject({
      fund_change: 'N',
      refund_fee: '6.99',
    });
    expect(await call('trade.fastpay.refund.query', refund)).toMatchObject({
      refund_status: 'REFUND_SUCCESS',
    });
    expect(await call('trade.query', ID)).toMatchObject({ trade_status: 'TRADE_CLOSED' });

    const day = { bill_type: 'trade', bill_date: beijing(paidAt, 'yyyy-MM-dd') };
    const bill = await call('data.dataservice.bill.downloadurl.query', day);
    expect(bill.bill_download_url).toContain(`${alipay.url}/`);
  });

  it('verifies a notice, and refuses a forged one', async () => {
    const { alipay, call, sdk } = await setUp(mode);
    await call('trade.precreate', ORDER);
    alipay.pay('ORDER1');
    const formOf = (forged: boolean) =>
      Object.fromEntries(new URLSearchParams(alipay.noticeOf('ORDER1', { forged }).body));
    expect(formOf(false)).toMatchObject(ORDER);
    expect(sdk.checkNotifySignV2(formOf(false))).toBe(true);
    expect(sdk.checkNotifySignV2(formOf(true))).toBe(false);
  });
});

describe('the simulator refuses', () => {
  it.each([
    { subject: 'a/b' },
    { subject: 'x'.repeat(257) },
    { total_amount: '0.00' },
    { total_amount: '1.001' },
    { out_trade_no: 'has-a-dash' },
    { time_expire: '2020-01-01 00:00:00' },
    { timeout_express: '16d' },
  ])('an order that breaks a rule (%#)', async (change) => {
    const { call } = await setUp();
    expect(await call('trade.precreate', { ...ORDER, ...change })).toMatchObject({
      sub_code: 'ACQ.INVALID_PARAMETER',
      sub_msg: expect.stringContaining(Object.keys(change)[0]!),
    });
  });

  it('an id that comes again with another amount', async () => {
    const { call } = await setUp();
    await call('trade.precreate', ORDER);
    const again = await call('trade.precreate', { ...ORDER, total_amount: '7.00' });
    expect(again.sub_code).toBe('ACQ.CONTEXT_INCONSISTENT');
  });

  it.each([
    ['key', { appId: '2021000000000000' }, 'isv.invalid-app-id'],
    ['key', { signType: 'RSA' }, 'isv.invalid-signature-type'],
    ['certificate', { appCertContent: undefined }, 'isv.missing-app-cert-sn'],
  ] as const)('a client in %s mode with %o', async (mode, changes, subCode) => {
    const { alipay, call } = await setUp(mode, changes);
    expect((await call('trade.precreate', ORDER, {}, false)).sub_code).toBe(subCode);
    expect(alipay.callsAbout('ORDER1')).toEqual([]);
  });
});
