import { createHmac, randomBytes } from 'node:crypto';
import { compactVerify, createLocalJWKSet } from 'jose';
import { describe, expect, it } from 'vitest';
import {
  ADMIN_TOKEN,
  download,
  outcome,
  serve,
  sha256,
  TestMerchant,
  useGateway,
} from './harness/index.js';
import { ENVELOPE_OVERHEAD_BYTES, Recipient } from './harness/recipient.js';
import { expectRefused } from './harness/refusals.js';
import { sampleManifest } from './harness/samples.js';
import { sourceOf } from './harness/source.js';

const gateway = useGateway();
const WHOLE_SECONDS = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/;

async function eventsOf(id: string) {
  return (await gateway.installation.events()).filter(({ stream }) => stream.endsWith(id));
}

describe('a manifest', () => {
  it("takes the specification's sample as a draft, once for each name", async () => {
    const merchant = await gateway.merchant();
    const sample = sampleManifest(merchant);
    const service = await merchant.ok('POST', '/v1/services', sample);
    expect(service).toMatchObject({ ...sample, status: 'draft', livemode: false });
    expect(service.id).toMatch(/^[0-9a-f]{8}-[0-9a-f]{4}-7/);
    expect(await merchant.ok('GET', `/v1/services/${service.id}`)).toEqual(service);
    expect(outcome(await merchant.call('POST', '/v1/services', sample))).toBe('200');
    const { data } = await merchant.ok('GET', '/v1/services');
    expect(data.map(({ id }: any) => id)).toEqual([service.id, merchant.serviceId]);
  });

  it('takes payments only once it is active', async () => {
    const merchant = await gateway.merchant();
    const { id } = await merchant.ok('POST', '/v1/services', sampleManifest(merchant));
    const pay = () =>
      merchant.call('POST', '/v1/payment-intents', merchant.paymentRequest({ service_id: id }));
    await expectRefused(gateway, [pay(), '409 service_not_active']);
    await merchant.ok('PATCH', `/v1/services/${id}/activate`);
    expect(outcome(await pay())).toBe('201');
  });
});

