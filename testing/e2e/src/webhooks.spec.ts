import { createHmac, randomBytes } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { Webhook } from 'standardwebhooks';
import Stripe from 'stripe';
import { beforeEach, describe, expect, it } from 'vitest';
import { verifyWebhook } from '#libs/protocol';
import {
  download,
  outcome,
  type ReceivedCall,
  Receiver,
  sha256,
  type TestMerchant,
  useGateway,
} from './harness/index.js';
import { sourceOf } from './harness/source.js';
import { waitForEvent } from './harness/stored.js';

const WEBHOOK_WAITS_MS = [100, 200, 400, 600, 800, 1000];
const CALLBACK_WAITS_MS = [100, 200, 300, 400, 500];
const TIME = expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/);
const PAID = 'payment_intent.succeeded';
const REQUEST = 'delivery.request';
const metadata = { order: '订单 №7 🎁', note: 'café\u2028"quoted"' };
const file = randomBytes(100);

const gateway = useGateway({
  ITPAY_WEBHOOK_RETRY_SECONDS: WEBHOOK_WAITS_MS.map((ms) => ms / 1000).join(),
  ITPAY_CALLBACK_RETRY_SECONDS: CALLBACK_WAITS_MS.map((ms) => ms / 1000).join(),
  ITPAY_WEBHOOK_BREAKER_SECONDS: '1',
});
const stripe = new Stripe('sk_test_offline', { host: '127.0.0.1', telemetry: false });

let merchant: TestMerchant;
let receiver: Receiver;

beforeEach(async () => {
  merchant = await gateway.merchant();
  receiver = merchant.receiver;
});

const verifiers = [
  ({ raw, headers }: ReceivedCall, secret: string) =>
    stripe.webhooks.constructEvent(raw, headers['itpay-signature']!, secret),
  ({ raw, headers }: ReceivedCall, secret: string) =>
    new Webhook(secret).verify(raw, headers as Record<string, string>),
];

function expectSigned(call: ReceivedCall) {
  for (const verify of verifiers) {
    expect(verify(call, merchant.secrets.webhook_secret)).toEqual(call.event);
    expect(() => verify(call, merchant.account.live.webhook_secret)).toThrow(/signature/i);
  }
  expect(call.headers).toMatchObject({
    'content-type': 'application/json',
    'user-agent': 'ItPay-Webhook/1.0',
    'x-itpay-signature': call.headers['itpay-signature'],
    'x-itpay-request-id': expect.stringMatching(/^req_/),
  });
}

/** The same call each time, signed, and never before its wait is over. */
function expectRetried(calls: ReceivedCall[], waitsMs: number[]) {
  expect(calls).toHaveLength(waitsMs.length + 1);
  for (const [at, waitMs] of waitsMs.entries()) {
    const [before, retry] = [calls[at]!, calls[at + 1]!];
    expect(retry.raw).toBe(before.raw);
    expect(retry.headers['webhook-id']).toBe(before.headers['webhook-id']);
    expect(retry.receivedAt - before.receivedAt).toBeGreaterThanOrEqual(waitMs);
    expectSigned(retry);
  }
}

function ended({ headers }: ReceivedCall, how: 'Succeeded' | 'Dropped' | 'Cancelled') {
  return waitForEvent(gateway, `call-${headers['webhook-id']}`, `Call${how}`);
}

