import { createHash } from 'node:crypto';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Aes, Formatter, Rsa, Wechatpay } from 'wechatpay-axios-plugin';
import { startWeChat } from './index.js';

const ID = 'ORDER0000000000000000000001';
const NATIVE = 'v3/pay/transactions/native';
const ORDER = `v3/pay/transactions/out-trade-no/${ID}`;
const REFUNDS = 'v3/refund/domestic/refunds';

const refusal = (status: number, code: string) => ({ response: { status, data: { code } } });

/** wechatpay-axios-plugin, which signs each call and verifies each reply by its own code. */
async function setUp(mode = 'public_key') {
  const wechat = await startWeChat();
  onTestFinished(() => wechat.stop());
  const account = await wechat.openAccount(mode);
  const { mchid, appid } = account;
  const clientWith = (certs: object, more = {}) => {
    const { client } = new Wechatpay({
      baseURL: `${wechat.url}/`,
      proxy: false,
      maxRedirects: 0,
      mchid,
      serial: account.api_certificate_serial,
      privateKey: account.api_certificate_pem,
      certs,
      ...more,
    } as any) as any;
    return client.v3;
  };
  const decrypt = ({ ciphertext, nonce, associated_data }) =>
    Aes.AesGcm.decrypt(ciphertext, account.apiv3_key!, nonce, associated_data);

  const certs: Record<string, string> = {};
  if (mode === 'public_key')
    certs[account.wechatpay_public_key_id!] = account.wechatpay_public_key!;
  else {
    // The first list cannot be verified before it is read.
    const unverified = { transformResponse: [(text) => JSON.parse(text)] };
    const { data } = await clientWith({ none: undefined }).get('v3/certificates', unverified);
    for (const entry of data.data) certs[entry.serial_no] = decrypt(entry.encrypt_certificate);
  }

  const readNotice = ({ headers, body }) => {
    const text = Formatter.response(
      headers['wechatpay-timestamp'],
      headers['wechatpay-nonce'],
      body,
    );
    const key = Rsa.from(certs[headers['wechatpay-serial']]!, 'public');
    if (!Rsa.verify(text, headers['wechatpay-signature'], key)) return 'bad signature';
    return JSON.parse(decrypt(JSON.parse(body).resource));
  };
  const terms = {
    mchid,
    appid,
    description: '野外指南,第二版',
    out_trade_no: ID,
    notify_url: `${wechat.url}/notices`,
    amount: { total: 699 },
  };
  return {
    wechat,
    account,
    mchid,
    certs,
    client: clientWith(certs),
    clientWith,
    readNotice,
    terms,
  };
}

function refundOf(out_refund_no: string, refund: number, total = 699) {
  return { out_trade_no: ID, out_refund_no, amount: { refund, total, currency: 'CNY' } };
}

describe.each(['public_key', 'certificate'])('another client in %s mode', (mode) => {
  it('pays, reads the notices and refunds', async () => {
    const { wechat, mchid, client, readNotice, terms } = await setUp(mode);
    const query = async () => (await client.get(ORDER, { params: { mchid } })).data;
    expect((await client.post(NATIVE, terms)).data.code_url).toMatch(/^weixin:\/\/wxpay/);
    expect(await query()).toMatchObject({ trade_state: 'NOTPAY' });
    expect(readNotice(wechat.noticeOf(ID, { forged: true }))).toBe('bad signature');

    wechat.pay(ID);
    const paid = await query();
    expect(paid).toMatchObject({ trade_state: 'SUCCESS', amount: { total: 699 } });
    expect(readNotice(wechat.noticeOf(ID))).toEqual(paid);

    expect((await client.post(REFUNDS, refundOf('R1', 200))).data.status).toBe('PROCESSING');
    expect((await client.get(`${REFUNDS}/R1`)).data.status).toBe('SUCCESS');
    expect(readNotice(wechat.refundNoticeOf('R1'))).toMatchObject({ refund_status: 'SUCCESS' });
    expect(await query()).toMatchObject({ trade_state: 'REFUND' });
    expect(wechat.callsAbout(ID).join()).toBe('create,query,query,refund,queryRefund,query');
  });

  it('verifies a 204, and would notice a wrong signature', async () => {
    const { wechat, mchid, client, terms } = await setUp(mode);
    await client.post(NATIVE, terms);
    expect((await client.post(`${ORDER}/close`, { mchid })).status).toBe(204);
    wechat.alterReplies((reply) => ({
      ...reply,
      headers: { ...reply.headers, 'wechatpay-nonce': 'x' },
    }));
    const altered = client.post(`${ORDER}/close`, { mchid });
    await expect(altered).rejects.toMatchObject({ code: 'EV3_RES_HEADER_SIGNATURE_DIGEST' });
  });

  it('gets platform certificates only if the account has them', async () => {
    const { client } = await setUp(mode);
    const reply = await client.get('v3/certificates').catch((error) => error.response);
    expect(reply.status).toBe(mode === 'certificate' ? 200 : 404);
  });
});