describe('a payment', () => {
  it('starts pending for 15 minutes, and settles 699 CNY as 99 USD', async () => {
    const merchant = await gateway.merchant();
    const own = { payer: { agent_id: 'agent_1' }, metadata: { order: ['订单', 7] } };
    const payment = await merchant.createPayment(own);
    expect(payment).toMatchObject({ ...own, status: 'pending', livemode: false });
    expect(payment.settlement).toEqual({ value: 99, currency: 'USD', rate: 0.1416 });
    expect(payment.created).toMatch(WHOLE_SECONDS);
    expect(payment.created_at).toBe(payment.created);
    expect(Date.parse(payment.expires_at) - Date.parse(payment.created)).toBeOneOf([900e3, 901e3]);
    expect(await merchant.ok('GET', `/v1/payment-intents/${payment.id}`)).toEqual(payment);
  });

  it.each([
    ['pay', 'succeeded', 'fail'],
    ['fail', 'failed', 'pay'],
  ])('is final and announced once after a sandbox %s', async (action, status, opposite) => {
    const merchant = await gateway.merchant();
    const { id } = await merchant.createPayment();
    const path = `/v1/sandbox/payment-intents/${id}`;
    const payment = await merchant.ok('POST', `${path}/${action}`);
    expect(payment).toMatchObject({ status, late: false });
    const { event } = await merchant.receiver.waitFor(`payment_intent.${status}`, id);
    expect(event.data).toEqual(payment);
    expect(await merchant.ok('POST', `${path}/${action}`)).toEqual(payment);
    await expectRefused(gateway, [
      merchant.call('POST', `${path}/${opposite}`),
      '409 payment_not_payable',
    ]);
    expect((await eventsOf(id)).filter(({ type }) => type === 'WebhookRaised')).toHaveLength(1);
  });

  it('expires unread, and honours money that comes late', async () => {
    const merchant = await gateway.merchant();
    const { id } = await merchant.createPayment({ expires_in: 1 });
    await merchant.receiver.waitFor('payment_intent.expired', id);
    expect((await merchant.ok('GET', `/v1/payment-intents/${id}`)).status).toBe('expired');
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${id}/pay`);
    const { event } = await merchant.receiver.waitFor('payment_intent.succeeded', id);
    expect(event).toMatchObject({ sequence: 2, data: { status: 'succeeded', late: true } });
    await merchant.readyDelivery(undefined, { payment_intent_id: id });
  });

  it('is never simulated for a live key', async () => {
    const { account, receiver } = await gateway.merchant();
    const live = await TestMerchant.open(gateway, account, 'live', receiver);
    const create = (currency: string) =>
      live.call(
        'POST',
        '/v1/payment-intents',
        live.paymentRequest({ amount: { value: 699, currency } }),
      );
    await expectRefused(
      gateway,
      [create('USD'), '422 channel_not_configured'],
      [create('CNY'), '422 rate_unavailable', 'CNY to USD'],
    );
  });
});

describe('a signed link', () => {
  it('to an upload is ready once it is created, and a repeat gets the first answer', async () => {
    const merchant = await gateway.merchant();
    const request = await merchant.deliveryRequest(undefined, { metadata: { order: 7 } });
    const create = () =>
      merchant.ok('POST', '/v1/deliveries', request, { 'Idempotency-Key': 'order-7' });
    const first = await create();

    expect([first.status, first.access]).toEqual(['pending', undefined]);
    expect(await merchant.delivery(first.id)).toMatchObject({ status: 'ready' });
    expect(await create()).toEqual(first);
  });

  it('goes from pending to confirmed, and delivers the file once', async () => {
    const merchant = await gateway.merchant();
    const file = randomBytes(300_000);
    const { id, status, access } = await merchant.createDelivery(file);
    expect([status, access]).toEqual(['pending', undefined]);
    const { data } = (await merchant.receiver.waitFor('delivery.ready', id)).event;
    expect(await merchant.delivery(id)).toEqual(data);
    const confirm = () => merchant.call('POST', `/v1/deliveries/${id}/confirm`);
    await expectRefused(gateway, [confirm(), '409 delivery_not_delivered']);

    expect(sha256((await download(data.access.url)).bytes)).toBe(sha256(file));
    expect(outcome(await download(data.access.url))).toBe('410 delivery_already_consumed');
    const { receipt } = (await merchant.receiver.waitFor('delivery.delivered', id)).event.data;

    const { body: confirmed } = await confirm();
    expect(confirmed).toMatchObject({ status: 'confirmed', receipt });
    expect((await confirm()).body).toEqual(confirmed);
    expect((await merchant.receiver.waitFor('delivery.confirmed', id)).event.sequence).toBe(3);
  });

  it("is shown to the payer without the merchant's metadata", async () => {
    const merchant = await gateway.merchant();
    const { id, access, goods } = await merchant.readyDelivery(undefined, { metadata: { a: 1 } });
    const shown = await merchant.ok('GET', `/v1/deliveries/${id}/access`);
    expect(shown).toEqual({
      access_url: access.url,
      page_url: access.page_url,
      expires_at: access.expires_at,
      goods,
    });
  });

  it('leaves a receipt that the merchant and a stranger can verify, even once revoked', async () => {
    const merchant = await gateway.merchant();
    const { id, access, goods } = await merchant.readyDelivery();
    await download(access.url);
    const { receipt } = await merchant.ok('POST', `/v1/deliveries/${id}/revoke`);
    const { delivered_at, jws, signature } = receipt;
    const hmac = createHmac('sha256', merchant.secrets.receipt_secret);
    expect(signature).toBe(hmac.update(id + goods.checksum + delivered_at).digest('hex'));

    const keys = await gateway.anonymous.ok('GET', '/.well-known/jwks.json');
    const { payload } = await compactVerify(jws, createLocalJWKSet(keys));
    const delivered = (await eventsOf(id)).find(({ type }) => type === 'DeliveryDelivered')!;
    expect(JSON.parse(Buffer.from(payload).toString())).toMatchObject({
      delivery_id: id,
      checksum: goods.checksum,
      delivered_at,
      stream_hash: delivered.metadata.previousHash,
    });
  });

  it('is listed as soon as it is written: newest first, filtered and paged', async () => {
    const merchant = await gateway.merchant();
    const list = async (query: string) => {
      const { data, pagination } = await merchant.ok('GET', `/v1/deliveries?${query}`);
      return { ids: data.map(({ id }: any) => id), ...pagination };
    };
    const { id: first, payment_intent_id } = await merchant.createDelivery();
    const { id: second } = await merchant.createDelivery(undefined, { payment_intent_id });
    const { id: third } = await merchant.createDelivery();
    expect(await list('limit=2')).toMatchObject({ ids: [third, second], total: 3, next_offset: 2 });
    expect(await list('limit=2&offset=2')).toMatchObject({ ids: [first], next_offset: null });

    for (const id of [first, third]) await merchant.ok('POST', `/v1/deliveries/${id}/revoke`);
    expect((await list('status=revoked')).ids).toEqual([third, first]);
    const ofPayment = `payment_intent_id=${payment_intent_id}`;
    expect((await list(ofPayment)).ids).toEqual([second, first]);
    expect((await list(`${ofPayment}&status=revoked`)).ids).toEqual([first]);
    await merchant.receiver.waitFor('delivery.ready', second);
    expect((await list('status=ready')).ids).toEqual([second]);
    expect((await list('status=pending')).ids).toEqual([]);
  });
});

describe('an encrypted payload', () => {
  it.each([
    [undefined, 'an upload'],
    [undefined, 'a source'],
    ['x25519-hkdf-salted', 'an upload'],
    ['x25519-hkdf-salted', 'a source'],
  ])('with the derivation %s, made from %s, opens with libsodium', async (derivation, origin) => {
    const merchant = await gateway.merchant();
    const [file, recipient] = [randomBytes(2_500_001), new Recipient()];
    const source_url = origin === 'a source' ? await serve((_, out) => out.end(file)) : undefined;
    const fields = { ...recipient.fields({ key_derivation: derivation }), goods: { source_url } };
    const { id } = await merchant.readyDelivery(file, fields);
    const { access_url, encryption } = await merchant.ok('GET', `/v1/deliveries/${id}/access`);
    expect(encryption.key_derivation).toBe(derivation ?? 'x25519-hkdf');
    expect(Buffer.from(encryption.salt ?? '', 'base64')).toHaveLength(derivation ? 16 : 0);

    const { bytes, headers } = await download(access_url);
    expect(headers.get('content-type')).toBe('application/octet-stream');
    expect(sha256(recipient.decrypt(bytes, { id, encryption }))).toBe(sha256(file));
    expect(() => new Recipient().decrypt(bytes, { id, encryption })).toThrow();
  });

  it('is stored only as ciphertext, which goes when it is revoked', async () => {
    const merchant = await gateway.merchant();
    const file = randomBytes(1_234_567);
    const goods = { source_url: await serve((_, response) => response.end(file)) };
    const { id } = await merchant.readyDelivery(file, { ...new Recipient().fields(), goods });
    const { installation } = gateway;
    for (const { key, read } of await installation.blobs()) {
      // The goods of other tests may be deleted between the listing and the read.
      const stored = await read().catch(() => Buffer.alloc(0));
      expect(stored.includes(file.subarray(0, 64)), key).toBe(false);
    }
    const sizes = async () => (await installation.blobs()).map(({ size }) => size);
    expect(await sizes()).toContain(file.length + ENVELOPE_OVERHEAD_BYTES);
    await merchant.ok('POST', `/v1/deliveries/${id}/revoke`);
    await expect.poll(sizes).not.toContain(file.length + ENVELOPE_OVERHEAD_BYTES);
  });
});

describe('the logs', () => {
  it('trace each event to its request and actor', async () => {
    const merchant = await gateway.merchant();
    const file = randomBytes(100);
    const goods = { source_url: (await sourceOf(file)).url };
    const request = await merchant.deliveryRequest(file, { goods });
    const { headers, body } = await merchant.call('POST', '/v1/deliveries', request);
    const { access } = await merchant.waitForStatus(body.id, 'ready');
    const taken = await download(access.url);
    const [sale, visit] = [headers, taken.headers].map((h) => h.get('x-itpay-request-id')!);
    const events = await eventsOf(body.id);
    expect(Object.fromEntries(events.map(({ type, metadata }) => [type, metadata]))).toMatchObject({
      DeliveryCreated: { correlationId: sale, actor: expect.stringMatching(/^key:/) },
      DeliveryReady: { correlationId: sale, causationId: expect.any(String) },
      DeliveryDelivered: { correlationId: visit, actor: 'anonymous' },
    });
    expect((await eventsOf(merchant.account.id))[0]!.metadata.actor).toBe('admin');
    await expect.poll(() => gateway.log()).toContain(sale);
  });

  it('hold no usable secret', async () => {
    const merchant = await gateway.merchant();
    const [file, sourceToken] = [randomBytes(100), randomBytes(16).toString('hex')];
    const source = await serve((_, response) => response.end(file));
    const goods = { source_url: `${source}/${sourceToken}/a.pdf?token=${sourceToken}` };
    const failing = await merchant.createDelivery(randomBytes(100), { goods });
    await merchant.receiver.waitFor('delivery.failed', failing.id);
    const { id, access } = await merchant.readyDelivery(file, { goods });
    const visits = [];
    for (const separator of ['%3F', '%253F', '/', ';', '', '?']) {
      visits.push(await download(access.url.replace('?', separator)));
    }
    await merchant.receiver.waitFor('delivery.delivered', id);
    for (const { headers } of visits) {
      await expect.poll(() => gateway.log()).toContain(headers.get('x-itpay-request-id'));
    }

    const query = new URL(access.url).searchParams;
    const { live, test } = merchant.account;
    const secrets = [ADMIN_TOKEN, sourceToken, query.get('sig'), query.get('token')!.slice(0, 100)];
    secrets.push(...Object.values<string>(live), ...Object.values<string>(test));
    const events = JSON.stringify(await gateway.installation.events());
    expect(secrets.filter((secret) => events.includes(secret!))).toEqual([]);
    expect(secrets.filter((secret) => gateway.log().includes(secret!))).toEqual([]);
  });
});
