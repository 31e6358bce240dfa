import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempDisposableSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import canonicalize from 'canonicalize';
import { createLocalJWKSet, decodeJwt, jwtVerify } from 'jose';
import QRCode from 'qrcode';
import { describe, expect, it } from 'vitest';
import {
  Api,
  download,
  outcome,
  REPOSITORY,
  serve,
  sha256,
  type TestMerchant,
  useGateway,
} from './harness/index.js';
import { scenario } from './harness/scenario.js';

const gateway = useGateway();
const GOODS = randomBytes(2000);
const MARKUP = '<script>alert("x")</script>';
const DESCRIPTION = `年度报告 รายงานประจำปี ${MARKUP}`;

const evidenceOf = (caller: Api, id: string) => caller.ok('GET', `/v1/deliveries/${id}/evidence`);
const hashOf = ({ stream, revision, id, type, data, metadata }: any) =>
  sha256(canonicalize({ stream, revision, id, type, data, metadata })!);

async function pageOf({ token }: Api, id: string, query = '?format=html', accept = '*/*') {
  const response = await fetch(`${gateway.url}/v1/deliveries/${id}/evidence${query}`, {
    headers: { authorization: `Bearer ${token}`, accept },
  });
  return { headers: response.headers, text: await response.text() };
}

/** Runs the script in the docs, as a dispute desk would, with two files and no gateway. */
async function verifyAsDocumented(bundle: object) {
  const script = /```js\n([^]*?)```/.exec(
    readFileSync(join(REPOSITORY, 'docs/auditor/evidence.md'), 'utf8'),
  )![1]!;
  using folder = mkdtempDisposableSync(join(tmpdir(), 'itpay-evidence-'));
  const keys = await gateway.anonymous.ok('GET', '/.well-known/jwks.json');
  const paths = [bundle, keys].map((content, index) => {
    const path = join(folder.path, `${index}.json`);
    writeFileSync(path, JSON.stringify(content, null, 2));
    return path;
  });
  const args = ['--input-type=module', '--eval', script, ...paths];
  return (await promisify(execFile)(process.execPath, args, { cwd: REPOSITORY })).stdout;
}

async function report({ token }: TestMerchant, paymentId: string, files: File[]) {
  const form = new FormData();
  const fields = {
    payment_id: paymentId,
    type: 'digital',
    status: 'delivered',
    estimated_delivery_datetime: '2026/05/27 15:00:00 +0800',
    estimated_update_datetime: '2026/05/28 15:00:00 +0800',
    refundable: 'false',
    reason: 'none',
    details: `已发送 ${MARKUP}`,
    'shipping_address[email]': 'buyer@example.com',
  };
  for (const [name, value] of Object.entries(fields)) form.set(name, value);
  files.forEach((file, index) => form.set(`attachments[${index}]`, file));
  const response = await fetch(`${gateway.url}/api/delivery`, {
    method: 'POST',
    headers: { 'x-apikey': token! },
    body: form,
  });
  expect(await response.json()).toMatchObject({ success: 1 });
}

/** Downloaded, confirmed by the payer, reported on by the merchant, and then refunded in part. */
const sale = scenario(async () => {
  const merchant = await gateway.merchant();
  const payer = { human_id: 'user_7' };
  const payment = await merchant.paidPayment({ description: DESCRIPTION, payer });
  const source = await serve((_, response) => response.end(GOODS));
  const delivery = await merchant.readyDelivery(GOODS, {
    payment_intent_id: payment.id,
    goods: { source_url: `${source}/report.pdf?token=source-secret` },
  });
  await download(delivery.access.url, { method: 'HEAD' });
  await download(delivery.access.url, { headers: { 'user-agent': `Buyer ${MARKUP}` } });
  await new Api(gateway, payment.client_secret).ok('POST', `/v1/deliveries/${delivery.id}/confirm`);
  const image = await QRCode.toBuffer('A picture of the order');
  const drawing = `<svg xmlns="http://www.w3.org/2000/svg">${MARKUP}</svg>`;
  await report(merchant, payment.id, [
    new File([image], '截图.png', { type: 'image/png' }),
    new File([drawing], 'drawing.png', { type: 'image/png' }),
  ]);
  const refund = await merchant.ok('POST', '/v1/refunds', {
    payment_intent_id: payment.id,
    amount: { value: 100, currency: 'CNY' },
    reason: 'goodwill',
  });
  await merchant.receiver.waitFor('refund.succeeded', refund.id);
  const bundle = await evidenceOf(merchant, delivery.id);
  return { merchant, payment, delivery, refund, image, bundle };
});

