import { randomBytes, randomUUID } from 'node:crypto';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import QRCode from 'qrcode';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Api, download, outcome, sha256, type TestMerchant, useGateway } from './harness/index.js';
import { expectRefused } from './harness/refusals.js';
import { sampleManifest } from './harness/samples.js';

const PUBLIC_LIMIT = 30;
const gateway = useGateway({
  ITPAY_PUBLIC_REQUESTS_PER_MINUTE: String(PUBLIC_LIMIT),
  ITPAY_TRUSTED_PROXIES: '127.0.0.1/32',
});
const SERVICES = '/v1/services';
const DISCOVERY = '/v1/discovery/services';

async function publish(merchant: TestMerchant, fields: object = {}, api: Api = merchant) {
  const { id } = await api.ok('POST', SERVICES, { ...sampleManifest(merchant), ...fields });
  return api.ok('PATCH', `${SERVICES}/${id}/activate`);
}

async function idsIn(api: Api, path: string) {
  return (await api.ok('GET', path)).data.map(({ id }: any) => id);
}

describe('updating a manifest', () => {
  it("changes only the fields in the specification's request", async () => {
    const merchant = await gateway.merchant();
    const before = await publish(merchant);
    const one_time = [{ amount: 129, currency: 'USD', label: 'per summary' }];
    const request = { id: before.id, name: 'AI Document Summary', pricing: { one_time } };
    const { status, body } = await merchant.call('POST', SERVICES, request);
    expect(status).toBe(200);
    const pricing = {
      ...before.pricing,
      one_time: [{ ...before.pricing.one_time[0], ...one_time[0] }],
    };
    expect(body).toEqual({ ...before, pricing, revision: 2, updated_at: body.updated_at });

    const cumulative = [{ unit: 'page', amount: 2, currency: 'USD', interval: 'monthly' }];
    const byName = await merchant.ok('POST', SERVICES, {
      name: before.name,
      description: '',
      payment_methods: { cumulative: true },
      pricing: { cumulative },
    });
    expect(byName).toMatchObject({
      id: before.id,
      description: '',
      payment_methods: { one_time: true, cumulative: true, subscription: true },
      pricing: { ...pricing, cumulative },
    });
    expect(await merchant.ok('GET', `${SERVICES}/${before.id.toUpperCase()}`)).toEqual(byName);
  });

  it('refuses what would not make a valid manifest of its own', async () => {
    const [merchant, stranger] = [await gateway.merchant(), await gateway.merchant()];
    const { id } = await publish(merchant);
    const post = (body: object) => merchant.call('POST', SERVICES, body);
    const invalid = '400 invalid_request';
    await expectRefused(
      gateway,
      [post({}), invalid, 'name'],
      [post({ name: 'New' }), invalid, 'accepted_channels'],
      [post({ id, name: 'New', pricing: { subscription: [] } }), invalid, 'pricing.subscription'],
      [post({ id, pricing: { cumulative: [{ amount: 2, currency: 'USD' }] } }), invalid, 'unit'],
      [post({ id, qr_mode: 'static', pricing: { one_time: [] } }), invalid, 'exactly one'],
      [post({ id, name: 'Reports' }), '409 duplicate_service_name'],
      [post({ id: stranger.serviceId, name: 'Mine' }), '404 not_found'],
    );
  });

  it('replays a creation as 201 and an update as 200, without applying either again', async () => {
    const merchant = await gateway.merchant();
    const creation = { ...sampleManifest(merchant), idempotency_key: 'create' };
    const update = { name: creation.name, tags: ['first'], idempotency_key: 'update' };
    const post = async (request: object) => {
      const { status, body } = await merchant.call('POST', SERVICES, request);
      return { status, body };
    };
    const first = [await post(creation), await post(update)];
    expect(first.map(outcome)).toEqual(['201', '200']);
    const { id } = await merchant.ok('POST', SERVICES, { name: creation.name, tags: ['later'] });
    expect([await post(creation), await post(update)]).toEqual(first);
    expect((await merchant.ok('GET', `${SERVICES}/${id}`)).tags).toEqual(['later']);
  });

  it('gives a name to only one of the services that race for it', async () => {
    const merchant = await gateway.merchant();
    const sample = sampleManifest(merchant);
    const race = (...bodies: object[]) =>
      Promise.all(bodies.map((body) => merchant.call('POST', SERVICES, body)));
    const twins = await race(sample, sample);
    expect(twins.map(outcome).sort()).toEqual(['200', '201']);
    const renames = await race(
      { id: twins[0]!.body.id, name: 'Prize' },
      { id: merchant.serviceId, name: 'Prize' },
    );
    expect(renames.map(outcome).sort()).toEqual(['200', '409 duplicate_service_name']);
  });
});

