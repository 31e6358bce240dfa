import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempDisposableSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import {
  digitalReport,
  multipart,
  reportWithPaymentwall,
  sendReport,
  urlEncoded,
} from './harness/confirmations.js';
import { download, outcome, type Reply, REPOSITORY, sha256, useGateway } from './harness/index.js';
import { requestHead } from './harness/raw-http.js';
import { eventTypesOf } from './harness/stored.js';
import { MIB } from './harness/transfers.js';

const FORM = 'application/x-www-form-urlencoded';
const GUIDE = readFileSync(join(REPOSITORY, 'docs/merchant/confirmations.md'), 'utf8');
const gateway = useGateway();
const proof = (name = 'proof.png', size = 100) =>
  new File([randomBytes(size)], name, { type: 'image/png' });

async function sale() {
  const merchant = await gateway.merchant();
  const { id } = await merchant.paidPayment();
  const send = (body: any, headers?: Record<string, string>) =>
    sendReport(gateway, merchant.token, body, headers);
  return {
    merchant,
    id,
    send,
    report: (changes?: any, ...files: File[]) => {
      const fields = digitalReport(id, changes);
      return send(files.length > 0 ? multipart(fields, ...files) : urlEncoded(fields));
    },
    reports: async () =>
      (await merchant.ok('GET', `/v1/payment-intents/${id}/confirmations?limit=100`)).data,
    storedFiles: async () =>
      (await gateway.installation.blobs()).filter(({ key }) => key.includes(merchant.account.id)),
  };
}

/** Exactly these fields: a Paymentwall client takes any `success` for one. */
function expectError({ status, body }: Reply, expected: string, ...named: string[]) {
  expect(`${status} ${body.code}`, JSON.stringify(body)).toBe(expected);
  expect(body).toEqual({
    error: expect.any(String),
    error_code: status === 400 || status === 404 ? 2 : status,
    notices: named.map((text) => expect.stringContaining(text)),
    code: body.code,
    request_id: expect.stringMatching(/^req_/),
  });
}

describe("Paymentwall's clients", () => {
  it('report through its Node library, and read a refusal', async () => {
    const { merchant, id, reports } = await sale();
    const fields = {
      ...digitalReport(id),
      refundable: true,
      'shipping_address[email]': '',
      attachments: {},
    };
    const reply = await reportWithPaymentwall(gateway, merchant.token!, fields);
    expect(reply).toEqual({ success: 1, id: expect.stringMatching(/^conf_/), notices: [] });
    expect(await reports()).toMatchObject([
      {
        id: reply.id,
        refundable: true,
        estimated_delivery_datetime: '2026-01-15T12:00:00Z',
        attachments: [],
      },
    ]);
    expect(await reportWithPaymentwall(gateway, 'wrong', fields)).toMatchObject({
      error: expect.stringContaining('API key'),
      notices: [expect.any(String)],
    });
  });

  it('report as its PHP library and shop plug-ins do, and learn what is not kept', async () => {
    const { report, reports } = await sale();
    const { status, body } = await report({
      refundable: '1',
      is_test: '',
      reason: undefined,
      estimated_update_datetime: '2026-01-15 11:00:00',
      'shipping_address[country] ': 'Germany',
      carrier_trackind_id: 'JD01',
      'attachments[0]': '@/var/proof/1.png',
      'attachments[1]': 'https://shop.example/2.png',
      colour: 'red',
    });
    expect([status, body.success]).toEqual([200, 1]);
    expect(body.notices).toEqual(
      ['UTC', '@/var/proof/1.png', 'colour'].map((text) => expect.stringContaining(text)),
    );
    for (const refundable of ['yes', '0', '']) await report({ refundable });
    expect(await reports()).toMatchObject([
      {
        refundable: true,
        reason: 'none',
        estimated_update_datetime: '2026-01-15T11:00:00Z',
        shipping_address: { country: 'Germany' },
        carrier_tracking_id: 'JD01',
        attachments: [],
        attachment_urls: ['https://shop.example/2.png'],
      },
      { refundable: true },
      { refundable: false },
      { refundable: false },
    ]);
  });

  const tools = { bash: 'apt-get install bash', curl: 'apt-get install curl' };
  it.runIf(hasTools('the guide to reports', tools))(
    "report with the guide's curl commands",
    async () => {
      const { merchant, id, reports } = await sale();
      using folder = mkdtempDisposableSync(join(tmpdir(), 'itpay-report-'));
      const bytes = randomBytes(2 * MIB);
      writeFileSync(join(folder.path, 'proof.png'), bytes);
      const commands = [...GUIDE.matchAll(/```sh\n([^]*?)```/g)].map(([, text]) => text).join('');
      await promisify(execFile)('bash', ['-euc', commands], {
        cwd: folder.path,
        env: { PATH: process.env.PATH, ITPAY: gateway.url, KEY: merchant.token, PAYMENT: id },
      });
      expect(await reports()).toMatchObject([
        { status: 'started', refundable: false, estimated_update_datetime: '2026-06-16T10:00:00Z' },
        { status: 'delivered', attachments: [{ filename: 'proof.png', checksum: sha256(bytes) }] },
      ]);
    },
  );

  it('may declare another charset, but not send one undeclared', async () => {
    const { id, send, reports } = await sale();
    const body = `${urlEncoded(digitalReport(id, { details: undefined }))}&details=Gr%FC%DFe`;
    expectError(
      await send(body, { 'content-type': FORM }),
      '400 invalid_request',
      'details is not valid UTF-8',
    );
    await send(body, { 'content-type': `${FORM}; charset=ISO-8859-1` });
    expect(await reports()).toMatchObject([{ details: 'Grüße' }]);
  });
});

