import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempDisposableSync } from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { download as save, ItPay } from '#libs/sdk';
import { Api, download, outcome, sha256, useGateway } from './harness/index.js';
import { expectRefused } from './harness/refusals.js';
import { pauseDownload } from './harness/paused-download.js';
import { eventTypesOf } from './harness/stored.js';
import { MIB } from './harness/transfers.js';

const gateway = useGateway();
const PHONE = 'phone-0123456789abcdef';

async function sell(file: Buffer = randomBytes(2_000_000), goods = {}) {
  const merchant = await gateway.merchant();
  const payment = await merchant.paidPayment();
  const { id, access } = await merchant.readyDelivery(file, {
    payment_intent_id: payment.id,
    goods,
  });
  const payer = new Api(gateway, payment.client_secret);
  return {
    merchant,
    payer,
    id,
    checksum: sha256(file),
    url: access.url as string,
    onPhone: `${access.url}&again=1&device=${PHONE}`,
    view: async () =>
      (await payer.ok('GET', `/v1/payment-intents/${payment.id}/deliveries`)).data[0],
    receipts: async () =>
      (await eventTypesOf(gateway, `delivery-${id}`)).filter((type) => type === 'DeliveryDelivered')
        .length,
  };
}

describe('a spent link', () => {
  it('gives the same client the whole file again if it says so, under the one receipt', async () => {
    const { payer, id, url, checksum, view, receipts } = await sell();
    expect((await view()).download).toEqual({ running: false, available: true, started: 0 });
    await download(url);
    const spent = await view();
    expect(spent.download).toMatchObject({ running: false, available: false });
    expect(Date.parse(spent.download.again_until) - Date.parse(spent.receipt.delivered_at)).toBe(
      300_000,
    );
    const access = `/v1/deliveries/${id}/access`;
    await expectRefused(
      gateway,
      [download(url), '410 delivery_already_consumed'],
      [payer.call('GET', access), '410 delivery_already_consumed'],
      [
        download(`${url}&again=1`, { headers: { 'user-agent': 'Friend/1' } }),
        '410 delivery_already_consumed',
      ],
      [download(`${url}&again=yes`), '400 invalid_request', 'again must be 1'],
      [download(`${url}&device=short`), '400 invalid_request', 'device must be 16'],
    );

    const { access_url } = await payer.ok('GET', `${access}?again=1`);
    expect(sha256((await download(`${access_url}&again=1`)).bytes)).toBe(checksum);
    expect(await view()).toMatchObject({ downloads: 1, receipt: spent.receipt });
    expect(await receipts()).toBe(1);
  });

  it('knows a device at another address, and no other device', async () => {
    const { merchant, id, url, onPhone, checksum } = await sell();
    await download(onPhone);
    const [moved] = await once(get(onPhone, { localAddress: '127.0.0.2' }), 'response');
    expect(sha256(await buffer(moved))).toBe(checksum);

    const other = await download(`${url}&again=1&device=another-${PHONE}`, { method: 'HEAD' });
    expect([other.status, other.headers.get('itpay-error-code')]).toEqual([
      410,
      'delivery_already_consumed',
    ]);
    await merchant.ok('POST', `/v1/deliveries/${id}/revoke`);
    expect(outcome(await download(onPhone))).toBe('410 delivery_revoked');
  });

  it('stops where its byte budget would not cover the file', async () => {
    const { onPhone, view } = await sell(randomBytes(5 * MIB));
    const outcomes = [];
    for (let tries = 0; tries < 4; tries++) outcomes.push(outcome(await download(onPhone)));
    expect(outcomes).toEqual(['200', '200', '200', '410 delivery_already_consumed']);
    expect((await view()).download).not.toHaveProperty('again_until');
  });

  it('is fetched again through the SDK', async () => {
    const { merchant, id, url, checksum } = await sell();
    using folder = mkdtempDisposableSync(join(tmpdir(), 'itpay-again-'));
    const options = { to: folder.path, device: PHONE, overwrite: true };
    await save(url, options);
    await expect(save(url, options)).rejects.toMatchObject({ code: 'delivery_already_consumed' });
    const itpay = new ItPay({ url: gateway.url, apiKey: merchant.token! });
    const { access_url } = await itpay.deliveries.accessAgain(id);
    expect(await save(access_url, { ...options, again: true })).toMatchObject({ checksum });
  });
});

describe('a second tap', () => {
  it("is served while the device's first request still seems to run, and others wait", async () => {
    const { url, onPhone, checksum, view, receipts } = await sell(Buffer.alloc(30 * MIB, 'x'));
    const stuck = await pauseDownload(onPhone);
    expect((await view()).download).toMatchObject({ running: true, started: 1 });
    expect((await download(`${url}&again=1`, { method: 'HEAD' })).status).toBe(409);
    expect(sha256((await download(onPhone)).bytes)).toBe(checksum);
    stuck.drop();
    await expect.poll(view).toMatchObject({ downloads: 1, download: { running: false } });
    expect(await receipts()).toBe(1);
  });

  it('costs no copy when the first request was answered and thrown away', async () => {
    const { onPhone, checksum, view } = await sell(randomBytes(1000), { max_downloads: 2 });
    await download(onPhone);
    expect(sha256((await download(onPhone)).bytes)).toBe(checksum);
    expect(await view()).toMatchObject({ downloads: 1, download: { available: true } });
  });
});
