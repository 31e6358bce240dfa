import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { verifyWebhook } from '#libs/protocol';
import { certificateFor } from '../harness/certificate.js';
import { download, Receiver, serve, sha256, TestMerchant, useGateway } from '../harness/index.js';
import { StreamRecipient } from '../harness/stream-recipient.js';

const [trusted, unknown, misnamed] = [
  await certificateFor('127.0.0.1'),
  await certificateFor('127.0.0.1'),
  await certificateFor('127.0.0.2'),
];
const folder = mkdtempSync(join(tmpdir(), 'itpay-https-'));
const NODE_EXTRA_CA_CERTS = join(folder, 'authorities.pem');
writeFileSync(NODE_EXTRA_CA_CERTS, trusted.cert + misnamed.cert);
afterAll(() => rmSync(folder, { recursive: true }));

const gateway = useGateway({ NODE_EXTRA_CA_CERTS, ITPAY_SOURCE_RETRY_SECONDS: '0.1' });
const file = randomBytes(5 * 1024 * 1024);

async function merchantWith(certificate: typeof trusted) {
  const account = await gateway.admin.ok('POST', '/v1/merchants', { name: 'Test shop' });
  const merchant = await TestMerchant.open(
    gateway,
    account,
    'test',
    await Receiver.start(certificate),
  );
  const origin = await serve((_, response) => response.end(file), certificate);
  return { merchant, goods: { source_url: `${origin}/report.pdf` } };
}

describe('a merchant whose certificate is trusted', () => {
  it('has its goods fetched and its webhooks signed and sent', async () => {
    const { merchant, goods } = await merchantWith(trusted);
    const { id } = await merchant.createDelivery(file, { goods });

    const { raw, headers, event } = await merchant.receiver.waitFor('delivery.ready', id);
    const signature = headers['itpay-signature'] as string;
    const secret = merchant.secrets.webhook_secret;
    expect(verifyWebhook({ body: raw, signature, secret })).toEqual(event);
    expect(sha256((await download(event.data.access.url)).bytes)).toBe(sha256(file));
  });

  it('has its goods encrypted as they arrive', async () => {
    const { merchant, goods } = await merchantWith(trusted);
    const recipient = new StreamRecipient();
    const ready = await merchant.readyDelivery(file, { goods, ...recipient.fields() });

    const { bytes } = await download(ready.access.url);
    expect((await recipient.open(ready, [bytes])).checksum).toBe(sha256(file));
  });

  it('is called back', async () => {
    const { merchant } = await merchantWith(trusted);
    const callback_url = `${merchant.receiver.url}/deliver`;
    const { id } = await merchant.createDelivery(file, { type: 'callback', callback_url });

    expect((await merchant.waitForStatus(id, 'delivered')).receipt).toBeDefined();
  });
});

it.each([
  ['is not trusted', unknown],
  ['is for another name', misnamed],
])('sends nothing to a server whose certificate %s, and says so', async (cause, certificate) => {
  const { merchant, goods } = await merchantWith(certificate);
  const { id } = await merchant.createDelivery(file, { goods });

  const { failure } = await merchant.waitForStatus(id, 'failed');
  expect(failure.message).toContain(`its TLS certificate ${cause}`);
  await expect
    .poll(async () => (await merchant.ok('GET', '/v1/webhooks/logs?status=failed')).data[0])
    .toMatchObject({ last_error: `Could not reach 127.0.0.1: its TLS certificate ${cause}.` });
  expect(merchant.receiver.calls).toEqual([]);
});