describe("a delivery's events", () => {
  it('are listed as stored, in pages whose hash chain can be recomputed', async () => {
    const { merchant, delivery } = await sale();
    const events: any[] = [];
    for (let offset = 0; offset !== null;) {
      const path = `/v1/deliveries/${delivery.id}/events?limit=3&offset=${offset}`;
      const { data, pagination } = await merchant.ok('GET', path);
      events.push(...data);
      offset = pagination.next_offset;
    }
    const stored = (await gateway.installation.events()).filter(
      ({ stream }) => stream === `delivery-${delivery.id}`,
    );
    expect(events.length).toBeGreaterThan(6);
    expect(events.map(({ hash }) => hash)).toEqual(events.map(hashOf));
    expect(events.map(hashOf)).toEqual(stored.map(hashOf));
    expect(events.map((event) => event.previous_hash)).toEqual([
      '',
      ...events.slice(0, -1).map(hashOf),
    ]);
    expect(events[0]).toMatchObject({
      revision: 0,
      type: 'DeliveryCreated',
      actor: expect.stringMatching(/^key:/),
      data: { sealedSourceUrl: expect.stringMatching(/^v1\./) },
    });
    const beyond = await merchant.ok('GET', `/v1/deliveries/${delivery.id}/events?offset=99`);
    expect(beyond).toMatchObject({ data: [], pagination: { total: events.length } });
  });
});

describe('an evidence bundle', () => {
  it('tells of the payment, the download, the confirmation and the refund', async () => {
    const { bundle, payment, refund } = await sale();
    expect(bundle).toMatchObject({
      livemode: false,
      merchant: { name: 'Test shop' },
      service: { name: 'Reports' },
      payment: {
        id: payment.id,
        amount: { value: 699, currency: 'CNY' },
        channel: 'alipay',
        description: DESCRIPTION,
        payer: { human_id: 'user_7' },
        amount_refunded: { value: 100 },
        refunds: [{ id: refund.id, status: 'succeeded', reason: 'goodwill' }],
      },
      delivery: { status: 'confirmed', goods: { checksum: sha256(GOODS) } },
      access_log: {
        entries: [{ outcome: 'inspected' }, { outcome: 'delivered', bytes_served: GOODS.length }],
        truncated: false,
        retention_days: 90,
      },
    });
    expect(bundle.timeline.map(({ description }: any) => description).join('\n')).toMatch(
      /6\.99 CNY[^]*succeeded[^]*link valid[^]*signed a receipt[^]*payer's client secret[^]*1\.00 CNY was refunded/,
    );
    expect(bundle.summary.proves.join('\n')).toMatch(
      /simulated[^]*whole file[^]*1\.00 CNY of the 6\.99/,
    );
    expect(bundle.summary.does_not_prove.join('\n')).toMatch(/any money moved[^]*Who downloaded/);
  });

  it("carries the merchant's statements as such, with their files", async () => {
    const { bundle, image } = await sale();
    expect(bundle.confirmations).toMatchObject({
      stated_by: 'merchant',
      entries: [{ status: 'delivered', details: `已发送 ${MARKUP}` }],
    });
    expect(bundle.attachments[0]).toMatchObject({
      confirmation_id: bundle.confirmations.entries[0].id,
      filename: '截图.png',
      checksum: sha256(image),
      content: image.toString('base64'),
    });
  });

  it('verifies, with its receipt, from the published keys alone', async () => {
    const { bundle, delivery } = await sale();
    expect(await verifyAsDocumented(bundle)).toBe(`Verified ${delivery.id}, with a receipt.\n`);
    const keys = createLocalJWKSet(await gateway.anonymous.ok('GET', '/.well-known/jwks.json'));
    const { jws, ...claims } = bundle.receipt;
    const { payload } = await jwtVerify(jws, keys);
    const delivered = bundle.events.find(({ type }: any) => type === 'DeliveryDelivered');
    expect(payload).toMatchObject({ ...claims, checksum: sha256(GOODS) });
    expect(payload.stream_hash).toBe(hashOf(bundle.events[delivered.revision - 1]));
  });

  it('does not verify once it is altered', async () => {
    const { jws, ...facts } = (await sale()).bundle;
    const altered = { ...facts, payment: { ...facts.payment, refunds: [] } };
    await expect(verifyAsDocumented({ ...altered, jws })).rejects.toThrow(
      /AssertionError.*was altered/,
    );

    const claims = { ...decodeJwt(jws), bundle_sha256: sha256(canonicalize(altered)!) };
    const forged = jws.replace(
      /\..*\./,
      `.${Buffer.from(JSON.stringify(claims)).toString('base64url')}.`,
    );
    await expect(verifyAsDocumented({ ...altered, jws: forged })).rejects.toThrow(
      'signature verification failed',
    );
    await expect(verifyAsDocumented({ ...facts, jws: facts.receipt.jws })).rejects.toThrow(
      'unexpected "typ"',
    );
  });

  it('claims no delivery while the link is unused, and does not give the link away', async () => {
    const { merchant } = await sale();
    const payment = await merchant.paidPayment();
    const { id, access } = await merchant.readyDelivery(GOODS, { payment_intent_id: payment.id });
    const bundle = await evidenceOf(merchant, id);
    expect(bundle.receipt).toBeUndefined();
    expect(bundle.summary.does_not_prove.join()).toContain('there is no receipt');
    expect(await verifyAsDocumented(bundle)).toContain('without a receipt');
    const shown = JSON.stringify(bundle) + (await pageOf(merchant, id)).text;
    const signature = new URL(access.url).searchParams.get('sig')!;
    for (const secret of [signature, '/v1/access', payment.client_secret, payment.checkout_url]) {
      expect(shown).not.toContain(secret);
    }
    expect(JSON.stringify((await sale()).bundle)).not.toContain('source-secret');
  });

  it("does not pass a callback's answer or the merchant's confirmation off as more", async () => {
    const { merchant } = await sale();
    const access_url = 'https://shop.example/library?key=access-secret';
    const server = await serve((_, response) => response.end(JSON.stringify({ access_url })));
    const callback_url = `${server}/callback-secret`;
    const { id } = await merchant.createDelivery(GOODS, { type: 'callback', callback_url });
    expect((await merchant.waitForStatus(id, 'delivered')).access.url).toBe(access_url);
    await merchant.ok('POST', `/v1/deliveries/${id}/confirm`);
    await merchant.ok('POST', `/v1/deliveries/${id}/revoke`, { reason: 'chargeback' });
    const bundle = await evidenceOf(merchant, id);
    expect(bundle.summary.proves.join('\n')).toMatch(
      /server answered[^]*revoked at .*after its receipt/,
    );
    expect(bundle.summary.does_not_prove.join('\n')).toMatch(
      /buyer got anything[^]*the merchant who did/,
    );
    expect(JSON.stringify(bundle)).not.toMatch(/access-secret|callback-secret/);
  });

  it('is only for a key that may read everything in it', async () => {
    const { merchant, payment, delivery } = await sale();
    const keyWith = async (...permissions: string[]) =>
      new Api(gateway, (await merchant.ok('POST', '/v1/api-keys', { permissions })).api_key);
    const outcomes = (caller: Api) =>
      Promise.all(
        ['events', 'evidence'].map(async (route) =>
          outcome(await caller.call('GET', `/v1/deliveries/${delivery.id}/${route}`)),
        ),
      );
    const reading = ['deliveries:read', 'payment_intents:read', 'refunds:read'];
    const refused = '403 insufficient_permissions';
    expect(await outcomes(await keyWith(...reading))).toEqual(['200', '200']);
    expect(await outcomes(await keyWith(...reading.slice(0, 2)))).toEqual(['200', refused]);
    expect(await outcomes(await keyWith('deliveries:read'))).toEqual(['200', refused]);
    expect(await outcomes(await keyWith(...reading.slice(1)))).toEqual([refused, refused]);
    const payer = new Api(gateway, payment.client_secret);
    expect(await outcomes(payer)).toEqual(['401 auth_invalid', '401 auth_invalid']);
  });
});