describe('a report', () => {
  it('has any status, and neither changes a delivery nor makes a receipt', async () => {
    const { merchant, id, report, reports } = await sale();
    const delivery = await merchant.readyDelivery(undefined, { payment_intent_id: id });
    const before = await eventTypesOf(gateway, `delivery-${delivery.id}`);
    const statuses = /## Statuses\n\n([^]*?)\n\n/.exec(GUIDE)![1]!.match(/(?<=`)\w+(?=`)/g)!;
    expect(statuses).toHaveLength(19);
    for (const status of statuses) await report({ status, product_description: 'The 2nd edition' });
    expect((await reports()).map(({ status }: any) => status)).toEqual(statuses);
    expect(await merchant.delivery(delivery.id)).toEqual(delivery);
    expect(await eventTypesOf(gateway, `delivery-${delivery.id}`)).toEqual(before);
  });

  it("keeps a parcel's every field, and shows none of its text in a log", async () => {
    const { id, report, reports } = await sale();
    const address = {
      state: 'Bavaria',
      city: 'München',
      zip: 'D 80331',
      street: 'Marienplatz 8\r\nRear house',
      firstname: 'Annegret',
      lastname: '王小明',
      phone: '+49 89 1234',
      email: 'annegret@buyer.example',
    };
    const texts = {
      merchant_reference_id: 'Order 12345',
      carrier_type: 'Parcel & Co',
      carrier_tracking_id: 'JD 0146',
      received_by: 'A. W.',
      reason: 'Nobody was in',
      details: 'Left with a <b>neighbour</b>',
      product_description: 'A blue kettle',
      recipient_feedback: 'Very happy',
    };
    const addressFields = Object.entries({ ...address, country: 'de' }).map(([name, value]) => [
      `shipping_address[${name}]`,
      value,
    ]);
    const status_changed_datetime = '2026/01/15 09:00:00 -0500';
    await report(
      { type: 'physical', status_changed_datetime, ...texts, ...Object.fromEntries(addressFields) },
      proof('Signed by Annegret.png'),
    );
    expect(await reports()).toMatchObject([
      {
        ...texts,
        type: 'physical',
        status_changed_datetime: '2026-01-15T14:00:00Z',
        shipping_address: { ...address, country: 'DE' },
      },
    ]);
    const events = (await gateway.installation.events()).filter(
      ({ stream }) => stream === `confirmation-${id}`,
    );
    expect(events).toHaveLength(1);
    const logs = JSON.stringify(events) + gateway.log();
    for (const text of ['Marienplatz', ...Object.values({ ...address, ...texts })])
      expect(logs).not.toContain(text);
  });

  it('is kept once for an idempotency key, with one copy of its file', async () => {
    const { id, send, reports, storedFiles } = await sale();
    const [fields, file, keyed] = [digitalReport(id), proof(), { 'idempotency-key': 'k' }];
    const replies = await Promise.all([
      ...Array.from({ length: 5 }, () => send(multipart(fields, file), keyed)),
      send(multipart({ ...fields, idempotency_key: 'k' }, file)),
    ]);
    const [only, ...others] = await reports();
    expect(others).toEqual([]);
    expect(replies.map(({ body }) => body.id)).toEqual(replies.map(() => only.id));
    expect(replies.filter(({ headers }) => headers.has('idempotent-replayed'))).toHaveLength(5);
    expectError(await send(multipart(fields, proof()), keyed), '409 duplicate_idempotency', 'key');
    expect(await storedFiles()).toMatchObject([
      { key: expect.stringMatching(`^attachments/.*${only.attachments[0].id}$`) },
    ]);
  });
});

