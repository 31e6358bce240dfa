import { randomBytes } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { digitalReport, multipart, sendReport, urlEncoded } from './harness/confirmations.js';
import { newImage, png } from './harness/images.js';
import { Api, download, outcome, sha256, type TestMerchant, useGateway } from './harness/index.js';
import { LINES, numberedKeys, TestPool } from './harness/key-pools.js';
import { requestHead, sendRaw } from './harness/raw-http.js';
import { sourceOf } from './harness/source.js';
import { adminPathOf, setTerms } from './harness/terms.js';

const gateway = useGateway();
const FULL = '413 storage_quota_exceeded';
const BYTES = { 'content-type': 'application/octet-stream' };

const upload = (api: Api, bytes: Uint8Array, headers = {}) =>
  api.call('POST', '/v1/goods', bytes, { ...BYTES, ...headers });
const storageOf = async (api: Api) => (await api.ok('GET', '/v1/merchant/usage')).storage;
const usedBy = async (api: Api) => (await storageOf(api)).used_bytes;
const setQuota = (merchant: TestMerchant, storage_bytes: number) =>
  setTerms(gateway, merchant, { limits: { storage_bytes } });

async function withQuota(bytes: number) {
  const merchant = await gateway.merchant();
  await setQuota(merchant, bytes);
  return merchant;
}