describe('an evidence page', () => {
  it('is chosen by `format`, or else by Accept', async () => {
    const { merchant, delivery } = await sale();
    const typeFor = async (query: string, accept: string) =>
      (await pageOf(merchant, delivery.id, query, accept)).headers.get('content-type');
    expect(await typeFor('', 'text/html,*/*;q=0.8')).toBe('text/html; charset=utf-8');
    expect(await typeFor('?format=json', 'text/html')).toContain('application/json');
    const reply = await merchant.call('GET', `/v1/deliveries/${delivery.id}/evidence?format=pdf`);
    expect(outcome(reply)).toBe('400 invalid_request');
    expect(reply.body.error.message).toMatch(/format.*json, html/);
  });

  it('shows text as text and only real pictures, and loads nothing', async () => {
    const { merchant, delivery, image } = await sale();
    const { text, headers } = await pageOf(merchant, delivery.id);
    expect(text).toContain('年度报告 รายงานประจำปี &lt;script&gt;');
    expect(text).not.toContain('<script');
    expect(text.match(/(?<=<img src=")[^"]*/g)).toEqual([
      `data:image/png;base64,${image.toString('base64')}`,
    ]);
    expect(text).not.toMatch(/(src|href)="(?!data:)/);
    expect(headers.get('content-security-policy')).toContain("default-src 'none'");
  });

  it('carries the signed JSON, and prints the hash that a separate JSON has', async () => {
    const { merchant, delivery, bundle } = await sale();
    const { text } = await pageOf(merchant, delivery.id);
    const [, base64] = /data:application\/json;base64,([^"]+)/.exec(text)!;
    const carried = JSON.parse(Buffer.from(base64!, 'base64').toString());
    expect(await verifyAsDocumented(carried)).toContain(delivery.id);
    expect(text).toContain(decodeJwt(bundle.jws).bundle_sha256);
  });
});
