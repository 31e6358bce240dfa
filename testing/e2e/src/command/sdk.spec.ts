import { readFileSync } from 'node:fs';
import { request as httpRequest } from 'node:http';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { beforeAll, describe, expect, it } from 'vitest';
import * as sdk from '#libs/sdk';
import { digitalReport } from '../harness/confirmations.js';
import * as harness from '../harness/index.js';

const { ItPay, ItPayPayer } = sdk;
const gateway = harness.useGateway();
let merchant: harness.TestMerchant;
let itpay: sdk.ItPay;
beforeAll(async () => {
  merchant = await gateway.merchant();
  itpay = new ItPay({ url: gateway.url, apiKey: merchant.token });
});

const newPayment = (client = itpay, options = {}) =>
  client.payments.create(merchant.paymentRequest() as any, options);

describe('the OpenAPI document', () => {
  const LEFT_OUT = {
    "the dashboard's cookie session": ['setPassword', 'signIn', 'getSession', 'signOut'],
    "the console's cookie session": ['signInOperator', 'getOperatorSession', 'signOutOperator'],
    "a member's own signing in": [
      'completeSignIn',
      'openSignInLink',
      'requestPasswordReset',
      'getSecurity',
      'changePassword',
      'endOtherSessions',
      'createTotpSecret',
      'enableTotp',
      'disableTotp',
      'replaceRecoveryCodes',
    ],
    'for the channels': ['takeNotice'],
    'for browsers': ['showDelivery'],
    'for Prometheus': ['getMetrics'],
    'the functions download() and linkStatus(), which have tests of their own': [
      'download',
      'getLinkStatus',
    ],
  };
  const bytes = Buffer.from('x');
  const ARGUMENTS: Record<string, unknown[]> = {
    'goods.upload': [bytes],
    'images.upload': [bytes],
    'bills.upload': [bytes, {}],
    'keyPools.importKeys': ['pi_ID', Buffer.from('KEY-1')],
    'keyPools.previewKeys': ['pi_ID', Buffer.from('KEY-1')],
    'confirmations.report': [{}],
  };

  function methodsOf(object: any) {
    return [object, Object.getPrototypeOf(object)]
      .flatMap((layer) => Object.getOwnPropertyNames(layer))
      .filter((name) => name !== 'constructor' && typeof object[name] === 'function');
  }

  /** By name, with those within another, such as `admin.statements`. */
  function resourcesOf(parent: object, prefix = ''): [string, any][] {
    return Object.entries(parent)
      .filter(([name, value]) => name !== 'routes' && typeof value === 'object')
      .flatMap(([name, value]) => [[prefix + name, value], ...resourcesOf(value, `${name}.`)]);
  }

  it('has no operation without a method, and each sends a key if it takes one', async () => {
    const { paths } = await (await fetch(`${gateway.url}/openapi.json`)).json();
    const operations = Object.entries<any>(paths).flatMap(([path, verbs]) =>
      Object.entries<any>(verbs).map(([verb, { operationId, parameters = [], requestBody }]) => ({
        id: operationId,
        route: `${verb.toUpperCase()} ${path.replace(/\{\w+\}/g, 'pi_ID')}`,
        isKeyed: parameters.some(({ name }: any) => name === 'Idempotency-Key'),
        hasBody: requestBody !== undefined,
      })),
    );
    const called: Record<string, object> = {};
    const url = await harness.serve((request, response) => {
      called[`${request.method} ${request.url!.split('?')[0]}`] = {
        isKeyed: 'idempotency-key' in request.headers,
        hasBody: 'content-type' in request.headers,
      };
      request.resume().on('end', () => response.end('{}'));
    });

    const client: any = new ItPay({ url });
    await client.receiptKeys();
    const payer = new ItPayPayer({ url, clientSecret: 'pi_ID_secret_x' });
    await payer.payInSandbox();
    await payer.billSubscription();
    await payer.changeChannel({ channel: 'alipay' });
    await payer.cancelSubscription();
    await payer.resumeSubscription();
    for (const [resource, methods] of resourcesOf(client)) {
      for (const name of methodsOf(methods)) {
        const call = async (...args: unknown[]) => methods[name](...args);
        // A call with too few ids is refused before it is sent.
        await call(...(ARGUMENTS[`${resource}.${name}`] ?? []))
          .catch(() => call('pi_ID'))
          .catch(() => call('pi_ID', 'pi_ID'));
      }
    }

    const leftOut = Object.values(LEFT_OUT).flat();
    expect(operations.map(({ id }) => id)).toEqual(expect.arrayContaining(leftOut));
    const due = operations.filter(({ id }) => !leftOut.includes(id));
    expect(called).toEqual(Object.fromEntries(due.map(({ id, route, ...how }) => [route, how])));
  });

  it('has its methods listed in docs/merchant/sdk.md', () => {
    const page = readFileSync(join(harness.REPOSITORY, 'docs/merchant/sdk.md'), 'utf8');
    for (const [name, resource] of resourcesOf(itpay)) {
      const row = new RegExp(`^\\| \`${name}\` +\\|(.*)`, 'm').exec(page)?.[1];
      expect(row?.match(/\w+/g)?.sort(), name).toEqual(methodsOf(resource).sort());
    }
  });
});

