import { randomBytes } from 'node:crypto';
import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { type Api, download, outcome, sha256, useGateway } from './harness/index.js';
import { SPECIAL_KEYS, mutationsOf, pathsIn, withField } from './harness/mutations.js';
import { requestHead, sendRaw } from './harness/raw-http.js';
import { Recipient } from './harness/recipient.js';
import { expectRefused, type Refused } from './harness/refusals.js';
import { routesOf, withId } from './harness/routes.js';
import { SAMPLE_PUBLIC_KEY, sampleManifest } from './harness/samples.js';
import { MIB } from './harness/transfers.js';

const MAX_GOODS_BYTES = 2 * MIB;
const gateway = useGateway({
  ITPAY_MAX_GOODS_BYTES: String(MAX_GOODS_BYTES),
  ITPAY_DELIVERIES_PER_MINUTE: '10000',
});
const INVALID = '400 invalid_request';

/** A valid request, and ways to send it with one field changed. */
function form(api: Api, path: string, body: any) {
  const send = (raw: unknown, headers?: Record<string, string>) =>
    api.call('POST', path, raw, headers);
  const sendWith = (field: string, value: unknown) => send(withField(body, field, value));
  const refuses = (field: string, values: unknown[], expected = INVALID) =>
    values.map((value): Refused => [sendWith(field, value), expected, field]);
  return { body, send, sendWith, refuses };
}

async function forms() {
  const merchant = await gateway.merchant();
  const metadata = { order_id: 'ORD-7890' };
  const payment = merchant.paymentRequest({ payer: { human_id: 'h' }, expires_in: 900, metadata });
  const encrypted = { ...new Recipient().fields(), goods: { filename: 'a.pdf' }, metadata };
  return {
    merchant,
    account: form(gateway.admin, '/v1/merchants', { name: 'Shop', email: 'a@shop.example' }),
    service: form(merchant, '/v1/services', sampleManifest(merchant)),
    payment: form(merchant, '/v1/payment-intents', payment),
    delivery: form(
      merchant,
      '/v1/deliveries',
      await merchant.deliveryRequest(undefined, encrypted),
    ),
  };
}

describe("the specification's errors", () => {
  it('answer a delivery that cannot be made', async () => {
    const { merchant, delivery } = await forms();
    const { id: unpaid } = await merchant.createPayment();
    const badKeys = [Buffer.alloc(32), Buffer.alloc(32).fill(1, 0, 1), randomBytes(31)];
    const keys = [SAMPLE_PUBLIC_KEY, '!', ...badKeys.map((key) => key.toString('base64'))];
    await expectRefused(
      gateway,
      ...delivery.refuses(
        'payment_intent_id',
        [unpaid, 'pi_none', '\0', undefined],
        '400 invalid_payment_intent',
      ),
      ...delivery.refuses('goods', [undefined, null, 'pdf'], '400 invalid_goods'),
      ...delivery.refuses('goods.checksum', ['abc', sha256('never uploaded')], '400 invalid_goods'),
      ...delivery.refuses('goods.ttl_seconds', [0, -1, 1.5, '60', undefined], '400 invalid_goods'),
      ...delivery.refuses('goods.filename', ['../a', 'a\0', 'a\r\n', '..'], '400 invalid_goods'),
      ...delivery.refuses('goods.ttl_seconds', [604_801], '400 ttl_exceeds_maximum'),
      ...delivery.refuses('encryption', [undefined], '400 invalid_encryption'),
      ...delivery.refuses('encryption.algorithm', ['aes-256-gcm'], '400 invalid_encryption'),
      ...delivery.refuses('encryption.public_key', keys, '400 invalid_encryption'),
      ...delivery.refuses('type', ['fax', 'constructor'], '422 unsupported_type'),
      [delivery.sendWith('type', 'signed_url'), '400 invalid_encryption', 'encryption'],
      [merchant.call('POST', `/v1/goods?checksum=${sha256('a')}`, 'b'), '400 checksum_mismatch'],
    );
    const { body } = await delivery.sendWith('payment_intent_id', unpaid);
    expect(body.error.details).toEqual({ payment_intent_id: unpaid, current_status: 'pending' });
    expect(outcome(await delivery.sendWith('goods.ttl_seconds', 604_800))).toBe('201');
  });

  it('answer a link that is gone, and the request for it', async () => {
    const merchant = await gateway.merchant();
    const { id } = await merchant.createDelivery(undefined, { goods: { ttl_seconds: 1 } });
    const [used, revoked] = [await merchant.readyDelivery(), await merchant.readyDelivery()];
    await download(used.access.url);
    await merchant.ok('POST', `/v1/deliveries/${revoked.id}/revoke`);
    const gone = {
      delivery_expired: await merchant.waitForStatus(id, 'expired'),
      delivery_revoked: revoked,
      delivery_already_consumed: used,
    };
    const cases = Object.entries(gone).flatMap(([code, { id, access }]): Refused[] => [
      [download(access.url), `410 ${code}`],
      [merchant.call('GET', `/v1/deliveries/${id}/access`), `410 ${code}`],
    ]);
    await expectRefused(gateway, ...cases);
  });
});