describe('the storage quota', () => {
  it('counts both modes to the byte, and is freed by deleting', async () => {
    const merchant = await withQuota(1000);
    const live = new Api(gateway, merchant.account.live.api_key);
    const { checksum } = await merchant.upload(randomBytes(600));
    const refused = await upload(live, randomBytes(401));
    expect([outcome(refused), refused.body.error.details]).toEqual([
      FULL,
      { limit_bytes: 1000, used_bytes: 600, needed_bytes: 401 },
    ]);
    expect(outcome(await upload(live, randomBytes(400)))).toBe('201');

    const storage = await storageOf(merchant);
    expect(storage).toMatchObject({ used_bytes: 1000, limit_bytes: 1000 });
    expect(storage.by_kind).toContainEqual({
      kind: 'uploaded_goods',
      live_bytes: 400,
      test_bytes: 600,
    });
    expect(await gateway.admin.ok('GET', `${adminPathOf(merchant)}/usage`)).toEqual({ storage });
    expect(outcome(await upload(await gateway.merchant(), randomBytes(2000)))).toBe('201');

    await merchant.ok('DELETE', `/v1/goods/${checksum}`);
    expect(outcome(await upload(live, randomBytes(600)))).toBe('201');
  });

  it('takes a stored file again when it is full, but no other of that size', async () => {
    const merchant = await withQuota(500);
    const file = randomBytes(500);
    const twice = await Promise.all([upload(merchant, file), upload(merchant, file)]);
    await setQuota(merchant, 100);
    const later = [await upload(merchant, file), await upload(merchant, randomBytes(500))];
    expect([...twice, ...later].map(outcome)).toEqual(['201', '201', '201', FULL]);
    expect((await merchant.ok('GET', '/v1/goods')).data).toMatchObject([
      { checksum: sha256(file) },
    ]);
  });

  it('refuses by the length before any byte comes, and without one before the last', async () => {
    const merchant = await withQuota(1000);
    const head = (framing: string) =>
      requestHead(
        'POST /v1/goods',
        `Authorization: Bearer ${merchant.token}`,
        'Content-Type: application/octet-stream',
        framing,
      );
    const unfinished = `${head('Transfer-Encoding: chunked')}400\r\n${'x'.repeat(0x400)}\r\n`;
    expect(outcome(await sendRaw(gateway, `${head('Content-Length: 900000000')}x`))).toBe(FULL);
    expect(outcome(await sendRaw(gateway, unfinished))).toBe(FULL);
    expect(await usedBy(merchant)).toBe(0);
  });

  it('refuses an image or an attachment that is still arriving, but answers a repeat', async () => {
    const merchant = await gateway.merchant();
    const report = digitalReport((await merchant.paidPayment()).id, { idempotency_key: 'once' });
    const [picture, proof] = [png(), new File([randomBytes(300)], 'proof.png')];
    const send = async () => [
      (await merchant.call('POST', '/v1/images', picture, { ...BYTES, 'idempotency-key': 'once' }))
        .body.id,
      (await sendReport(gateway, merchant.token, multipart(report, proof))).body.id,
    ];
    const first = await send();
    await setQuota(merchant, await usedBy(merchant));
    expect(await send()).toEqual(first);
    expect(first).not.toContain(undefined);

    const unfinished = (route: string, type: string, start: string) => {
      const headers = [`Authorization: Bearer ${merchant.token}`, `Content-Type: ${type}`];
      return sendRaw(gateway, requestHead(route, ...headers, 'Content-Length: 900000') + start);
    };
    expect(outcome(await unfinished('POST /v1/images', 'image/png', 'x'))).toBe(FULL);
    const part = `--b\r\nContent-Disposition: form-data; name="attachments"; filename="a.png"\r\n\r\n${'x'.repeat(500_000)}`;
    expect(
      await unfinished('POST /api/delivery', 'multipart/form-data; boundary=b', part),
    ).toMatchObject({ status: 413, body: { code: 'storage_quota_exceeded' } });
  });

  it('stops an import at the first key too many, and takes known keys with a few new ones', async () => {
    const merchant = await gateway.merchant();
    const known = numberedKeys(300, 'K'.repeat(200));
    const pool = await TestPool.create(merchant, known);
    await setQuota(merchant, (await usedBy(merchant)) + 2000);
    expect(await pool.add([...known, 'NEW'])).toMatchObject({ added: 1 });
    const keys = numberedKeys(1000, 'N'.repeat(200)).join('\n');
    const refused = await merchant.call('POST', `${pool.path}/keys${LINES}`, keys, {
      'content-type': 'text/plain',
    });
    expect([outcome(refused), refused.body.error.details.needed_bytes]).toEqual([FULL, null]);
  });

  it('gives racing uploads of several services exactly the room that there is', async () => {
    const image = png();
    const merchant = await withQuota(5 * image.length + 1);
    const replies = await Promise.all(
      Array.from({ length: 16 }, (_, n) =>
        n % 2
          ? upload(merchant, randomBytes(image.length))
          : merchant.call('POST', '/v1/images', image, { 'content-type': 'image/png' }),
      ),
    );
    expect(replies.map(outcome).sort()).toEqual([...Array(5).fill('201'), ...Array(11).fill(FULL)]);
    expect(await usedBy(merchant)).toBe(5 * image.length);
  });

  it('counts images, keys and attachments from before it was set, and lets each go', async () => {
    const merchant = await gateway.merchant();
    const payer = { email: 'leaves@example.com' };
    const { id } = await merchant.paidPayment({ payer });
    const report = (body: FormData | URLSearchParams) => sendReport(gateway, merchant.token, body);
    const attached = () => multipart(digitalReport(id), new File([randomBytes(300)], 'proof.png'));
    const image = await newImage(merchant);
    const pool = await TestPool.create(merchant, numberedKeys(100));
    await pool.add(numberedKeys(100, 'MORE'));
    expect((await report(attached())).status).toBe(200);

    const { used_bytes, by_kind } = await storageOf(merchant);
    const sizes = Object.fromEntries(
      by_kind.map(({ kind, test_bytes }: any) => [kind, test_bytes]),
    );
    expect(sizes).toMatchObject({ images: image.size, attachments: 300 });
    expect(sizes.key_pools).toBeGreaterThan(200 * 'KEY-10'.length);

    await setQuota(merchant, used_bytes);
    const keys = numberedKeys(200, 'NEW').join('\n');
    expect(
      outcome(
        await merchant.call('POST', `${pool.path}/keys${LINES}`, keys, {
          'content-type': 'text/plain',
        }),
      ),
    ).toBe(FULL);
    expect(await pool.add(numberedKeys(100))).toMatchObject({ added: 0 });
    expect(await report(attached())).toMatchObject({
      status: 413,
      body: { code: 'storage_quota_exceeded' },
    });
    expect((await report(urlEncoded(digitalReport(id)))).status).toBe(200);
    expect([await usedBy(merchant), (await pool.read()).available]).toEqual([used_bytes, 200]);

    await merchant.ok('DELETE', `/v1/images/${image.id}`);
    await merchant.ok('DELETE', pool.path);
    expect(await usedBy(merchant)).toBe(300);
    await merchant.ok('POST', '/v1/buyers/erase', payer);
    await expect.poll(() => usedBy(merchant)).toBe(0);
  });

  it('never stops a paid sale, whose fetched copy counts and cannot be made an upload', async () => {
    const merchant = await withQuota(0);
    const file = randomBytes(5000);
    const source = await sourceOf(file);
    const { access } = await merchant.readyDelivery(file, { goods: { source_url: source.url } });
    expect((await download(access.url)).bytes).toEqual(file);
    expect((await storageOf(merchant)).by_kind).toContainEqual({
      kind: 'fetched_goods',
      live_bytes: 0,
      test_bytes: 5000,
    });
    expect(outcome(await upload(merchant, file))).toBe(FULL);
  });
});
