import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { download, downloadGoods, generateRecipientKeys } from '#libs/sdk';
import { startBreakingProxy } from '../harness/breaking-proxy.js';
import { REPOSITORY, serve, sha256, type TestMerchant, useGateway } from '../harness/index.js';
import { MIB } from '../harness/transfers.js';

const gateway = useGateway();
const { publicKey, privateKey } = generateRecipientKeys();
const bytes = randomBytes(100_000);
let merchant: TestMerchant;
let to: string;
beforeAll(async () => void (merchant = await gateway.merchant()));
beforeEach(() => {
  to = fs.mkdtempSync(join(tmpdir(), 'itpay-sdk-'));
  return () => fs.rmSync(to, { recursive: true });
});

const saved = () => fs.readdirSync(to);
const hashOf = (path: string) => sha256(fs.readFileSync(path));
const plain = (content = bytes) =>
  merchant.readyDelivery(content, { goods: { filename: 'a.pdf' } });
const encrypted = (key_derivation = 'x25519-hkdf', content = bytes) =>
  merchant.readyDelivery(content, {
    type: 'encrypted_payload',
    goods: { filename: 'a.pdf' },
    encryption: { algorithm: 'xchacha20-poly1305', public_key: publicKey, key_derivation },
  });

it.each([
  ['报告 2026.pdf', bytes],
  ['empty.txt', Buffer.alloc(0)],
  ['plain.enc', bytes],
])('saves %s from its page_url, once', async (filename, content) => {
  const { id, access } = await merchant.readyDelivery(content, { goods: { filename } });
  const progress: number[][] = [];
  const file = await download(access.page_url, {
    to,
    onProgress: (...step) => progress.push(step),
  });
  expect(file).toEqual({
    path: join(to, filename),
    size: content.length,
    checksum: sha256(content),
  });
  expect(hashOf(file.path)).toBe(sha256(content));
  expect(progress.at(-1)).toEqual([content.length, content.length]);
  expect((await merchant.delivery(id)).status).toBe('delivered');

  const again = download(access.url, { to, overwrite: true });
  await expect(again).rejects.toMatchObject({ code: 'delivery_already_consumed', status: 410 });
  expect(saved()).toEqual([filename]);
});

it("saves a dynamic delivery's keys", async () => {
  const { id } = await merchant.ok('POST', '/v1/deliveries', {
    payment_intent_id: (await merchant.paidPayment()).id,
    type: 'dynamic',
    goods: { type: 'licence', ttl_seconds: 600 },
    callback_url: await serve((_, response) => response.end('KEY-1\nKEY-2')),
    items: [{ product_id: 1, name: 'Pro' }],
  });
  const { path } = await downloadGoods(await merchant.waitForStatus(id, 'delivered'), { to });
  expect(fs.readFileSync(path, 'utf8')).toBe('KEY-1\nKEY-2\n');
});

it('spends nothing on a mistake, and keeps the token out of its errors', async () => {
  const [{ id, access }, sealed] = [await plain(), await encrypted()];
  const decrypt = { privateKey, ephemeralPublicKey: sealed.encryption.ephemeral_public_key };
  fs.writeFileSync(join(to, 'a.pdf'), 'mine');
  const mistakes: [string, object, string][] = [
    [access.url, {}, 'file_exists'],
    [access.url, { to: join(to, 'absent/a.pdf') }, 'file_error'],
    [access.url, { to: join(to, 'a.pdf/b.pdf') }, 'file_error'],
    [access.url, { to: join(to, 'x'.repeat(300)) }, 'file_error'],
    [access.url, { checksum: sha256('other') }, 'checksum_mismatch'],
    [access.url, { checksum: 'abc' }, 'invalid_argument'],
    [access.url, { decrypt, overwrite: true }, 'invalid_argument'],
    [access.url.split('&')[0], {}, 'invalid_link'],
    [`${access.url}0`, {}, 'invalid_link'],
    [access.url.slice(1), {}, 'invalid_argument'],
    [sealed.access.url, { overwrite: true }, 'invalid_argument'],
    [sealed.access.url, { decrypt: { ...decrypt, privateKey: 'c2hvcnQ=' } }, 'invalid_argument'],
  ];
  for (const [link, options, code] of mistakes) {
    const error = await download(link, { to, ...options }).catch((error) => error);
    expect(error.code, error.message).toBe(code);
    expect(inspect(error)).not.toMatch(/token=|sig=|eyJ/);
  }
  expect(saved()).toEqual(['a.pdf']);
  expect(fs.readFileSync(join(to, 'a.pdf'), 'utf8')).toBe('mine');
  for (const each of [id, sealed.id]) expect((await merchant.delivery(each)).status).toBe('ready');

  const checksum = sha256(bytes).toUpperCase();
  expect(hashOf((await download(access.url, { to, checksum, overwrite: true })).path)).toBe(
    sha256(bytes),
  );
});