it('takes a manifest from draft to deleted, on sale only while active or deprecated', async () => {
  const merchant = await gateway.merchant();
  const sample = sampleManifest(merchant);
  const { id } = await merchant.ok('POST', SERVICES, sample);
  const path = `${SERVICES}/${id}`;
  const pay = () =>
    merchant.call('POST', '/v1/payment-intents', merchant.paymentRequest({ service_id: id }));
  await expectRefused(
    gateway,
    [merchant.call('PATCH', `${path}/pause`), '409 invalid_state', 'activate'],
    [merchant.call('GET', `${DISCOVERY}/${id}`), '404 not_found'],
  );
  for (const [action, status] of [
    ['activate', 'active'],
    ['pause', 'paused'],
    ['resume', 'active'],
    ['deprecate', 'deprecated'],
  ]) {
    const moved = await merchant.ok('PATCH', `${path}/${action}`);
    expect(await merchant.ok('PATCH', `${path}/${action}`)).toEqual({ ...moved, status });
    expect(await idsIn(merchant, `${SERVICES}?status=${status}`)).toContain(id);
    const { data } = await merchant.ok('GET', `${DISCOVERY}?q=summary`);
    expect(data).toMatchObject(status === 'paused' ? [] : [{ id, status }]);
    expect(outcome(await pay())).toBe(status === 'paused' ? '409 service_not_active' : '201');
  }
  expect(await idsIn(merchant, `${SERVICES}?status=active`)).toEqual([merchant.serviceId]);

  expect(await merchant.ok('DELETE', path)).toMatchObject({ id, status: 'deleted' });
  await expectRefused(
    gateway,
    [merchant.call('GET', path), '404 not_found'],
    [merchant.call('DELETE', path), '404 not_found'],
    [merchant.call('PATCH', `${path}/activate`), '404 not_found'],
    [merchant.call('POST', SERVICES, { id, tags: [] }), '404 not_found'],
    [merchant.call('GET', `${DISCOVERY}/${id}`), '404 not_found'],
    [pay(), '404 service_not_found'],
  );
  expect(await idsIn(merchant, SERVICES)).toEqual([merchant.serviceId]);
  expect(await idsIn(merchant, DISCOVERY)).toEqual([merchant.serviceId]);
  expect(outcome(await merchant.call('POST', SERVICES, sample))).toBe('201');
});

describe('discovery', () => {
  it('shows live services to all, and test services to their own merchant', async () => {
    const [merchant, stranger] = [await gateway.merchant(), await gateway.merchant()];
    const live = new Api(gateway, merchant.account.live.api_key);
    const fields = { name: '文档智能摘要', description: 'บริการสรุปเอกสาร' };
    const [inLive, inTest] = [
      await publish(merchant, fields, live),
      await publish(merchant, fields),
    ];
    const query = new URLSearchParams({ q: '摘要 เอกสาร', channel: 'wechat', tag: 'AI' });
    const callers = [gateway.anonymous, live, merchant, stranger];
    expect(await Promise.all(callers.map((api) => idsIn(api, `${DISCOVERY}?${query}`)))).toEqual([
      [inLive.id],
      [inLive.id],
      [inTest.id],
      [],
    ]);
    expect(await idsIn(gateway.anonymous, `${DISCOVERY}?q=&channel=&tag=`)).toContain(inLive.id);
    await expectRefused(
      gateway,
      [gateway.anonymous.call('GET', `${DISCOVERY}/${inTest.id}`), '404 not_found'],
      [stranger.call('GET', `${DISCOVERY}/${inTest.id}`), '404 not_found'],
    );
  });

  it("is where a static service's QR code leads, and never shows the endpoint", async () => {
    const merchant = await gateway.merchant();
    const live = new Api(gateway, merchant.account.live.api_key);
    const service = await publish(merchant, { qr_mode: 'static' }, live);
    const { endpoint, settlement_currency, revision, payable, problems, ...terms } = service;
    const { collect_email, reissues, listed, max_quantity, ...shown } = terms;
    expect(await (await fetch(gateway.relocate(service.qr_code))).json()).toEqual(shown);
  });

  it('limits a caller without a key by its IPv6 network', async () => {
    const from = (address: string) =>
      gateway.anonymous.call('GET', `${DISCOVERY}/none`, undefined, { 'x-forwarded-for': address });
    const replies = await Promise.all(
      Array.from({ length: PUBLIC_LIMIT + 1 }, (_, host) => from(`2001:db8:0:1::${host}`)),
    );
    const refused = replies.filter(({ status }) => status === 429);
    expect(refused.map(({ headers }) => headers.has('retry-after'))).toEqual([true]);
    expect(outcome(await from('2001:db8:0:2::1'))).toBe('404 not_found');
  });
});