describe('a webhook', () => {
  it('of any type shows its object, and verifies under the secret of its mode only', async () => {
    const paid = await merchant.paidPayment({ metadata });
    const declined = await merchant.createPayment({ metadata });
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${declined.id}/fail`);
    const unpaid = await merchant.createPayment({ metadata, expires_in: 1 });
    const unused = await merchant.createDelivery(file, { metadata, goods: { ttl_seconds: 1 } });
    const source_url = (await sourceOf(randomBytes(10))).url;
    const broken = await merchant.createDelivery(file, { metadata, goods: { source_url } });
    const used = await merchant.readyDelivery(file, { metadata });
    await download(used.access.url);
    await merchant.ok('POST', `/v1/deliveries/${used.id}/confirm`);
    await merchant.ok('POST', `/v1/deliveries/${used.id}/revoke`);

    for (const [type, { id }, sequence] of [
      [PAID, paid, 1],
      ['payment_intent.failed', declined, 1],
      ['payment_intent.expired', unpaid, 1],
      ['delivery.failed', broken, 1],
      ['delivery.expired', unused, 2],
      ['delivery.ready', used, 1],
      ['delivery.delivered', used, 2],
      ['delivery.confirmed', used, 3],
      ['delivery.revoked', used, 4],
    ]) {
      const call = await receiver.waitFor(type, id);
      expectSigned(call);
      expect(call.path).toBe('/webhook');
      expect(call.event).toEqual({
        id: call.headers['webhook-id'],
        type,
        sequence,
        livemode: false,
        created: call.event.created_at,
        created_at: TIME,
        data: expect.objectContaining({ id, status: type.split('.')[1], metadata }),
      });
    }
  });

  it('gets one first try and six retries on the schedule, and is then dropped', async () => {
    receiver.answer = (_, response) => response.writeHead(500).end();
    await ended(await receiver.waitFor(PAID, (await merchant.paidPayment()).id), 'Dropped');
    expectRetried(receiver.calls, WEBHOOK_WAITS_MS);
  });

  it.each([200, 202, 204])('takes one attempt if the endpoint answers %i', async (status) => {
    receiver.answer = (_, response) => response.writeHead(status).end();
    await ended(await receiver.waitFor(PAID, (await merchant.paidPayment()).id), 'Succeeded');
    expect(receiver.calls).toHaveLength(1);
  });

  it('is verified on its raw body, and our verifier says so when given a parsed one', async () => {
    const { raw, event, headers } = await receiver.waitFor(PAID, (await merchant.paidPayment()).id);
    const call = {
      signature: headers['itpay-signature'] as string,
      secret: merchant.secrets.webhook_secret,
    };
    expect(verifyWebhook({ ...call, body: raw })).toEqual(event);
    expect(() => verifyWebhook({ ...call, body: event })).toThrow(
      /raw request body.*parsed object/,
    );
  });

  it('verifies under either secret if the secret rotates while its retry waits', async () => {
    const rotate = (fields?: object) => merchant.ok('POST', '/v1/webhook-secret/rotate', fields);
    let rotated: any;
    receiver.answer = async (_, response) => {
      if (receiver.calls.length > 1) return response.end();
      rotated = await rotate();
      return response.writeHead(500).end();
    };
    const retry = await receiver.waitFor(PAID, (await merchant.paidPayment()).id, 2);
    const old = merchant.secrets.webhook_secret;
    for (const verify of verifiers) {
      for (const secret of [old, rotated.webhook_secret])
        expect(verify(retry, secret)).toEqual(retry.event);
    }
    // The specification's verifier keeps the last value of each name.
    const { t, v1 } = Object.fromEntries(
      String(retry.headers['x-itpay-signature'])
        .split(',')
        .map((part) => part.split('=')),
    );
    expect(v1).toBe(createHmac('sha256', old).update(`${t}.${retry.raw}`).digest('hex'));

    const { webhook_secret } = await rotate({ overlap_seconds: 0 });
    const next = await receiver.waitFor(PAID, (await merchant.paidPayment()).id);
    for (const verify of verifiers) {
      expect(verify(next, webhook_secret)).toEqual(next.event);
      expect(() => verify(next, rotated.webhook_secret)).toThrow(/signature/i);
    }
  });

  it('waits as long as Retry-After asks, and no less than the schedule', async () => {
    const answers = [
      [429, '1'],
      [503, '0'],
      [200, '0'],
    ] as const;
    receiver.answer = (_, response) => {
      const [status, seconds] = answers[receiver.calls.length - 1]!;
      response.writeHead(status, { 'retry-after': seconds }).end();
    };
    await ended(await receiver.waitFor(PAID, (await merchant.paidPayment()).id), 'Succeeded');
    expectRetried(receiver.calls, [1000, WEBHOOK_WAITS_MS[1]!]);
  });

  it('is dropped in the end if its endpoint is dead, after fewer attempts', async () => {
    receiver.answer = (_, response) => response.writeHead(500).end();
    const payments = await Promise.all(Array.from({ length: 20 }, () => merchant.createPayment()));
    await Promise.all(
      payments.map(({ id }) => merchant.ok('POST', `/v1/sandbox/payment-intents/${id}/pay`)),
    );
    await expect
      .poll(async () => (await merchant.ok('GET', '/v1/webhooks/dropped')).data, { interval: 500 })
      .toHaveLength(20);
    for (const { id } of payments) expect(receiver.about(id)).not.toHaveLength(0);
    expect(receiver.calls.length).toBeLessThan(20 * 7);
  });

  it('does not follow a redirect, and counts it as a failure', async () => {
    const elsewhere = await sourceOf(file);
    const statuses = [302, 307, 200];
    receiver.answer = (_, r) => r.writeHead(statuses.shift()!, { location: elsewhere.url }).end();
    await ended(await receiver.waitFor(PAID, (await merchant.paidPayment()).id), 'Succeeded');
    expectRetried(receiver.calls, WEBHOOK_WAITS_MS.slice(0, 2));
    expect(elsewhere.requests).toBe(0);
  });

  it('times out on an endpoint that hangs, and is retried', async () => {
    const responses: ServerResponse[] = [];
    receiver.answer = (_, response) => responses.push(response) > 1 && response.end();
    await ended(await receiver.waitFor(PAID, (await merchant.paidPayment()).id), 'Succeeded');
    expectRetried(receiver.calls, WEBHOOK_WAITS_MS.slice(0, 1));
    expect(responses[0]!.destroyed).toBe(true);
  });

  it('tells by its sequence that a retried ready is older than the revocation', async () => {
    const revocationHeard = Promise.withResolvers<undefined>();
    receiver.answer = async ({ event }, response) => {
      if (event.type === 'delivery.revoked') revocationHeard.resolve(undefined);
      if (event.type !== 'delivery.ready' || receiver.about(event.data.id, event.type).length > 1)
        return response.end();
      await revocationHeard.promise;
      return response.writeHead(500).end();
    };
    const { id } = await merchant.createDelivery();
    await receiver.waitFor('delivery.ready', id);
    await merchant.ok('POST', `/v1/deliveries/${id}/revoke`);
    await receiver.waitFor('delivery.ready', id, 2);
    expect(receiver.about(id).map(({ event }) => [event.data.status, event.sequence])).toEqual([
      ['ready', 1],
      ['revoked', 2],
      ['ready', 1],
    ]);
  });

  it('never runs ahead of the API, so its receiver can drive the whole sale', async () => {
    const { goods } = await merchant.deliveryRequest(file);
    const react = async ({ type, data: { id, status, access } }: any) => {
      const path = `/v1/${type === PAID ? 'payment-intents' : 'deliveries'}/${id}`;
      expect((await merchant.ok('GET', path)).status).toBe(status);
      const order = { payment_intent_id: id, type: 'signed_url', goods };
      if (type === PAID) return merchant.ok('POST', '/v1/deliveries', order);
      const { data } = await merchant.ok('GET', `/v1/deliveries?status=${status}`);
      expect(data).toContainEqual(expect.objectContaining({ id }));
      if (status === 'ready') expect((await download(access.url)).bytes).toEqual(file);
      if (status === 'delivered') await merchant.ok('POST', `${path}/confirm`);
    };
    await expect.poll(() => receiver.calls).toHaveLength(1);
    const outcomes: unknown[] = [];
    receiver.answer = async ({ event }, response) => {
      response.end();
      outcomes.push(await react(event).then(() => 'ok', String));
    };
    await Promise.all(Array.from({ length: 10 }, () => merchant.paidPayment()));
    await expect.poll(() => outcomes).toEqual(Array(10 * 4).fill('ok'));
  });
});

describe('a callback', () => {
  let shop: Receiver;

  beforeEach(async () => {
    shop = await Receiver.start();
  });

  function order(fields?: object) {
    const callback_url = `${shop.url}/fulfil?order=7`;
    return merchant.createDelivery(file, { type: 'callback', callback_url, ...fields });
  }

  it('is a signed request that names the delivery, the goods and the payer', async () => {
    const payer = { agent_id: 'agent_1', human_id: 'user_1' };
    const payment_intent_id = (await merchant.paidPayment({ payer })).id;
    const { id } = await order({ payment_intent_id, metadata });
    const call = await shop.waitFor(REQUEST, id);
    expectSigned(call);
    expect(call.path).toBe('/fulfil?order=7');
    expect(call.event).toEqual({
      type: REQUEST,
      delivery_id: id,
      payment_intent_id,
      goods: { type: 'application/pdf', checksum: sha256(file) },
      payer,
      metadata,
      livemode: false,
      created: TIME,
      created_at: TIME,
    });
  });

  it("makes the merchant's access_url the delivery's link", async () => {
    const link = { access_url: `${shop.url}/download?t=1`, expires_at: '2099-01-01T00:00:00Z' };
    shop.answer = (_, response) => response.end(JSON.stringify({ status: 'fulfilled', ...link }));
    const { id, access } = await merchant.waitForStatus((await order()).id, 'delivered');
    expect(access).toMatchObject({ url: link.access_url, expires_at: link.expires_at });
    expect(await merchant.ok('GET', `/v1/deliveries/${id}/access`)).toMatchObject(link);
  });

  it.each(['', 'OK', '{"status":"fulfilled"}'])('is fulfilled by 200 and %j', async (body) => {
    shop.answer = (_, response) => response.end(body);
    const { id } = await order();
    const { receipt, access } = (await receiver.waitFor('delivery.delivered', id)).event.data;
    const hmac = createHmac('sha256', merchant.secrets.receipt_secret);
    hmac.update(id + sha256(file) + receipt.delivered_at);
    expect(receipt.signature).toBe(hmac.digest('hex'));
    expect(access).toBeUndefined();
    const reply = await merchant.call('GET', `/v1/deliveries/${id}/access`);
    expect(outcome(reply)).toBe('410 delivery_already_consumed');
  });

  it('is not fulfilled by a 202, and is repeated with the same delivery_id', async () => {
    shop.answer = (_, response) => response.writeHead(shop.calls.length < 3 ? 202 : 200).end();
    const { id } = await merchant.waitForStatus((await order()).id, 'delivered');
    expectRetried(shop.about(id), CALLBACK_WAITS_MS.slice(0, 2));
  });

  it('is retried five times, and then the delivery fails with no receipt', async () => {
    shop.answer = (_, response) => response.writeHead(503).end();
    const { data } = (await receiver.waitFor('delivery.failed', (await order()).id)).event;
    expect(data.failure).toEqual({
      code: 'callback_failed',
      message: expect.stringMatching(/503/),
    });
    expect(data.receipt).toBeUndefined();
    expectRetried(shop.calls, CALLBACK_WAITS_MS);
  });

  it('is not retried once the delivery is revoked', async () => {
    shop.answer = async ({ event }, response) => {
      await merchant.ok('POST', `/v1/deliveries/${event.delivery_id}/revoke`);
      response.writeHead(500).end();
    };
    const { id } = await order();
    await ended(await shop.waitFor(REQUEST, id), 'Cancelled');
    expect(shop.calls).toHaveLength(1);
    expect((await merchant.delivery(id)).status).toBe('revoked');
  });
});

it('500 events for an endpoint that hangs do not hold up a healthy one', async () => {
  const healthy = await gateway.merchant();
  const tried = () => new Set(receiver.calls.map(({ event }) => event.id)).size;
  const inBatches = async <Result>(step: (at: number) => Promise<Result>) => {
    const results: Result[] = [];
    for (let at = 0; at < 500; at += 50) {
      results.push(...(await Promise.all(Array.from({ length: 50 }, (_, n) => step(at + n)))));
    }
    return results;
  };
  const recovery = Promise.withResolvers<undefined>();
  receiver.answer = (_, response) => recovery.promise.then(() => response.end());
  const payments = await inBatches(() => merchant.createPayment());
  await inBatches((at) =>
    merchant.ok('POST', `/v1/sandbox/payment-intents/${payments[at].id}/pay`),
  );
  await expect.poll(tried).toBeGreaterThan(0);

  await healthy.receiver.waitFor(PAID, (await healthy.paidPayment()).id);
  expect(tried()).toBeLessThan(250);

  recovery.resolve(undefined);
  await expect.poll(tried).toBe(500);
}, 120_000);
