import { randomBytes } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import {
  ADMIN_TOKEN,
  Api,
  bearer,
  download,
  outcome,
  sha256,
  TestMerchant,
  useGateway,
} from './harness/index.js';
import { newImage } from './harness/images.js';
import { pauseDownload } from './harness/paused-download.js';
import { Recipient } from './harness/recipient.js';
import { sourceOf } from './harness/source.js';
import { eventTypesOf, waitForEvent } from './harness/stored.js';
import { PLAN, sellPlan } from './harness/subscriber.js';

const REASON = 'Claimed by <Owl & Co>';
const TAKEN_DOWN = '403 taken_down';

const gateway = useGateway();
const anyone = new Api(gateway);

const pathOf = ({ account }: TestMerchant, thing: string) =>
  `/v1/admin/merchants/${account.id}/${thing}`;
const takeDown = (merchant: TestMerchant, thing: string, reason = REASON) =>
  gateway.admin.ok('POST', `${pathOf(merchant, thing)}/take-down`, { reason });
const restore = (merchant: TestMerchant, thing: string) =>
  gateway.admin.ok('POST', `${pathOf(merchant, thing)}/restore`);
const listed = async (merchant: TestMerchant, list: string) =>
  (await gateway.admin.ok('GET', pathOf(merchant, list))).data;
const fileOf = (bytes: Buffer) => `goods/${sha256(bytes)}`;
const blockOf = (bytes: Buffer, more = {}) => ({
  type: 'signed_url',
  goods: { type: 'application/pdf', checksum: sha256(bytes), ttl_seconds: 3600, ...more },
});
const told = ({ receiver }: TestMerchant) =>
  receiver.calls
    .map(({ event }) => event)
    .filter(({ type }) => /taken_down|restored/.test(type))
    .toSorted((a, b) => a.sequence - b.sequence);
const buy = (serviceId: string) =>
  anyone.call('POST', `/v1/payment-links/${serviceId}/payments`, { channel: 'alipay' });

async function seller(bytes: Buffer, goods = {}) {
  const merchant = await gateway.merchant();
  if (!('source_url' in goods)) await merchant.upload(bytes, 'atlas.pdf');
  await merchant.ok('POST', '/v1/services', {
    id: merchant.serviceId,
    pricing: { one_time: [{ amount: 699, currency: 'CNY' }] },
    fulfillment: blockOf(bytes, goods),
  });
  return merchant;
}

async function deliveryOf(merchant: TestMerchant, { id }: any) {
  const deliveries = async () =>
    (await merchant.ok('GET', `/v1/payment-intents/${id}/deliveries`)).data;
  await expect.poll(deliveries).toMatchObject([{ status: 'ready' }]);
  return (await deliveries())[0];
}

