import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { describe, expect, it, onTestFinished } from 'vitest';
import { BOOKS, bundleShop, POOL_KEYS } from '../harness/bundle-shop.js';
import { bearer, download, Itpay, runItpay, useGateway } from '../harness/index.js';
import { Recipient } from '../harness/recipient.js';

const gateway = useGateway();

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'itpay-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

const filesIn = (folder: string) =>
  Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
  );

describe('itpay download of a bundle', () => {
  it('saves the files and prints the keys, also a second time', async () => {
    const { payment, keys, licenses } = await (await bundleShop(gateway)).buy({ quantity: 2 });
    const folder = newFolder();
    const inFolder = ['sh', '-c', 'cd "$0" && exec "$@"', folder];
    for (const saved of ['Saved', 'Already saved']) {
      const itpay = new Itpay(['download', payment.checkout_url], {}, 0, inFolder);
      expect(await itpay.exited).toBe(0);
      for (const text of [saved, ...keys, ...licenses]) expect(itpay.stdout).toContain(text);
      expect(filesIn(folder)).toEqual(BOOKS);
    }
  });

  it('saves all four parts in a folder, and spends nothing without the private key', async () => {
    const [folder, keyFile] = [newFolder(), join(newFolder(), 'itpay.key')];
    const { public_key } = JSON.parse((await runItpay(['keygen', keyFile, '--json'])).stdout);
    const shop = await bundleShop(gateway);
    const { payment, keys, licenses } = await shop.buy({ encryption: { public_key } });
    const run = (...args: string[]) => runItpay(['download', payment.checkout_url, ...args]);
    const refusal = (hint: string) => ({ status: 2, stderr: expect.stringContaining(hint) });
    expect(await run('--output', join(folder, 'one.pdf'))).toMatchObject(
      refusal('must be a folder'),
    );
    expect(await run('--output', folder)).toMatchObject(refusal('--key'));
    expect(await run('--output', folder, '--key', keyFile)).toMatchObject({ status: 0 });
    expect(Object.values(filesIn(folder)).sort()).toEqual(
      [...Object.values(BOOKS), `${keys[0]}\n`, `${licenses[0]}\n`].sort(),
    );
  });
});

it.each([
  ['HALF', 1000],
  ['FREE', 0],
])('sells an agent two of a bundle, encrypted, with the coupon %s', async (coupon, value) => {
  const { merchant } = await bundleShop(gateway);
  await merchant.ok('POST', '/v1/coupons', { code: 'FREE', percent_off: 100 });
  const agent = new Client({ name: 'agent', version: '1' });
  const requestInit = { headers: bearer(merchant.token!) };
  await agent.connect(
    new StreamableHTTPClientTransport(new URL(`${gateway.url}/mcp`), { requestInit }),
  );
  onTestFinished(() => agent.close());
  async function call(name: string, args: Record<string, unknown>): Promise<any> {
    const { isError, content, structuredContent } = await agent.callTool({ name, arguments: args });
    expect(isError, JSON.stringify(content)).toBeFalsy();
    return structuredContent;
  }
  const recipient = new Recipient();
  const payment = await call('create_payment', {
    service_id: merchant.serviceId,
    ...(value > 0 && { channel: 'alipay' }),
    quantity: 2,
    coupon,
    encryption: { public_key: recipient.publicKey.toString('base64') },
  });
  expect(payment).toMatchObject({ amount: { value }, status: value > 0 ? 'pending' : 'succeeded' });
  if (value > 0) await merchant.ok('POST', `/v1/sandbox/payment-intents/${payment.id}/pay`);

  const own = { payment_id: payment.id, client_secret: payment.client_secret };
  const collect = async () => (await call('collect_delivery', own)).deliveries.toReversed();
  await expect
    .poll(async () => (await collect()).filter(({ access_url }: any) => access_url))
    .toHaveLength(4);
  const [pdf, epub, keys, licenses] = await collect();
  const texts = [pdf, epub].map(async (one) =>
    String(recipient.decrypt((await download(one.access_url)).bytes, one)),
  );
  expect(await Promise.all(texts)).toEqual(Object.values(BOOKS));
  expect(keys.items[0].deliverables).toEqual(POOL_KEYS.slice(0, 2));
  expect(new Set(licenses.items[0].deliverables).size).toBe(2);
  for (const { id } of [pdf, epub, keys, licenses]) {
    const confirmed = await call('confirm_delivery', {
      delivery_id: id,
      client_secret: own.client_secret,
    });
    expect(confirmed.status).toBe('confirmed');
  }
});
