import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { expect, it, onTestFinished } from 'vitest';
import { useGateway } from '../harness/index.js';
import { sampleManifest } from '../harness/samples.js';

const LIMIT = 25;
const gateway = useGateway({
  ITPAY_PUBLIC_REQUESTS_PER_MINUTE: String(LIMIT),
  ITPAY_TRUSTED_PROXIES: '127.0.0.1',
});

const ping = (id: number) => ({ jsonrpc: '2.0', id, method: 'ping' });
const pings = (length: number) => Array.from({ length }, (_, id) => ping(id));

async function post(body: unknown, headers: Record<string, string> = {}) {
  const accept = 'application/json, text/event-stream';
  const response = await fetch(`${gateway.url}/mcp`, {
    method: 'POST',
    headers: { accept, 'content-type': 'application/json', ...headers },
    body: JSON.stringify(body),
  });
  return { status: response.status, body: (await response.json()) as any };
}

it('sells to the official client in revision 2026-07-28', async () => {
  const merchant = await gateway.merchant();
  const { id } = await merchant.ok('POST', '/v1/services', sampleManifest(merchant));
  await merchant.ok('PATCH', `/v1/services/${id}/activate`);
  const versionNegotiation = { mode: { pin: '2026-07-28' } };
  const client = new Client({ name: 'buyer', version: '1.0.0' }, { versionNegotiation });
  const requestInit = { headers: { authorization: `Bearer ${merchant.token}` } };
  await client.connect(
    new StreamableHTTPClientTransport(new URL(`${gateway.url}/mcp`), { requestInit }),
  );
  onTestFinished(() => client.close());
  const use = async (name: string, input: object): Promise<any> =>
    (await client.callTool({ name, arguments: { ...input } })).structuredContent;

  expect(client.getNegotiatedProtocolVersion()).toBe('2026-07-28');
  expect(client.getServerCapabilities()).toEqual({ tools: { listChanged: false } });
  expect((await client.listTools()).tools).toHaveLength(5);
  const { id: payment_id, client_secret } = await use('create_payment', { service_id: id });
  await merchant.ok('POST', `/v1/sandbox/payment-intents/${payment_id}/pay`);
  await merchant.readyDelivery(undefined, { payment_intent_id: payment_id });
  const { deliveries } = await use('collect_delivery', { payment_id, client_secret });
  expect((await fetch(deliveries[0].access_url)).status).toBe(200);
  await expect(client.listen({ toolsListChanged: true })).rejects.toThrow(/limit/i);
});

it('answers a batch in revision 2025-03-26, and in no later one', async () => {
  const clientInfo = { name: 'buyer', version: '1.0.0' };
  const params = { protocolVersion: '2025-03-26', capabilities: {}, clientInfo };
  const greeting = await post({ jsonrpc: '2.0', id: 0, method: 'initialize', params });
  expect(greeting.body.result.protocolVersion).toBe('2025-03-26');

  const { body } = await post([ping(1), { jsonrpc: '2.0', id: 2, method: 'tools/list' }]);
  expect(body).toMatchObject([
    { id: 1, result: {} },
    { id: 2, result: { tools: expect.any(Array) } },
  ]);
  expect((await post(pings(2), { 'mcp-protocol-version': '2025-06-18' })).status).toBe(400);
  expect((await post([])).status).toBe(400);
  expect((await post(pings(21))).status).toBe(400);
});

it("counts each message of a batch against the caller's limit", async () => {
  const caller = { 'x-forwarded-for': '192.0.2.8' };
  expect((await post(pings(20), caller)).status).toBe(200);
  expect((await post(pings(LIMIT - 19), caller)).status).toBe(429);
});
