import { execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { hasTools, installPyNaCl } from '#testing/local-servers';
import { REPOSITORY, sha256, type TestMerchant, useGateway, USER_PATH } from '../harness/index.js';

const TOOLS = {
  bash: 'apt-get install bash',
  curl: 'apt-get install curl',
  jq: 'apt-get install jq',
  python3: 'apt-get install python3-venv',
};
const TEXT = 'How to tell a heron from an egret.\n';
const SLOW_MS = 240_000;

const gateway = useGateway();
const project = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'itpay-guide-')));
const read = (path: string) => fs.readFileSync(join(project, path), 'utf8');
const write = (path: string, text: string) => fs.writeFileSync(join(project, path), text);
afterAll(() => fs.rmSync(project, { recursive: true, force: true }));

const env: Record<string, string | undefined> = { PATH: USER_PATH, HOME: process.env.HOME };

async function run(command: string, args: string[], changes = {}) {
  const options = { cwd: project, env: { ...env, ...changes } };
  const ran = await promisify(execFile)(command, args, options).catch((error) => {
    throw new Error(error.message + error.stdout);
  });
  return ran.stdout.trim();
}

function commandFor(example: string): [string, string[]] {
  return example.endsWith('.py')
    ? ['python3', [example]]
    : ['node', [example.replace(/ts$/, 'js')]];
}

function compile(...args: string[]) {
  const tsc = join(REPOSITORY, 'node_modules/typescript/bin/tsc');
  const strictly = ['--strict', '--module', 'nodenext', '--target', 'es2022'];
  return run(process.execPath, [tsc, ...strictly, '--skipDefaultLibCheck', ...args]);
}

const blocks = ['guide', 'sdk'].flatMap((page) =>
  [
    ...fs
      .readFileSync(join(REPOSITORY, `docs/merchant/${page}.md`), 'utf8')
      .matchAll(/```(\w+)\n([^]*?)```/g),
  ].map(([, language, code]) => ({ language, code: code!, file: /^\S+ (\S+)/.exec(code!)![1]! })),
);
const examples = blocks.filter(({ language }) => language === 'ts' || language === 'python');

beforeAll(async () => {
  const tarball = await run(process.execPath, [join(REPOSITORY, 'tools/build/pack-sdk.js')]);
  write('package.json', '{"private":true}');
  const emptyCache = join(project, 'cache');
  await run('npm', ['install', '--offline', '--no-audit', '--cache', emptyCache, `./${tarball}`]);
  for (const { file, code } of examples) write(file, code);
  const sources = examples.map(({ file }) => file).filter((file) => file.endsWith('.mts'));
  const nodeTypes = ['--typeRoots', join(REPOSITORY, 'node_modules/@types'), '--types', 'node'];
  await compile(...nodeTypes, '--skipLibCheck', ...sources);
}, SLOW_MS);

describe('the package', () => {
  it('brings no other package, and the licences of what it bundles', () => {
    const installed = fs.readdirSync(join(project, 'node_modules'));
    expect(installed.filter((name) => !name.startsWith('.'))).toEqual(['itpay-sdk']);
    expect(read('node_modules/itpay-sdk/THIRD-PARTY-LICENSES.md')).toContain('@noble/curves');
  });

  it("has types that need no others, not even Node's, and that catch mistakes", async () => {
    write(
      'consumer.mts',
      `import { ItPay, type ItPayError, type Payment, verifyWebhook } from 'itpay-sdk';
      export async function mistakes(itpay: ItPay, error: ItPayError, payment: Payment) {
        const { service_id, amount } = payment;
        // @ts-expect-error
        await itpay.payments.create({ service_id, amount, channel: 'cash' });
        // @ts-expect-error
        await itpay.payments.retrieve();
        // @ts-expect-error
        await itpay.reconciliation.range({ start: '2026-01-01' });
        // @ts-expect-error
        await itpay.stock.set({ product_id: 1, quantity: 1 }, { idempotencyKey: 'a' });
        // @ts-expect-error
        for await (const refund of itpay.refunds.list()) refund.qr_code;
        // @ts-expect-error
        error.code === 'no_such_code';
        const event = verifyWebhook('', {}, '');
        if (event.type === 'delivery.ready') event.data.access?.url satisfies string | undefined;
        // @ts-expect-error
        if (event.type === 'refund.failed') event.data.access;
      }
      console.log((await new ItPay({ url: '${gateway.url}' }).status.live()).status);`,
    );
    await compile('consumer.mts');
    expect(await run('node', ['consumer.mjs'])).toBe('ok');
  });

  it(
    'uploads, downloads and decrypts a file without holding it',
    { timeout: SLOW_MS },
    async () => {
      const sizeMib = 256;
      const merchant = await gateway.merchant();
      write('large.bin', randomBytes(100).toString('hex'));
      fs.truncateSync(join(project, 'large.bin'), sizeMib * 2 ** 20);
      write(
        'large.mjs',
        `import { downloadGoods, generateRecipientKeys, ItPay } from 'itpay-sdk';
      const itpay = new ItPay({ url: '${gateway.url}', apiKey: process.env.KEY });
      const before = process.memoryUsage.rss();
      let peak = before;
      setInterval(() => (peak = Math.max(peak, process.memoryUsage.rss())), 20).unref();
      const { checksum } = await itpay.goods.upload({ path: 'large.bin' });
      const { publicKey, privateKey } = generateRecipientKeys();
      const { id } = await itpay.deliveries.create({
        payment_intent_id: '${(await merchant.paidPayment()).id}',
        type: 'encrypted_payload',
        goods: { type: 'application/zip', checksum, ttl_seconds: 600 },
        encryption: { algorithm: 'xchacha20-poly1305', public_key: publicKey },
      });
      const { size } = await downloadGoods(await itpay.deliveries.wait(id), { privateKey, overwrite: true });
      console.log(JSON.stringify({ size, growthMib: (peak - before) / 2 ** 20 }));`,
      );
      const { size, growthMib } = JSON.parse(
        await run('node', ['large.mjs'], { KEY: merchant.token }),
      );
      expect(size).toBe(sizeMib * 2 ** 20);
      expect(growthMib).toBeLessThan(150);
    },
  );
});