describe('an attachment', () => {
  it('comes back whole, as a download, and only through its own payment', async () => {
    const { merchant, id, report, reports } = await sale();
    const [page, large] = ['<script>alert(1)</script>', randomBytes(10 * MIB)];
    await report(
      {},
      new File([page], '收据.html', { type: 'text/html' }),
      new File([large], 'scan'),
    );
    const [{ attachments }] = await reports();
    expect(attachments).toMatchObject([
      {
        filename: '收据.html',
        content_type: 'text/html',
        size: page.length,
        checksum: sha256(page),
      },
      { filename: 'scan', size: large.length, checksum: sha256(large) },
    ]);
    const get = (payment: string, index: number, key = merchant.token) =>
      download(
        `${gateway.url}/v1/payment-intents/${payment}/attachments/${attachments[index].id}`,
        {
          headers: { authorization: `Bearer ${key}` },
        },
      );
    expect(sha256((await get(id, 1)).bytes)).toBe(sha256(large));
    expect(Object.fromEntries((await get(id, 0)).headers)).toMatchObject({
      'content-type': 'application/octet-stream',
      'content-disposition': expect.stringMatching(/^attachment;.*%E6%94%B6%E6%8D%AE\.html$/),
      'content-security-policy': expect.stringContaining('sandbox'),
      'x-content-type-options': 'nosniff',
    });
    expect(outcome(await get((await merchant.paidPayment()).id, 0))).toBe('404 not_found');
    expect(outcome(await get(id, 0, (await gateway.merchant()).token))).toBe('404 not_found');
  });

  it('is not left behind by a refused request', async () => {
    const { id, send, report, reports, storedFiles } = await sale();
    const misplaced = multipart(digitalReport(id));
    misplaced.append('photo', proof());
    const eleven = Array.from({ length: 11 }, () => proof());
    expectError(await report({ status: 'lost' }, proof()), '400 invalid_request', 'status');
    expectError(await report({ payment_id: 'b63400368' }, proof()), '404 not_found', 'payment_id');
    expectError(await report({}, proof(), proof('none.png', 0)), '400 invalid_request', 'none.png');
    expectError(await send(misplaced), '400 invalid_request', 'photo');
    expectError(await report({}, ...eleven), '413 payload_too_large', '10 files');
    expectError(
      await report({}, proof(), proof('big.png', 10 * MIB + 1)),
      '413 payload_too_large',
      'big.png',
    );
    expect([await reports(), await storedFiles()]).toEqual([[], []]);
  });

  it('is not left behind by a sender who hangs up', async () => {
    const { merchant, storedFiles } = await sale();
    const { hostname, port } = new URL(gateway.url);
    const socket = connect(Number(port), hostname);
    await once(socket, 'connect');
    const part =
      '--b\r\nContent-Disposition: form-data; name="attachments[]"; filename="a"\r\n\r\nbytes\r\n';
    const headers = [
      `X-ApiKey: ${merchant.token}`,
      'Content-Type: multipart/form-data; boundary=b',
      'Content-Length: 9999',
    ];
    socket.write(requestHead('POST /api/delivery', ...headers) + part + part);
    await expect.poll(storedFiles).toHaveLength(1);
    socket.destroy();
    await expect.poll(storedFiles).toEqual([]);
  });
});