describe('a refusal that changes nothing', () => {
  it('answers a body that is not a JSON object', async () => {
    const { send, body } = (await forms()).payment;
    const bodies = ['{"a":', '[]', 'null', '{"a":"\\ud800"}', '{"a":1e999}', Buffer.of(0xff, 0xfe)];
    await expectRefused(
      gateway,
      ...bodies.map((raw): Refused => [send(raw), '400 invalid_json']),
      [send('{"metadata":{"__proto__":{"a":1}}}'), '400 invalid_json', '__proto__'],
      [send(''), INVALID, 'service_id'],
      [send(body, { 'content-type': 'text/plain' }), '415 unsupported_media_type', 'Content-Type'],
      [send(body, { 'content-type': ';' }), '415 unsupported_media_type', 'Content-Type'],
      [send(body, { 'content-encoding': 'gzip' }), '415 unsupported_media_type', 'Encoding'],
    );
  });

  it('names an unknown field at any depth', async () => {
    const { account, service, payment, delivery } = await forms();
    await expectRefused(
      gateway,
      ...account.refuses('nmae', ['Shop']),
      ...service.refuses('pricing.subscription.0.trial', [7]),
      ...['colour', 'constructor', 'amount.toString'].flatMap((name) => payment.refuses(name, [1])),
      ...delivery.refuses('goods.ttl', [60, null], '400 invalid_goods'),
      ...delivery.refuses('encryption.nonce', ['a'], '400 invalid_encryption'),
    );
  });

  it('names an unknown query parameter on any route', async () => {
    const merchant = await gateway.merchant();
    const routes = (await routesOf(gateway)).filter(({ credential }) => credential === 'merchant');
    const cases = routes.map(({ method, path }): Refused => [
      merchant.call(method, `${withId(path, 'a')}?colour=red`),
      INVALID,
      'colour',
    ]);
    await expectRefused(gateway, ...cases);
  });

  it('names any field that has the wrong type', async () => {
    const { merchant, ...all } = await forms();
    const codes: Record<string, string> = {
      payment_intent_id: '400 invalid_payment_intent',
      goods: '400 invalid_goods',
      encryption: '400 invalid_encryption',
    };
    const wrong = [[[]], [null], [[{ constructor: null }]]];
    for (const { body, refuses } of Object.values(all)) {
      const fields = pathsIn(body).filter((field) => !/^metadata\.|\.\d+$/.test(field));
      const cases = fields.flatMap((field) => refuses(field, wrong, codes[field.split('.')[0]!]));
      await expectRefused(gateway, ...cases);
    }
    await expectRefused(
      gateway,
      ...all.payment.refuses('amount', [null, [], [all.payment.body.amount], 699]),
      ...all.payment.refuses('amount.value', [0, -1, 6.99, '699', null, {}]),
      ...all.payment.refuses('amount.currency', ['YUAN', 'CN\0', 156]),
      ...all.payment.refuses('channel', ['promptpay', 'constructor']),
      [merchant.call('GET', '/v1/deliveries?status=ready&status=failed'), INVALID, 'status'],
    );
  });

  it('names a URL that cannot be called', async () => {
    const { merchant, service, delivery } = await forms();
    const { url } = merchant.receiver;
    const urls = ['', 'report.pdf', 'http://', 'http://[', url.replace('http', 'ftp'), `${url}/\0`];
    await expectRefused(
      gateway,
      ...service.refuses('endpoint', urls),
      ...delivery.refuses('callback_url', urls),
      ...delivery.refuses('goods.source_url', urls, '400 invalid_goods'),
    );
  });

  it('answers a broken path, and bytes that are not HTTP', async () => {
    const merchant = await gateway.merchant();
    const key = `Authorization: Bearer ${merchant.token}`;
    const get = (path: string, ...headers: string[]) =>
      sendRaw(gateway, requestHead(`GET ${path}`, key, ...headers));
    await expectRefused(
      gateway,
      [get('/v1/deliveries/%E0%A4%A'), INVALID, 'URL'],
      [get('/v1/deliveries/%00'), '404 not_found'],
      [get(`/v1/deliveries/${'a'.repeat(3000)}`), INVALID, 'URL'],
      [get('/v1/nothing'), '404 not_found', '/v1/nothing'],
      [get('/v1/deliveries', `X-Padding: ${'a'.repeat(20_000)}`), '431 headers_too_large'],
      [get('/v1/deliveries', 'Content-Length: -1'), INVALID, 'HTTP'],
      [sendRaw(gateway, 'GET /v1/deliveries HTTP/1.1\r\n\r\n'), INVALID, 'Host'],
      [sendRaw(gateway, Buffer.from('160301020001', 'hex')), INVALID, 'HTTP'],
    );
  });
});

