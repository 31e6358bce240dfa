import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Webhook } from 'standardwebhooks';
import Stripe from 'stripe';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { EmbeddedInstallation } from '../harness/embedded-installation.js';
import { startBreakingProxy } from '../harness/breaking-proxy.js';
import {
  ADMIN_TOKEN,
  Api,
  download,
  type Env,
  ITPAY,
  Itpay,
  Receiver,
  runItpay,
  sha256,
  testEnvironment,
  type TestMerchant,
  useGateway,
} from '../harness/index.js';
import { scenario } from '../harness/scenario.js';

const gateway = useGateway({}, new EmbeddedInstallation());
const scratch = mkdtempSync(join(tmpdir(), 'itpay-cli-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const ESCAPE = '\u001b[2J\u009b';
const newFolder = () => mkdtempSync(join(scratch, 'folder-'));
const itpay = (args: string[], env?: Env) => runItpay(args, { ITPAY_URL: gateway.url, ...env });
const jsonLines = (text: string) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
const failure = (status: number, cause: string) => ({
  status,
  stderr: expect.stringContaining(cause),
});

function saved(content: object | string | Buffer) {
  const path = join(newFolder(), 'saved');
  writeFileSync(
    path,
    typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
  );
  return path;
}

function withInput(input: string, args: string[]) {
  return new Promise<{ status: number | null; stdout: string }>((resolve) => {
    const child = execFile(
      process.execPath,
      [ITPAY, ...args],
      { env: testEnvironment() },
      (_, stdout) => resolve({ status: child.exitCode, stdout }),
    );
    child.stdin!.end(input);
  });
}

function background(args: string[], env?: Env) {
  const running = new Itpay(args, env);
  onTestFinished(async () => void (await running.stop('SIGKILL')));
  return running;
}

const says = (running: Itpay, text: string) => expect.poll(() => running.stderr).toContain(text);

describe('merchants', () => {
  const admin = { ITPAY_ADMIN_TOKEN: ADMIN_TOKEN };

  it('creates one whose keys work, finds it again, and lets it into the dashboard', async () => {
    const created = await itpay(
      ['merchants', 'create', '书店', '--email', 'a@shop.example'],
      admin,
    );
    expect(created).toMatchObject({ status: 0, stdout: expect.stringContaining('/dashboard') });
    const keys = created.stdout.match(/sk_\w+/g)!;
    expect(keys.map((key) => key.slice(0, 7))).toEqual(['sk_test', 'sk_liv_']);
    for (const key of keys) {
      const secrets = await new Api(gateway, key).ok('POST', '/v1/webhook-secret/reveal');
      for (const secret of Object.values(secrets)) expect(created.stdout).toContain(secret);
    }

    const ITPAY_DATA_DIR = newFolder();
    writeFileSync(join(ITPAY_DATA_DIR, 'admin.token'), `${ADMIN_TOKEN}\n`);
    const listed = await itpay(['merchants', 'list'], { ITPAY_DATA_DIR });
    const [, id] = /^(m_\w+) .* a@shop\.example +书店$/m.exec(listed.stdout)!;
    const link = await itpay(['merchants', 'sign-in-link', id!, '--json'], admin);
    const token = new URL(JSON.parse(link.stdout).url).hash.slice(1);
    const session = await gateway.anonymous.ok('POST', '/v1/dashboard/password', {
      token,
      password: 'long enough to pass',
    });
    expect(session.merchant).toMatchObject({ id, name: '书店' });
  });

  it('names a token that is missing or wrong, without repeating it', async () => {
    const wrong = `adm_${'7'.repeat(48)}`;
    const results = await Promise.all([
      itpay(['merchants', 'list'], { ITPAY_DATA_DIR: newFolder() }),
      itpay(['merchants', 'list'], { ITPAY_ADMIN_TOKEN: wrong }),
      itpay(['merchants', 'list', `--token=${wrong}`]),
    ]);
    expect(results).toMatchObject([
      failure(2, 'ITPAY_ADMIN_TOKEN'),
      failure(2, 'auth_invalid'),
      failure(2, 'unknown option'),
    ]);
    expect(JSON.stringify(results)).not.toContain('7777777');
  });
});

describe('listen', () => {
  async function listen(merchant: TestMerchant, args: string[], ITPAY_URL = gateway.url) {
    const running = background(['listen', ...args], { ITPAY_URL, ITPAY_API_KEY: merchant.token });
    await says(running, 'Ready.');
    return running;
  }

  it('forwards the chosen events as the real webhooks, and shows what the server said', async () => {
    const [merchant, local] = [await gateway.merchant(), await Receiver.start()];
    local.answer = ({ event }, response) =>
      response.writeHead(event.type === 'delivery.ready' ? 500 : 204).end();
    const target = `${local.url.replace('http://', '')}/hook`;
    const running = await listen(merchant, ['-f', target, '-e', 'delivery.*', '-H', 'X-Shop: a b']);
    const { id, access } = await merchant.readyDelivery();

    const { raw, headers, path, event } = await local.waitFor('delivery.ready', id);
    const secret = merchant.secrets.webhook_secret;
    expect(raw).toBe((await merchant.receiver.waitFor('delivery.ready', id)).raw);
    expect(new Webhook(secret).verify(raw, headers as any)).toEqual(event);
    expect(Stripe.webhooks.constructEvent(raw, headers['itpay-signature']!, secret)).toEqual(event);
    expect([path, headers['x-shop']]).toEqual(['/hook', 'a b']);

    const rotated = await merchant.ok('POST', '/v1/webhook-secret/rotate', { overlap_seconds: 0 });
    await download(access.url);
    const next = await local.waitFor('delivery.delivered', id);
    new Webhook(rotated.webhook_secret).verify(next.raw, next.headers as any);
    await expect.poll(() => running.stdout).toContain(`${next.event.id}  204`);
    expect(running.stdout).toContain(`${event.id}  500`);
    expect(await running.stop('SIGINT')).toBe(0);
    expect(local.calls).toHaveLength(2);
    expect(running.stdout + running.stderr).not.toMatch(/whsec_|sk_test_|token=/);
  });

  it('keeps its place while the local server is down and the gateway restarts', async () => {
    const merchant = await gateway.merchant();
    const server = createServer((_, response) => response.end());
    onTestFinished(() => void server.close());
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const { port } = server.address() as AddressInfo;
    const proxy = await startBreakingProxy(gateway, Infinity);
    const running = await listen(merchant, ['-f', `127.0.0.1:${port}`, '--json'], proxy.url);
    const paid = [];

    await once(server.close(), 'close');
    paid.push(await merchant.paidPayment(), await merchant.paidPayment());
    await says(running, 'ECONNREFUSED');
    server.listen(port, '127.0.0.1');
    await expect.poll(() => jsonLines(running.stdout)).toHaveLength(2);

    proxy.isDown = true;
    await gateway.stop('SIGKILL');
    await says(running, 'The gateway is not serving');
    await gateway.start();
    paid.push(await merchant.paidPayment());
    proxy.mend();
    await expect
      .poll(() => jsonLines(running.stdout))
      .toMatchObject(paid.map(({ id }) => ({ event: { data: { id } }, status: 200 })));
  });

  it('passes an event that crashes the server, and can go on from one that it was stopped at', async () => {
    const [merchant, local] = [await gateway.merchant(), await Receiver.start()];
    local.answer = (_, response) => local.calls.length <= 3 && response.destroy();
    const first = await listen(merchant, ['-f', local.url]);
    await merchant.paidPayment();
    await expect.poll(() => first.stdout).toContain('broken off 3 times');
    const { id } = await merchant.paidPayment();
    await local.waitFor('payment_intent.succeeded', id);
    expect(await first.stop('SIGINT')).toBe(0);

    const second = await listen(merchant, /--after \S+/.exec(first.stderr)![0].split(' '));
    await expect.poll(() => second.stdout).toContain(id);
    const { data: keys } = await merchant.ok('GET', '/v1/api-keys');
    const spare = new Api(gateway, (await merchant.ok('POST', '/v1/api-keys', {})).api_key);
    await spare.ok('DELETE', `/v1/api-keys/${keys[0].id}`);
    const next = await spare.ok('POST', '/v1/payment-intents', merchant.paymentRequest());
    await spare.ok('POST', `/v1/payment-intents/${next.id}/cancel`);
    expect({ status: await second.exited, stderr: second.stderr }).toEqual(
      failure(2, 'auth_revoked'),
    );
  });

  it('refuses a live key, and an event type that does not exist', async () => {
    const { token, account } = await gateway.merchant();
    const results = await Promise.all([
      itpay(['listen', '--api-key-file', saved(account.live.api_key)]),
      itpay(['listen', '--events', 'delivery.redy'], { ITPAY_API_KEY: token }),
    ]);
    expect(results).toMatchObject([failure(2, 'live key'), failure(2, '"delivery.redy"')]);
    expect(results[0].stderr).not.toContain(account.live.api_key);
  });
});

describe('keygen and download', () => {
  const bytes = randomBytes(300_000);
  const keys = scenario(async () => {
    const file = join(newFolder(), 'buyer.key');
    const { status, stdout } = await itpay(['keygen', file]);
    expect(status).toBe(0);
    const encryption = { algorithm: 'xchacha20-poly1305', public_key: stdout.trim() };
    return { file, encryption };
  });

  it('keeps a private key to its owner, and never overwrites it', async () => {
    const { file } = await keys();
    const before = readFileSync(file);
    expect(await itpay(['keygen', file])).toMatchObject({ ...failure(2, 'exists'), stdout: '' });
    expect([readFileSync(file), statSync(file).mode & 0o777]).toEqual([before, 0o600]);
  });

  it("saves a page's goods under their name, and spends nothing on a mistake", async () => {
    const merchant = await gateway.merchant();
    const { access } = await merchant.readyDelivery(bytes, { goods: { filename: '报告.pdf' } });
    const folder = newFolder();
    const mistakes = await Promise.all([
      itpay(['download', access.url, '-o', saved('mine')]),
      itpay(['download', access.url, '-o', folder, '--checksum', sha256('another')]),
      itpay(['download', access.url.split('&')[0], '-o', folder]),
    ]);
    expect(mistakes).toMatchObject([
      failure(2, '--overwrite'),
      failure(1, 'checksum_mismatch'),
      failure(2, 'quotes'),
    ]);

    const { status, stdout } = await withInput(`${access.page_url}\r\n`, [
      'download',
      '-',
      '-o',
      folder,
    ]);
    expect([status, readdirSync(folder)]).toEqual([0, ['报告.pdf']]);
    expect(stdout).toContain(sha256(readFileSync(join(folder, '报告.pdf'))));
    expect(stdout).toContain(sha256(bytes));
    const again = await itpay(['download', access.url, '-o', newFolder()]);
    expect(again).toMatchObject(failure(2, 'delivery_already_consumed'));
    expect(JSON.stringify([...mistakes, again])).not.toContain(
      new URL(access.url).searchParams.get('token'),
    );
  });

  it('resumes an encrypted download after Ctrl-C', async () => {
    const [merchant, { file, encryption }] = [await gateway.merchant(), await keys()];
    const large = randomBytes(3_000_000);
    const delivery = await merchant.readyDelivery(large, { type: 'encrypted_payload', encryption });
    const proxy = await startBreakingProxy(gateway, 1_000_000);
    const [folder, link] = [newFolder(), delivery.access.url.replace(gateway.url, proxy.url)];
    const args = ['download', link, '-o', join(folder, 'book'), '--key', file, '--json'];
    args.push('--ephemeral-key', delivery.encryption.ephemeral_public_key);

    const first = background(args);
    const arrived = () => statSync(join(folder, `${delivery.id}.partial`, 'payload')).size;
    await expect.poll(() => proxy.isDown && arrived() > 0).toBe(true);
    expect(await first.stop('SIGINT')).toBe(130);
    const resumeAt = arrived();
    proxy.mend();
    const { status, stdout, stderr } = await itpay(args);
    expect([status, stderr, proxy.ranges.at(-1)?.trim()]).toEqual([0, '', `bytes=${resumeAt}-`]);
    expect(JSON.parse(stdout)).toEqual({
      delivery_id: delivery.id,
      path: join(folder, 'book'),
      size: large.length,
      checksum: sha256(large),
    });
    expect([readdirSync(folder), sha256(readFileSync(join(folder, 'book')))]).toEqual([
      ['book'],
      sha256(large),
    ]);
  });

  it("collects all of a checkout's goods, even after a wrong key has spent a link", async () => {
    const [merchant, shop, { file, encryption }] = [
      await gateway.merchant(),
      await Receiver.start(),
      await keys(),
    ];
    shop.answer = (_, response) => response.end(`KEY-1${ESCAPE}\nKEY-2`);
    const { id: payment_intent_id, checkout_url } = await merchant.createPayment();
    const folder = newFolder();
    const collect = (args: string[], env?: Env) =>
      itpay(['download', checkout_url, '-o', folder, ...args], env);
    expect(await collect([])).toMatchObject(failure(2, 'the payment is pending'));

    await merchant.ok('POST', `/v1/sandbox/payment-intents/${payment_intent_id}/pay`);
    const plain = { payment_intent_id, goods: { filename: 'notes.txt' } };
    const replaced = await merchant.readyDelivery(Buffer.from('notes'), plain);
    await merchant.ok('POST', `/v1/deliveries/${replaced.id}/revoke`, {});
    await merchant.readyDelivery(Buffer.from('notes'), plain);
    const sealed = await merchant.readyDelivery(bytes, {
      payment_intent_id,
      type: 'encrypted_payload',
      goods: { filename: 'book.pdf' },
      encryption: { ...encryption, key_derivation: 'x25519-hkdf-salted' },
    });
    const wrongKey = { ITPAY_PRIVATE_KEY: randomBytes(32).toString('base64') };
    expect(await collect([], wrongKey)).toMatchObject(failure(1, 'decryption_failed'));
    expect((await merchant.delivery(sealed.id)).status).toBe('delivered');
    expect(readdirSync(folder)).not.toContain('book.pdf');

    expect(await collect(['--key', file])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/Already saved as .*notes\.txt/),
    });
    expect(readdirSync(folder).sort()).toEqual(['book.pdf', 'notes.txt']);
    expect(sha256(readFileSync(join(folder, 'book.pdf')))).toBe(sha256(bytes));

    const licence = await merchant.ok('POST', '/v1/deliveries', {
      payment_intent_id,
      type: 'dynamic',
      goods: { type: 'licence', ttl_seconds: 3600 },
      callback_url: shop.url,
      items: [{ product_id: 1, name: 'Pro', quantity: 2 }],
    });
    const args = ['download', checkout_url, '--delivery', licence.id];
    const [text, json] = await Promise.all([itpay(args), itpay([...args, '--json'])]);
    expect(text).toMatchObject({ status: 0, stdout: 'Pro:\n  KEY-1\uFFFD[2J\uFFFD\n  KEY-2\n' });
    expect(json.stdout.trim()).not.toMatch(/\p{Cc}/u);
    expect(JSON.parse(json.stdout).items[0].deliverables).toEqual([`KEY-1${ESCAPE}`, 'KEY-2']);
  });
});

describe('verify-receipt', () => {
  const sale = scenario(async () => {
    const merchant = await gateway.merchant();
    const bytes = randomBytes(1000);
    const ready = await merchant.readyDelivery(bytes);
    const evidence = () => merchant.ok('GET', `/v1/deliveries/${ready.id}/evidence`);
    const earlyBundle = await evidence();
    await download(ready.access.url);
    return {
      ready,
      earlyBundle,
      file: saved(bytes),
      webhook: (await merchant.receiver.waitFor('delivery.delivered', ready.id)).raw,
      delivery: await merchant.delivery(ready.id),
      bundle: await evidence(),
      keys: await gateway.anonymous.ok('GET', '/.well-known/jwks.json'),
    };
  });

  it('takes each form from a file, the argument or standard input, online and offline', async () => {
    const { delivery, webhook, bundle, file, keys } = await sale();
    const respelled = JSON.stringify(delivery).replace(/(?<=:\d\d)Z/g, '+00:00');
    const asPowerShellSaves = Buffer.from(
      `\uFEFF${JSON.stringify(bundle, null, 2)}\r\n`,
      'utf16le',
    );
    const results = await Promise.all([
      itpay(['verify-receipt', delivery.receipt.jws, '--json']),
      itpay(['verify-receipt', saved(respelled), '--file', file, '--json']),
      withInput(webhook, ['verify-receipt', '--keys', saved(keys), '--json']),
      itpay(['verify-receipt', saved(asPowerShellSaves), '--json']),
    ]);
    const receipt = {
      delivery_id: delivery.id,
      checksum: delivery.goods.checksum,
      livemode: false,
    };
    expect(results.map(({ status, stdout }) => [status, JSON.parse(stdout)])).toMatchObject(
      ['jws', 'delivery', 'webhook', 'evidence'].map((input) => [0, { ok: true, input, receipt }]),
    );
  });

  it('exits with 1 for anything altered, and for another file or signer', async () => {
    const { delivery, bundle, keys } = await sale();
    const strangers = { keys: keys.keys.map((key: any) => ({ ...key, kid: 'other' })) };
    const cases = {
      'another SHA-256': [[saved(delivery), '--file', saved('other')], sha256('other')],
      'another mode': [[saved({ ...delivery, livemode: true })], 'livemode'],
      'an edited bundle': [[saved({ ...bundle, timeline: [] })], 'altered'],
      'a bundle without its signature': [[saved({ ...bundle, jws: undefined })], 'no signature'],
      'unknown keys': [[saved(delivery), '--keys', saved(strangers)], 'not among'],
    } as const;
    for (const [name, [args, reason]] of Object.entries(cases)) {
      const { status, stdout } = await itpay(['verify-receipt', ...args]);
      expect([status, stdout], name).toEqual([1, expect.stringMatching(`FAILED: .*${reason}`)]);
    }
  });

  it('exits with 2 when there is nothing to check, or nothing to check it with', async () => {
    const { ready, earlyBundle, bundle } = await sale();
    const results = await Promise.all([
      itpay(['verify-receipt', saved(ready)]),
      itpay(['verify-receipt', saved(earlyBundle)]),
      itpay(['verify-receipt', saved(JSON.stringify(bundle).slice(0, -9))]),
      itpay(['verify-receipt', saved(bundle)], { ITPAY_URL: undefined }),
    ]);
    expect(results).toMatchObject([
      failure(2, 'no receipt'),
      failure(2, 'no receipt'),
      failure(2, 'not one whole JSON'),
      failure(2, '--keys'),
    ]);
  });
});