describe('when the first reply to each request is lost', () => {
  let lossy: sdk.ItPay;
  const reports: sdk.ResponseReport[] = [];
  beforeAll(async () => {
    let count = 0;
    const url = await harness.serve((request, response) => {
      const { method, headers } = request;
      const isLost = count++ % 2 === 0;
      const onward = httpRequest(gateway.url + request.url, { method, headers }, (reply) => {
        if (isLost) reply.resume().on('end', () => response.destroy());
        else reply.pipe(response.writeHead(reply.statusCode!, reply.headers));
      });
      request.pipe(onward);
    });
    lossy = new ItPay({ url, apiKey: merchant.token, onResponse: (one) => reports.push(one) });
  });

  it('one payment is created', async () => {
    const { total } = (await itpay.payments.list()).pagination;
    await newPayment(lossy);
    expect(reports).toMatchObject([{ status: 201, attempt: 2, replayed: true }]);
    expect((await itpay.payments.list()).pagination.total).toBe(total + 1);
  });

  it('each change that is repeated without a key still succeeds', async () => {
    const delivery = await merchant.readyDelivery();
    await (await fetch(delivery.access.url)).arrayBuffer();
    const { id } = await itpay.services.save({
      name: 'Spare',
      accepted_channels: ['alipay'],
      settlement_currency: 'USD',
      endpoint: merchant.receiver.url,
    });
    const statuses = [
      await lossy.payments.cancel((await newPayment()).id),
      await lossy.sandbox.pay((await newPayment()).id),
      await lossy.sandbox.fail((await newPayment()).id),
      await lossy.deliveries.confirm(delivery.id),
      await lossy.deliveries.revoke(delivery.id),
      await lossy.services.activate(id),
      await lossy.services.pause(id),
      await lossy.services.resume(id),
      await lossy.services.deprecate(id),
    ].map(({ status }) => status);
    expect(statuses.join(' ')).toBe(
      'cancelled succeeded failed confirmed revoked active paused active deprecated',
    );
  });
});

it('takes an idempotency key in any script, as an option or as the field', async () => {
  const first = await newPayment(itpay, { idempotencyKey: '订单 17' });
  const body = merchant.paymentRequest({ idempotency_key: '订单 17' });
  expect((await itpay.payments.create(body as any)).id).toBe(first.id);
  expect((await merchant.ok('POST', '/v1/payment-intents', body)).id).toBe(first.id);
});

it("throws the gateway's refusal with its code, status, field and request id", async () => {
  const error = await itpay.payments.list({ limit: 101 }).catch((error) => error);
  expect(error).toBeInstanceOf(sdk.ItPayError);
  expect(error).toMatchObject({
    code: 'invalid_request',
    status: 400,
    details: { field: 'limit' },
    requestId: expect.stringMatching(/^req_/),
  });
});

it('pages through a list that grows, and through one that shrinks', async () => {
  const shop = await gateway.merchant();
  const { payments } = new ItPay({ url: gateway.url, apiKey: shop.token });
  const ids = [];
  for (let count = 0; count < 7; count++) ids.push((await shop.createPayment()).id);
  expect(await payments.list({ limit: 2 }).toArray(3)).toHaveLength(3);

  const seen = [];
  for await (const { id } of payments.list({ limit: 3 })) {
    if (seen.push(id) === 1) await shop.createPayment();
  }
  expect(seen).toEqual(expect.arrayContaining(ids));
  expect(new Set(seen).size).toBe(seen.length);

  for await (const { id } of payments.list({ status: 'pending', limit: 3 })) {
    await payments.cancel(id);
  }
  expect((await payments.list({ status: 'pending' })).data).toEqual([]);
});

it('uploads a stream, and hears a refusal that comes before its end', async () => {
  const chunks = [Buffer.from('ab'), Buffer.from('cd')];
  const upload = await itpay.goods.upload(Readable.from(chunks), { filename: '报告.txt' });
  expect(upload).toMatchObject({ checksum: harness.sha256('abcd'), filename: '报告.txt' });

  const stranger = new ItPay({ url: gateway.url, apiKey: 'sk_test_unknown', maxRetries: 0 });
  const chunk = Buffer.alloc(2 ** 16);
  for (const content of [Buffer.alloc(2 ** 26), Readable.from(Array(2 ** 14).fill(chunk))]) {
    await expect(stranger.goods.upload(content)).rejects.toMatchObject({ code: 'auth_invalid' });
  }
});