describe('a limit', () => {
  it('admits the largest request and refuses the next', async () => {
    const { merchant, payment } = await forms();
    const nested = (levels: number): object => (levels > 1 ? { a: nested(levels - 1) } : {});
    const requests = (over: number): Refused[] => [
      [payment.send(JSON.stringify(payment.body).padEnd(MIB + over)), '413 payload_too_large'],
      [payment.sendWith('metadata', nested(31 + over)), '400 invalid_json', '32 levels'],
      [
        payment.sendWith('metadata', { a: '字'.repeat(1362) + 'a'.repeat(2 + over) }),
        INVALID,
        'metadata',
      ],
      [payment.sendWith('idempotency_key', 'a'.repeat(255 + over)), INVALID, 'idempotency_key'],
      [
        payment.send(payment.body, { 'idempotency-key': 'b'.repeat(255 + over) }),
        INVALID,
        'Idempotency-Key',
      ],
      [merchant.call('GET', `/v1/deliveries?limit=${100 + over}`), INVALID, 'limit'],
      [
        merchant.call('POST', '/v1/goods', randomBytes(MAX_GOODS_BYTES + over)),
        '413 payload_too_large',
      ],
    ];
    const admitted = await Promise.all(requests(0).map(([reply]) => reply));
    expect(admitted.map(outcome)).toEqual(['201', '201', '201', '201', '201', '200', '201']);
    await expectRefused(gateway, ...requests(1));
  });

  it('stops an upload without waiting for its end, and stores none of it', async () => {
    const merchant = await gateway.merchant();
    const head = (framing: string) =>
      requestHead('POST /v1/goods', `Authorization: Bearer ${merchant.token}`, framing);
    const size = MAX_GOODS_BYTES + 1;
    const chunked = `${head('Transfer-Encoding: chunked')}${size.toString(16)}\r\n${'a'.repeat(size)}`;
    const stored = async () =>
      (await gateway.installation.blobs()).filter(({ key }) => key.includes(merchant.account.id));
    await expectRefused(
      gateway,
      [sendRaw(gateway, head(`Content-Length: ${size}`)), '413 payload_too_large', '2097152'],
      [sendRaw(gateway, chunked), '413 payload_too_large', '2097152'],
    );
    await merchant.upload(randomBytes(10));
    await expect.poll(stored).toMatchObject([{ size: 10 }]);
  });
});