describe('a service that is taken down', () => {
  it('sells by no way, while paid goods and money under way go on, until it is restored', async () => {
    const bytes = randomBytes(100);
    const merchant = await seller(bytes);
    const { serviceId } = merchant;
    const thing = `services/${serviceId}`;
    const paid = await deliveryOf(merchant, await merchant.paidPayment());
    const pending = await merchant.createPayment();
    const undecided = await merchant.createPayment({ channel: undefined });
    const shop = new URL((await merchant.ok('GET', '/v1/merchant/shop')).url);
    const shopPage = async () => (await fetch(gateway.url + shop.pathname + shop.search)).text();
    expect(await shopPage()).toContain(serviceId);

    await Promise.all([takeDown(merchant, thing), takeDown(merchant, thing)]);
    const refused = await Promise.all([
      merchant.call('POST', '/v1/payment-intents', merchant.paymentRequest()),
      merchant.call('POST', `/v1/payment-intents/${undecided.id}/channel`, { channel: 'alipay' }),
      anyone.call('GET', `/v1/payment-links/${serviceId}`),
      buy(serviceId),
    ]);
    expect(refused.map(outcome)).toEqual(refused.map(() => TAKEN_DOWN));
    expect(JSON.stringify(refused.map(({ body }) => body))).not.toContain('Owl');
    expect(outcome(await merchant.call('GET', `/v1/discovery/services/${serviceId}`))).toBe(
      '404 not_found',
    );
    expect(await shopPage()).not.toContain(serviceId);
    expect(await (await fetch(`${gateway.url}/pay/${serviceId}`)).text()).not.toContain('Reports');

    await merchant.ok('POST', `/v1/sandbox/payment-intents/${pending.id}/pay`);
    for (const { access } of [paid, await deliveryOf(merchant, pending)])
      expect((await download(access.url)).bytes).toEqual(bytes);
    await merchant.ok('POST', `/v1/deliveries/${paid.id}/reissue`, {});

    expect(await restore(merchant, thing)).not.toHaveProperty('takedown');
    await restore(merchant, thing);
    expect((await buy(serviceId)).status).toBe(201);
    await expect
      .poll(() => told(merchant))
      .toMatchObject([
        { type: 'service.taken_down', data: { id: serviceId, takedown: { reason: REASON } } },
        { type: 'service.restored' },
      ]);
    const mails = async () => (await merchant.ok('GET', '/v1/sandbox/mail')).data;
    await expect.poll(mails).toHaveLength(2);
    const mail = (await mails()).find(({ subject }: any) => subject === 'Taken down: Reports');
    expect(mail.text).toContain(REASON);
    expect(mail.html).toContain('&lt;Owl');
  });

  it('stays down whatever its merchant does, who is told why', async () => {
    const merchant = await gateway.merchant();
    const path = `/v1/services/${merchant.serviceId}`;
    await takeDown(merchant, `services/${merchant.serviceId}`);
    await merchant.ok('PATCH', `${path}/pause`);
    expect(outcome(await merchant.call('PATCH', `${path}/resume`))).toBe(TAKEN_DOWN);
    await merchant.ok('PATCH', `${path}/deprecate`);
    const edited = await merchant.ok('POST', '/v1/services', {
      id: merchant.serviceId,
      name: 'New',
    });
    expect(edited).toMatchObject({
      takedown: { reason: REASON },
      payable: false,
      problems: [{ code: 'taken_down' }],
    });
    expect(
      outcome(await merchant.call('POST', '/v1/payment-intents', merchant.paymentRequest())),
    ).toBe(TAKEN_DOWN);
    const [shown, ...others] = await listed(merchant, 'services?mode=test&status=taken_down');
    expect([shown.name, others]).toEqual(['New', []]);
    expect(JSON.stringify(shown)).not.toContain(merchant.receiver.url);
    expect(await listed(merchant, 'services')).toEqual([]);
  });

  it('hides its cover, also from the export and once the merchant has replaced it', async () => {
    const merchant = await gateway.merchant();
    const thing = `services/${merchant.serviceId}`;
    const [cover, next] = [await newImage(merchant), await newImage(merchant)];
    const show = ({ id }: any) =>
      merchant.ok('POST', '/v1/services', { id: merchant.serviceId, cover_id: id });
    const fetched = async () => outcome(await download(cover.url));
    await show(cover);
    await takeDown(merchant, thing);
    expect(await fetched()).toBe('404 not_found');
    await show(next);
    expect(await fetched()).toBe('404 not_found');
    const { bytes: archive } = await download(gateway.url + pathOf(merchant, 'export'), {
      headers: bearer(ADMIN_TOKEN),
    });
    expect([cover, next].map(({ id }) => archive.includes(`images/${id}`))).toEqual([false, true]);
    await restore(merchant, thing);
    expect(await fetched()).toBe('200');
  });

  it('bills no renewal', async () => {
    const merchant = await gateway.merchant();
    await sellPlan(merchant);
    const request = {
      service_id: merchant.serviceId,
      plan_id: PLAN.plan_id,
      channel: 'alipay',
      payer: { email: 'ann@example.com' },
    };
    const { id, first_payment: first } = await merchant.ok('POST', '/v1/subscriptions', request);
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${first.id}/pay`);
    await expect
      .poll(() => merchant.ok('GET', `/v1/subscriptions/${id}`))
      .toMatchObject({ status: 'active' });
    await takeDown(merchant, `services/${merchant.serviceId}`);
    const bill = () =>
      merchant.call('POST', `/v1/payment-intents/${first.id}/subscription/bill`, {});
    expect(outcome(await merchant.call('POST', '/v1/subscriptions', request))).toBe(TAKEN_DOWN);
    await merchant.call('POST', `/v1/sandbox/subscriptions/${id}/advance`, {});
    expect(outcome(await bill())).toBe(TAKEN_DOWN);
    expect((await merchant.ok('GET', '/v1/payment-intents')).data).toHaveLength(1);
    await restore(merchant, `services/${merchant.serviceId}`);
    expect((await bill()).status).toBe(200);
  });
});

describe('a file that is taken down', () => {
  it('is served to nobody and not sold, spends no link, and comes back whole', async () => {
    const bytes = randomBytes(100);
    const merchant = await seller(bytes);
    const other = await seller(bytes);
    const payment = await merchant.paidPayment();
    const plain = await deliveryOf(merchant, payment);
    const encrypted = await merchant.readyDelivery(bytes, new Recipient().fields());
    const request = await merchant.deliveryRequest(bytes);
    // Every replica that these reach has just seen the file allowed.
    for (let n = 0; n < 3; n++) await download(plain.access.url, { method: 'HEAD' });

    expect(await takeDown(merchant, fileOf(bytes))).toMatchObject({
      filename: 'atlas.pdf',
      size: 100,
      takedown: { reason: REASON },
    });
    const payer = new Api(gateway, payment.client_secret);
    const refused = await Promise.all([
      download(plain.access.url),
      download(plain.access.url, { headers: { range: 'bytes=0-9' } }),
      download(encrypted.access.url),
      payer.call('GET', `/v1/deliveries/${plain.id}/access`),
      merchant.call('POST', `/v1/deliveries/${plain.id}/reissue`, {}),
      merchant.call('POST', '/v1/deliveries', request),
      merchant.call('POST', '/v1/payment-intents', merchant.paymentRequest()),
      buy(merchant.serviceId),
    ]);
    expect(refused.map(outcome)).toEqual(refused.map(() => TAKEN_DOWN));
    const page = await fetch(plain.access.page_url);
    const html = await page.text();
    expect([
      page.status,
      html.includes('This file has been taken down'),
      /<form|Owl/.test(html),
    ]).toEqual([403, true, false]);
    expect(
      (await payer.ok('GET', `/v1/payment-intents/${payment.id}/deliveries`)).data,
    ).toMatchObject([{ taken_down: true }]);
    expect(await anyone.ok('GET', `/v1/payment-links/${merchant.serviceId}`)).toMatchObject({
      status: 'paused',
      pause_reason: 'taken_down',
    });
    expect(await merchant.ok('GET', `/v1/${fileOf(bytes)}`)).toMatchObject({
      takedown: { reason: REASON },
    });
    const { bytes: archive } = await download(
      `${gateway.url}/v1/admin/merchants/${merchant.account.id}/export`,
      { headers: bearer(ADMIN_TOKEN) },
    );
    // A zip file has its entries' names in clear.
    expect([archive.includes('goods.jsonl'), archive.includes(fileOf(bytes))]).toEqual([
      true,
      false,
    ]);
    const others = await deliveryOf(other, await other.paidPayment());
    expect((await download(others.access.url)).bytes).toEqual(bytes);

    await restore(merchant, fileOf(bytes));
    expect((await download(plain.access.url)).bytes).toEqual(bytes);
    expect((await buy(merchant.serviceId)).status).toBe(201);
    await expect
      .poll(() => told(merchant).map(({ type }) => type))
      .toEqual(['goods.taken_down', 'goods.restored']);
    const live = new Api(gateway, merchant.account.live.api_key);
    await expect
      .poll(async () => (await live.ok('GET', '/v1/mail')).data)
      .toMatchObject([{ kind: 'takedown' }, { kind: 'takedown' }]);
  });

  it('cannot come back by an upload, in the other mode, after a deletion, or from a source', async () => {
    const bytes = randomBytes(100);
    const merchant = await gateway.merchant();
    const live = new Api(gateway, merchant.account.live.api_key);
    await merchant.upload(bytes, 'atlas.pdf');
    await merchant.ok('DELETE', `/v1/${fileOf(bytes)}`);
    await takeDown(merchant, fileOf(bytes));
    const source_url = (await sourceOf(bytes)).url;
    const refused = await Promise.all([
      merchant.call('POST', '/v1/goods?filename=other.pdf', bytes),
      live.call('POST', '/v1/goods', bytes),
      merchant.call(
        'POST',
        '/v1/deliveries',
        await merchant.deliveryRequest(bytes, { goods: { source_url } }),
      ),
      merchant.call('POST', '/v1/services', {
        id: merchant.serviceId,
        fulfillment: blockOf(bytes, { source_url }),
      }),
    ]);
    expect(refused.map(outcome)).toEqual(refused.map(() => TAKEN_DOWN));
    expect((await live.ok('GET', '/v1/goods')).data).toEqual([]);
    for (const mode of ['live', 'test'])
      expect(await listed(merchant, `goods?mode=${mode}&status=taken_down`)).toMatchObject([
        { checksum: sha256(bytes) },
      ]);
    await restore(merchant, fileOf(bytes));
    await live.ok('POST', '/v1/goods', bytes);
    expect(await listed(merchant, 'goods?status=taken_down')).toEqual([]);
  });

  it('stops the sales and the links of a copy that was fetched', async () => {
    const bytes = randomBytes(100);
    const merchant = await seller(bytes, { source_url: (await sourceOf(bytes)).url });
    const { access } = await deliveryOf(merchant, await merchant.paidPayment());
    await takeDown(merchant, fileOf(bytes));
    expect([outcome(await download(access.url)), outcome(await buy(merchant.serviceId))]).toEqual([
      TAKEN_DOWN,
      TAKEN_DOWN,
    ]);
  });

  it('stops the sales and the links of a file that was only ever encrypted from its source', async () => {
    const bytes = randomBytes(100);
    const source_url = (await sourceOf(bytes)).url;
    const merchant = await gateway.merchant();
    const { id } = await merchant.createDelivery(bytes, {
      ...new Recipient().fields(),
      goods: { source_url },
    });
    const { access } = await merchant.waitForStatus(id, 'ready');
    await merchant.ok('POST', '/v1/services', {
      id: merchant.serviceId,
      pricing: { one_time: [{ amount: 699, currency: 'CNY' }] },
      fulfillment: blockOf(bytes, { source_url }),
    });
    expect(await listed(merchant, 'goods?mode=test')).toEqual([]);
    await takeDown(merchant, fileOf(bytes));
    expect([outcome(await download(access.url)), outcome(await buy(merchant.serviceId))]).toEqual([
      TAKEN_DOWN,
      TAKEN_DOWN,
    ]);
    await restore(merchant, fileOf(bytes));
    expect(outcome(await download(access.url))).toBe('200');
  });

  it('cuts a download that is under way, which gets no receipt', async () => {
    // More than the sockets between a service and the buyer can hold.
    const bytes = Buffer.alloc(96 * 1024 * 1024);
    const merchant = await gateway.merchant();
    const { id, access } = await merchant.readyDelivery(bytes);
    const paused = await pauseDownload(access.url);
    await takeDown(merchant, fileOf(bytes));
    await expect(paused.finish()).rejects.toThrow();
    await waitForEvent(gateway, `delivery-${id}`, 'DownloadAbandoned');
    expect(await eventTypesOf(gateway, `delivery-${id}`)).not.toContain('DeliveryDelivered');
  });
});

it("needs a reason, and finds nothing that is another merchant's or unknown", async () => {
  const bytes = randomBytes(100);
  const [owner, other] = await Promise.all([seller(bytes), gateway.merchant()]);
  const attempt = async (
    merchant: TestMerchant,
    thing: string,
    body: object = { reason: REASON },
  ) => outcome(await gateway.admin.call('POST', `${pathOf(merchant, thing)}/take-down`, body));
  for (const thing of [`services/${owner.serviceId}`, fileOf(bytes)]) {
    expect(await attempt(other, thing)).toBe('404 not_found');
    expect(await attempt(owner, thing, {})).toBe('400 invalid_request');
    expect(await attempt(owner, thing, { reason: '  ' })).toBe('400 invalid_request');
  }
  for (const thing of ['services/x', 'goods/x'])
    expect(await attempt(owner, thing)).toBe('404 not_found');
  expect((await buy(owner.serviceId)).status).toBe(201);
});