describe('the simulator', () => {
  it('serves a bill that the client can read', async () => {
    const { wechat, client, terms } = await setUp();
    await client.post(NATIVE, terms);
    const at = Date.now() - 86_400_000;
    wechat.pay(ID, { at });
    const bill_date = new Date(at).toLocaleDateString('sv', { timeZone: 'Asia/Shanghai' });
    const params = { bill_date, tar_type: 'GZIP' };
    const { data: offer } = await client.get('v3/bill/tradebill', { params });
    const { origin, pathname, searchParams } = new URL(offer.download_url);
    expect(origin).toBe(wechat.url);
    const download = await client.get(pathname, {
      params: Object.fromEntries(searchParams),
      responseType: 'arraybuffer',
    });
    const file = gunzipSync(download.data);
    expect(createHash('sha1').update(file).digest('hex')).toBe(offer.hash_value);
    expect(Formatter.castCsvBill(file)).toMatchObject({
      rows: [{ 商户订单号: ID, 交易状态: 'SUCCESS', 订单金额: '6.99', 手续费: '0.04000' }],
      summary: { 总交易单数: '1', 订单总金额: '6.99' },
    });
    const unsigned = await fetch(offer.download_url);
    expect([unsigned.status, await unsigned.json()]).toMatchObject([401, { code: 'SIGN_ERROR' }]);
  });

  it('refuses a wrong key, serial number or merchant', async () => {
    const { wechat, mchid, certs, clientWith, terms } = await setUp();
    const { privateKey } = wechat.account(mchid!).signer().keys;
    for (const wrong of [{ privateKey }, { serial: 'AB' }, { mchid: '1900000001' }]) {
      const creating = clientWith(certs, wrong).post(NATIVE, terms);
      await expect(creating).rejects.toMatchObject(refusal(401, 'SIGN_ERROR'));
    }
    expect(wechat.callsAbout(ID)).toEqual([]);
  });

  it.each([
    { description: '野'.repeat(43) },
    { description: '🎁' },
    { out_trade_no: 'short' },
    { amount: { total: 6.99 } },
    { amount: { total: 699, currency: 'THB' } },
    { time_expire: '2030-01-01T00:00:00.000+08:00' },
    { notify_url: 'http://127.0.0.1/notices?shop=1' },
    { mchid: '1900000001' },
    { subject: 'of another channel' },
  ])('refuses an order with %j', async (wrong) => {
    const { client, terms } = await setUp();
    const creating = client.post(NATIVE, { ...terms, ...wrong });
    await expect(creating).rejects.toMatchObject(refusal(400, 'PARAM_ERROR'));
  });

  it('holds an order to its terms and its state', async () => {
    const { wechat, mchid, client, terms } = await setUp();
    const refused = (path, body, status, code) =>
      expect(client.post(path, body)).rejects.toMatchObject(refusal(status, code));
    await client.post(NATIVE, terms);
    await refused(NATIVE, { ...terms, amount: { total: 1 } }, 403, 'OUT_TRADE_NO_USED');
    wechat.pay(ID);
    await refused(NATIVE, terms, 400, 'ORDERPAID');
    await refused(`${ORDER}/close`, { mchid }, 400, 'ORDER_PAID');
    await refused(REFUNDS, refundOf('R1', 1, 700), 400, 'INVALID_REQUEST');
    await client.post(REFUNDS, refundOf('R1', 600));
    await refused(REFUNDS, refundOf('R1', 1), 400, 'INVALID_REQUEST');
    await refused(REFUNDS, refundOf('R2', 100), 400, 'INVALID_REQUEST');
  });

  it('keeps accounts apart', async () => {
    const { wechat, certs, client, clientWith, terms } = await setUp();
    await client.post(NATIVE, terms);
    const { mchid, api_certificate_serial: serial } = await wechat.openAccount();
    const asking = clientWith(certs, { mchid, serial }).get(ORDER, { params: { mchid } });
    await expect(asking).rejects.toMatchObject(refusal(404, 'ORDER_NOT_EXIST'));
  });
});