describe('what is unambiguous', () => {
  it('is forgiven', async () => {
    const { payment, delivery } = await forms();
    const { goods, encryption } = delivery.body;
    const urlSafeKey = Buffer.from(encryption.public_key, 'base64').toString('base64url');
    const replies = await Promise.all([
      payment.send(`\uFEFF${JSON.stringify(payment.body)}`),
      payment.send(payment.body, { 'content-type': 'Application/JSON; charset=UTF-8' }),
      payment.sendWith('payer', null),
      payment.sendWith('amount.currency', 'cny'),
      delivery.sendWith('goods.checksum', goods.checksum.toUpperCase()),
      delivery.sendWith('encryption.public_key', urlSafeKey),
    ]);
    expect(replies.map(outcome)).toEqual(replies.map(() => '201'));
    expect(replies[3].body.amount.currency).toBe('CNY');
    expect(replies[4].body.goods.checksum).toBe(goods.checksum);
  });

  it('comes back as it went in, whatever the keys of metadata', async () => {
    const { merchant, payment, delivery } = await forms();
    const values = [null, 'a\0b', 'google.protobuf.Struct', { constructor: [1.5] }];
    for (const value of values) {
      const flat = Object.fromEntries(SPECIAL_KEYS.map((key) => [key, value]));
      const metadata = { ...flat, nested: flat };
      for (const [path, { sendWith }] of [
        ['payment-intents', payment],
        ['deliveries', delivery],
      ] as const) {
        const reply = await sendWith('metadata', metadata);
        expect(outcome(reply)).toBe('201');
        const read = await merchant.ok('GET', `/v1/${path}/${reply.body.id}`);
        expect(JSON.stringify(read.metadata, [...SPECIAL_KEYS, 'nested'])).toBe(
          JSON.stringify(metadata, [...SPECIAL_KEYS, 'nested']),
        );
      }
    }
  });
});

it('never answers a mutated request with a 5xx', async () => {
  const { merchant, ...all } = await forms();
  for (const { body, send } of Object.values(all)) {
    const property = fc.asyncProperty(mutationsOf(body), async (mutated) => {
      expect((await send(mutated)).status).toBeLessThan(500);
    });
    await fc.assert(property, { seed: 2026, numRuns: 150 });
  }
  for (const list of ['services', 'deliveries']) await merchant.ok('GET', `/v1/${list}?limit=100`);
});

describe('the reference', () => {
  it('gives every route a summary and an id of its own', async () => {
    const routes = await routesOf(gateway);
    expect(routes.filter(({ operation }) => !operation.summary)).toEqual([]);
    const ids = new Set(routes.map(({ operation }) => operation.operationId));
    expect(ids.size).toBe(routes.length);
    expect(ids).toContain('createDelivery');
  });

  it.each(['/docs', '/docs/'])('at %s needs no file from another host', async (path) => {
    const page = gateway.url + path;
    const html = await (await fetch(page)).text();
    const assets = [...html.matchAll(/\b(?:src|href)=["']([^"'#]+)/g)].map(
      ([, link]) => new URL(link!, page),
    );
    expect(new Set(assets.map(({ origin }) => origin))).toEqual(new Set([gateway.url]));
    for (const { href } of assets) {
      const { status, bytes } = await download(href);
      expect(status, href).toBe(200);
      if (href.endsWith('.css')) expect(bytes.toString()).not.toMatch(/url\(["']?(https?:)?\/\//);
    }
  });
});