it('streams events from a cursor, and verifies the same as a webhook', async () => {
  const { cursor } = await itpay.events.poll();
  const { id } = await itpay.sandbox.pay((await newPayment()).id);
  const { raw, headers, event } = await merchant.receiver.waitFor('payment_intent.succeeded', id);
  for await (const streamed of itpay.events.stream({ after: cursor })) {
    if (streamed.id !== event.id) continue;
    expect(streamed.data).toMatchObject({ id, status: 'succeeded' });
    break;
  }

  const secret = merchant.secrets.webhook_secret;
  for (const given of [headers, new Headers(headers as any), sdk.signWebhook(raw, secret)]) {
    expect(sdk.verifyWebhook(raw, given, secret)).toEqual(event);
  }
  expect(() => sdk.verifyWebhook(event, headers, secret)).toThrow('a parsed object');
  expect(() => sdk.verifyWebhook(raw, {}, secret)).toThrow('header is missing');
  expect(() => sdk.verifyWebhook(raw, headers, merchant.account.live.webhook_secret)).toThrow(
    sdk.WebhookVerificationError,
  );
});

it("verifies both receipts, and refuses another delivery's", async () => {
  const { id, access } = await merchant.readyDelivery();
  const keys = await itpay.receiptKeys();
  const undelivered = await itpay.deliveries.retrieve(id);
  expect(() => sdk.verifyReceipt(undelivered, keys)).toThrow('no receipt');
  await (await fetch(access.url)).arrayBuffer();
  const delivery = await itpay.deliveries.retrieve(id);
  const secret = merchant.secrets.receipt_secret;

  expect(sdk.verifyReceipt(delivery, keys)).toMatchObject({ deliveryId: id, livemode: false });
  expect(sdk.verifyReceipt(delivery.receipt!.jws, keys).checksum).toBe(delivery.goods.checksum);
  sdk.verifyReceiptSignature(delivery, secret);
  const other = { ...delivery, id: 'del_other' };
  expect(() => sdk.verifyReceipt(other, keys)).toThrow('another delivery');
  expect(() => sdk.verifyReceiptSignature(other, secret)).toThrow('does not match');
});

it('reads reports and evidence in each format', async () => {
  const delivery = await merchant.readyDelivery();
  const paymentId = delivery.payment_intent_id;
  const day = (await itpay.payments.wait(paymentId)).succeeded_at!.slice(0, 10);
  const range = { start: day, end: day };
  await expect
    .poll(async () => text(await itpay.reconciliation.rangeCsv(range)))
    .toContain(paymentId);
  expect(JSON.stringify((await itpay.reconciliation.range(range)).transactions)).toContain(
    paymentId,
  );
  expect((await itpay.deliveries.evidence(delivery.id)).payment.id).toBe(paymentId);
  expect(await text(await itpay.deliveries.evidencePage(delivery.id))).toMatch(/^<!doctype/i);
});

it('reports a delivery with an attachment', async () => {
  const { id } = await merchant.paidPayment();
  const report: any = digitalReport(id, { is_test: '1' });
  await itpay.confirmations.report({ ...report, attachments: [new File(['proof'], 'a.txt')] });
  const [{ attachments }] = (await itpay.confirmations.list(id)).data as any;
  expect(await text(await itpay.confirmations.attachment(id, attachments[0].id))).toBe('proof');
  await expect(itpay.confirmations.report({ ...report, status: 'lost' })).rejects.toMatchObject({
    code: 'invalid_request',
    message: expect.stringContaining('status'),
  });
});

it('lets a payer pay and wait, until there is no hope', async () => {
  const payerOf = ({ client_secret }: sdk.Payment) =>
    new ItPayPayer({ url: gateway.url, clientSecret: client_secret! });
  const payer = payerOf(await newPayment());
  await expect(payer.waitForDelivery({ waitMs: 0 })).rejects.toMatchObject({ code: 'timeout' });
  const waiting = payer.waitForDelivery();
  await payer.payInSandbox();
  const { id } = await merchant.createDelivery(undefined, { payment_intent_id: payer.paymentId });
  expect(await waiting).toMatchObject({ id, status: 'ready' });

  const unpaid = await newPayment();
  await itpay.payments.cancel(unpaid.id);
  await expect(payerOf(unpaid).waitForDelivery()).rejects.toThrow('cancelled');
});

it('lets the operator create a merchant and a sign-in link', async () => {
  const { admin } = new ItPay({ url: gateway.url, apiKey: harness.ADMIN_TOKEN });
  const { id } = await admin.createMerchant({ name: 'Press' });
  expect((await admin.issueSignInLink(id)).url).toContain(gateway.url);
  expect((await admin.listMerchants().toArray()).map((one) => one.id)).toContain(id);
});