it.each(['x25519-hkdf', 'x25519-hkdf-salted'])(
  'keeps a %s payload that the wrong key does not open, for the right one',
  async (derivation) => {
    const delivery = await encrypted(derivation);
    const wrong = { to, privateKey: generateRecipientKeys().privateKey };
    const error = await downloadGoods(delivery, wrong).catch((error) => error);
    expect(error.code).toBe('decryption_failed');
    expect(saved().map((name) => join(to, name))).toEqual([error.keptIn]);
    expect(fs.readdirSync(error.keptIn).sort()).toEqual(['offer.json', 'payload']);

    await merchant.ok('POST', `/v1/deliveries/${delivery.id}/revoke`);
    expect(hashOf((await downloadGoods(delivery, { to, privateKey })).path)).toBe(sha256(bytes));
    expect(saved()).toEqual(['a.pdf']);
  },
);

describe('a transfer that breaks', () => {
  const large = randomBytes(24 * MIB);

  async function throughBreakingProxy(delivery: any, breakAfterBytes: number) {
    const proxy = await startBreakingProxy(gateway, breakAfterBytes);
    return { proxy, link: delivery.access.url.replace(gateway.url, proxy.url) };
  }

  it('resumes within the call', async () => {
    const delivery = await encrypted('x25519-hkdf', large);
    const { proxy, link } = await throughBreakingProxy(delivery, 5 * MIB);
    const decrypt = { privateKey, ephemeralPublicKey: delivery.encryption.ephemeral_public_key };
    const downloading = download(link, { to, decrypt });
    await expect.poll(() => proxy.isDown).toBe(true);
    expect(saved()).toEqual([`${delivery.id}.partial`]);
    proxy.mend();
    expect(hashOf((await downloading).path)).toBe(sha256(large));
    expect(proxy.ranges).toContainEqual(expect.stringMatching(/^bytes=[1-9]\d+-/));
  });

  it('resumes after its process was killed, but not while that runs', async () => {
    const delivery = await plain(large);
    const { proxy, link } = await throughBreakingProxy(delivery, 5 * MIB);
    const script = `(await import('itpay-gateway/sdk')).download(process.argv[1], { to: process.argv[2] })`;
    const child = spawn(process.execPath, ['--input-type=module', '-e', script, link, to], {
      cwd: REPOSITORY,
    });
    const ended = once(child, 'close');
    onTestFinished(() => void child.kill('SIGKILL'));
    await expect.poll(() => proxy.isDown).toBe(true);
    await expect(download(link, { to })).rejects.toThrow(`Process ${child.pid} is downloading`);
    const payload = join(to, `${delivery.id}.partial/payload`);
    await expect.poll(() => fs.statSync(payload).size).toBeGreaterThan(0);
    child.kill('SIGKILL');
    await ended;

    proxy.mend();
    const { size } = fs.statSync(payload);
    expect(hashOf((await download(link, { to })).path)).toBe(sha256(large));
    expect(proxy.ranges.map((range) => range.trim())).toContain(`bytes=${size}-`);
    expect(saved()).toEqual(['a.pdf']);
  });

  it('resumes after an abort', async () => {
    const { access } = await plain(large);
    const [caller, reason] = [new AbortController(), new Error('Enough')];
    const onProgress = (received: number) => received > MIB && caller.abort(reason);
    await expect(download(access.url, { to, onProgress, signal: caller.signal })).rejects.toBe(
      reason,
    );
    const steps: number[] = [];
    const { path } = await download(access.url, { to, onProgress: (step) => steps.push(step) });
    expect(steps[0]).toBeGreaterThan(MIB);
    expect(hashOf(path)).toBe(sha256(large));
  });

  it.each([0, 500])('is mended if all was sent and %i bytes arrived', async (arrived) => {
    const { id, access } = await plain();
    const url = await serve(async ({ url, method, headers }, response) => {
      const asked = { method, headers: { 'user-agent': headers['user-agent']! } };
      const reply = await fetch(gateway.url + url, asked);
      const body = Buffer.from(await reply.arrayBuffer());
      response.writeHead(reply.status, Object.fromEntries(reply.headers));
      response.end(body.subarray(0, arrived), () => method === 'GET' && response.destroy());
    });
    const broken = download(access.url.replace(gateway.url, url), { to, retryForMs: 0 });
    await expect(broken).rejects.toMatchObject({ code: 'connection_failed' });
    expect((await merchant.delivery(id)).status).toBe('delivered');
    expect(hashOf((await download(access.url, { to })).path)).toBe(sha256(bytes));
  });
});