describe.runIf(hasTools('the guide', TOOLS))('the examples, run as printed', () => {
  const hasRun = new Set(['itpay.py']);
  let merchant: TestMerchant;
  let shellOutput: string;

  function example(file: string, changes = {}) {
    hasRun.add(file);
    return run(...commandFor(file), changes);
  }

  beforeAll(async () => {
    merchant = await gateway.merchant();
    Object.assign(env, {
      ITPAY: gateway.url,
      KEY: merchant.token,
      ENDPOINT: merchant.receiver.url,
    });
    const script = blocks.flatMap(({ language, code }) => (language === 'sh' ? code : [])).join('');
    shellOutput = await run('bash', ['-euo', 'pipefail', '-c', `${script}jq -n env > env.json`]);
    Object.assign(env, JSON.parse(read('env.json')));
  });

  /** Pays as the checkout page would, and collects the goods with the payer's example. */
  async function buyAt(checkoutUrl: string) {
    const [paymentId] = /pi_[A-Za-z0-9]+/.exec(checkoutUrl)!;
    const paid = await merchant.ok('GET', `/v1/payment-intents/${paymentId}`);
    expect(paid.checkout_url).toBe(checkoutUrl);
    await merchant.ok('POST', `/v1/sandbox/payment-intents/${paymentId}/pay`);
    const path = await example('payer.mts', { CLIENT_SECRET: paid.client_secret });
    const bought = fs.readFileSync(path, 'utf8');
    fs.rmSync(path);
    return bought;
  }

  it('sell with curl, by a fulfillment block and by a delivery', async () => {
    expect(shellOutput).toMatch(/"succeeded"[^]*heron[^]*"delivery_already_consumed"[^]*"jws"/);
    expect(await buyAt(/^http.*/m.exec(shellOutput)![0])).toBe(TEXT);
  });

  it.each(['sell.mts', 'sell.py'])('%s sells the file', async (file) => {
    await merchant.ok('POST', '/v1/services', { id: env.SERVICE, fulfillment: { type: 'none' } });
    expect(await buyAt(await example(file))).toBe(TEXT);
  });

  it.each(['server.mts', 'server.py'])('%s delivers on a genuine webhook only', async (file) => {
    hasRun.add(file);
    const server = spawn(...commandFor(file), { cwd: project, env: { ...env, PORT: '0' } });
    const ended = once(server, 'close');
    onTestFinished(async () => void (server.kill(), await ended));
    let output = '';
    server.stdout.on('data', (text) => (output += text));
    server.stderr.resume();
    await expect.poll(() => output).toMatch(/port: \d+\s/);
    const endpoint = `http://127.0.0.1:${/port: (\d+)/.exec(output)![1]}/webhook`;

    // A payment's genuine webhook, caught while the endpoint is still the test's own.
    await merchant.ok('POST', '/v1/services', { id: merchant.serviceId, endpoint: env.ENDPOINT });
    const { id } = await merchant.paidPayment();
    const { raw, headers } = await merchant.receiver.waitFor('payment_intent.succeeded', id);
    const signature = { 'itpay-signature': String(headers['itpay-signature']) };
    const post = async (body: string, headers = {}) =>
      (await fetch(endpoint, { method: 'POST', body, headers })).status;
    const deliveries = async () =>
      (await merchant.ok('GET', `/v1/deliveries?payment_intent_id=${id}`)).data;
    expect([await post(raw), await post(`${raw} `, signature)]).toEqual([400, 400]);
    expect(await deliveries()).toEqual([]);

    await merchant.ok('POST', '/v1/services', { id: merchant.serviceId, endpoint });
    expect(await post(raw, signature)).toBeLessThan(300);
    expect(await post(raw, signature)).toBeLessThan(300);
    await expect.poll(() => output).toMatch(/Send the buyer http/);
    const [delivery, ...others] = await deliveries();
    expect(others).toEqual([]);
    expect(output).toContain(delivery.access.page_url);
  });

  it.each(['receipt.mts', 'receipt.py'])('%s verifies the receipt', async (file) => {
    const { receipt } = await merchant.delivery(env.DELIVERY!);
    expect(await example(file)).toBe(`${sha256(TEXT)} was delivered at ${receipt.delivered_at}`);
  });

  it('receipt.py refuses a receipt under another secret', async () => {
    await expect(example('receipt.py', { RECEIPT_SECRET: 'other' })).rejects.toThrow('not genuine');
  });

  it('decrypt.mts saves the plain file', async () => {
    expect(await example('decrypt.mts')).toBe(join(project, 'bought/guide.txt'));
    expect(read('bought/guide.txt')).toBe(TEXT);
  });

  it('decrypt.py saves the plain file', { timeout: SLOW_MS }, async () => {
    await example('decrypt.py', { PATH: dirname(await installPyNaCl()) });
    expect(read('bought.txt')).toBe(TEXT);
  });

  it('calls.mts lists payments and catches a refusal', async () => {
    const output = await example('calls.mts');
    expect(output).toContain(env.PAYMENT);
    expect(output).toMatch(/^\w+ 4\d\d req_\w+$/m);
  });

  it('leave none out', () => {
    expect(hasRun).toEqual(new Set(examples.map(({ file }) => file)));
  });
});