describe('the MCP server', () => {
  async function connect(key?: string) {
    const client = new Client({ name: 'buyer', version: '1.0.0' });
    const requestInit = key ? { headers: { authorization: `Bearer ${key}` } } : {};
    const url = new URL(`${gateway.url}/mcp`);
    await client.connect(new StreamableHTTPClientTransport(url, { requestInit }));
    onTestFinished(() => client.close());
    // From now on the client checks each result against its tool's schema.
    const { tools } = await client.listTools();
    const call = (name: string, input: object): Promise<any> =>
      client.callTool({ name, arguments: { ...input } });
    const use = async (name: string, input: object) => {
      const result = await call(name, input);
      expect(result.isError, JSON.stringify(result.content)).toBeFalsy();
      return result.structuredContent;
    };
    return { tools, call, use };
  }

  function ping(headers: Record<string, string>) {
    const accept = 'application/json, text/event-stream';
    return fetch(`${gateway.url}/mcp`, {
      method: 'POST',
      headers: { accept, 'content-type': 'application/json', ...headers },
      body: JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'ping' }),
    });
  }

  it('lets the official client buy and collect a file', async () => {
    const merchant = await gateway.merchant();
    await publish(merchant);
    const { call, use } = await connect(merchant.token);
    const [service] = (await use('search_services', { query: 'summarize pdf' })).data;
    const order = { service_id: service.id, channel: 'wechat', idempotency_key: randomUUID() };
    const { structuredContent: payment, content } = await call('create_payment', order);
    expect(payment, content[0].text).toMatchObject({ amount: { value: 99, currency: 'USD' } });
    const data = (await QRCode.toBuffer(payment.qr_code, { scale: 6 })).toString('base64');
    expect(content[1]).toEqual({ type: 'image', mimeType: 'image/png', data });
    expect((await use('create_payment', order)).id).toBe(payment.id);

    const { id: payment_id, client_secret } = payment;
    const own = { payment_id, client_secret };
    expect((await use('get_payment', own)).status).toBe('pending');
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${payment_id}/pay`);
    expect((await use('get_payment', own)).status).toBe('succeeded');
    expect((await use('collect_delivery', own)).deliveries).toEqual([]);

    const file = randomBytes(50_000);
    await merchant.readyDelivery(file, { payment_intent_id: payment_id });
    const [delivery] = (await use('collect_delivery', own)).deliveries;
    const confirmation = { delivery_id: delivery.id, client_secret };
    expect((await call('confirm_delivery', confirmation)).isError).toBe(true);
    const { bytes } = await download(delivery.access_url);
    expect([sha256(bytes), delivery.goods.checksum]).toEqual([sha256(file), sha256(file)]);
    expect((await use('confirm_delivery', confirmation)).status).toBe('confirmed');
  });

  it('collects the delivery that has replaced a spent one', async () => {
    const merchant = await gateway.merchant();
    const { id: payment_id, client_secret } = await merchant.paidPayment();
    const file = randomBytes(100);
    const first = await merchant.readyDelivery(file, { payment_intent_id: payment_id });
    await download(first.access.url);
    await merchant.waitForStatus(first.id, 'delivered');
    const { id } = await merchant.ok('POST', `/v1/deliveries/${first.id}/reissue`, {});
    await merchant.waitForStatus(id, 'ready');

    const { use } = await connect();
    const { deliveries } = await use('collect_delivery', { payment_id, client_secret });
    expect(deliveries).toMatchObject([{ id, reissue_of: first.id }]);
    expect(sha256((await download(deliveries[0].access_url)).bytes)).toBe(sha256(file));
    expect((await use('confirm_delivery', { delivery_id: id, client_secret })).status).toBe(
      'confirmed',
    );
  });

  it("needs no key, and gives the API's refusals as tool errors", async () => {
    const merchant = await gateway.merchant();
    const { id } = await publish(merchant, { name: 'Herons' });
    const { tools, call, use } = await connect();
    expect(tools.map(({ name }) => name)).toEqual([
      'search_services',
      'create_payment',
      'get_payment',
      'collect_delivery',
      'confirm_delivery',
    ]);
    expect((await use('search_services', { query: 'herons' })).data).toEqual([]);
    const { isError, content } = await call('create_payment', { service_id: id });
    expect(isError).toBe(true);
    expect(JSON.parse(content[0].text).error.code).toMatch(/not_found$/);
  });

  it('takes only POST, and nothing from a page of another origin', async () => {
    for (const method of ['GET', 'DELETE']) {
      const { status, headers } = await fetch(`${gateway.url}/mcp`, { method });
      expect([status, headers.get('allow')]).toEqual([405, 'POST']);
    }
    expect((await ping({ origin: 'https://elsewhere.example' })).status).toBe(403);
    expect((await ping({ origin: gateway.url })).status).toBe(200);
  });

  it('limits the messages of one caller', async () => {
    const replies = await Promise.all(
      Array.from({ length: PUBLIC_LIMIT + 1 }, () => ping({ 'x-forwarded-for': '192.0.2.7' })),
    );
    expect(replies.map(({ status }) => status).filter((status) => status !== 200)).toEqual([429]);
  });
});