describe('a refusal', () => {
  it('names every problem at once', async () => {
    const { id, send, report } = await sale();
    expectError(
      await report({
        payment_id: 'b63400368',
        type: 'physical',
        is_test: '0',
        estimated_update_datetime: '15/01/2026',
        refundable: 'maybe',
        details: undefined,
        detials: 'Misspelt',
        'shipping_address[country]': 'Germany',
        'shipping_address[email]': 'nobody',
      }),
      '400 invalid_request',
      ...['payment_id', 'estimated_update_datetime', 'refundable', 'details is required'],
      ...['carrier_tracking_id', 'carrier_type', 'received_by', 'alpha-2'],
      ...['[city]', '[zip]', '[street]', '[firstname]', '[lastname]', '[phone]', '[email]'],
      ...['is_test must be 1', 'detials'],
    );
    const twice = urlEncoded(digitalReport(id));
    twice.append('status', 'delayed');
    expectError(await send(twice), '400 invalid_request', 'status was sent twice');
    expectError(
      await report({ status: 'substitution_accepted' }),
      '400 invalid_request',
      'product_description',
    );
    expectError(
      await report({ status: 'order_cancelled', reason: '' }),
      '400 invalid_request',
      'reason',
    );
  });

  it('answers a body that is no form', async () => {
    const { send, report } = await sale();
    const typed = (type: string) => send('{}', { 'content-type': type });
    expectError(await typed('application/json'), '415 unsupported_media_type', FORM);
    expectError(await typed(';'), '415 unsupported_media_type', 'Content-Type');
    expectError(await typed(`${FORM}; charset=none`), '415 unsupported_media_type', 'charset');
    expectError(await typed('multipart/form-data'), '400 invalid_request', 'boundary');
    expectError(await typed('multipart/form-data; boundary=b'), '400 invalid_request', 'boundary');
    expectError(await report({ details: 'a'.repeat(4001) }), '400 invalid_request', '4000');
    expectError(await report({ details: 'a'.repeat(MIB) }), '413 payload_too_large', '262144');
  });

  it("answers a key that may not report, and a payment that is not the key's or not paid", async () => {
    const { merchant, id, report, reports } = await sale();
    const withKey = (key?: string, changes?: any) =>
      sendReport(gateway, key, urlEncoded(digitalReport(id, changes)));
    const keyFor = async (...permissions: string[]) =>
      (await merchant.ok('POST', '/v1/api-keys', { permissions })).api_key;
    const liveKey = merchant.account.live.api_key;
    expectError(await withKey(), '401 auth_invalid', 'X-ApiKey');
    expectError(await withKey(`${merchant.token}0`), '401 auth_invalid', 'API key');
    expectError(
      await withKey(await keyFor('deliveries:read')),
      '403 insufficient_permissions',
      'deliveries:write',
    );
    expectError(await withKey((await gateway.merchant()).token), '404 not_found', 'payment_id');
    expectError(await withKey(liveKey, { is_test: '0' }), '404 not_found', 'live payments');
    expectError(
      await withKey(liveKey, { is_test: '1' }),
      '400 invalid_request',
      'payment_id',
      'is_test must be 0',
    );
    const { id: payment_id } = await merchant.createPayment();
    expectError(await report({ payment_id }), '400 invalid_payment_intent', 'pending');
    expect(await reports()).toEqual([]);

    expect((await withKey(await keyFor('deliveries:write'))).status).toBe(200);
    const elsewhere = gateway.anonymous.call('GET', '/v1/deliveries', undefined, {
      'x-apikey': merchant.token!,
    });
    expect(outcome(await elsewhere)).toBe('401 auth_invalid');
    expect(gateway.log()).not.toContain(merchant.token);
  });
});
