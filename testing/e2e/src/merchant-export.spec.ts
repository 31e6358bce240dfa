import { randomBytes } from 'node:crypto';
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { digitalReport, multipart, sendReport } from './harness/confirmations.js';
import { newImage, png } from './harness/images.js';
import {
  ADMIN_TOKEN,
  bearer,
  download,
  outcome,
  runItpay,
  sha256,
  TestMerchant,
  useGateway,
} from './harness/index.js';
import { numberedKeys, TestPool } from './harness/key-pools.js';
import { newLicense } from './harness/licenses.js';
import { routesOf } from './harness/routes.js';
import { operatorOf, unpackExport } from './harness/suspension.js';

const gateway = useGateway();

async function exported(path: string, token: string) {
  const { status, bytes } = await download(gateway.url + path, { headers: bearer(token) });
  expect(status).toBe(200);
  return unpackExport(bytes);
}

const ownExport = ({ token }: TestMerchant) => exported('/v1/merchant/export', token!);

it("holds a closed merchant's records and files, and no secret or stranger's data", async () => {
  const [merchant, other] = [await gateway.merchant(), await gateway.merchant()];
  const live = await TestMerchant.open(gateway, merchant.account, 'live', merchant.receiver);
  const goods = randomBytes(3_000_000);
  await merchant.upload(goods, 'CON: ferns?.pdf');
  const payment = await merchant.paidPayment({ payer: { email: 'kept@buyer.example' } });
  const taken = await merchant.readyDelivery(goods, { payment_intent_id: payment.id });
  await download(taken.access.url);
  const logs = () => merchant.ok('GET', `/v1/deliveries/${taken.id}/access-logs`);
  await expect.poll(async () => (await logs()).data).toHaveLength(1);
  const unused = await merchant.readyDelivery(goods);
  const proof = new File([png(2, 2)], 'proof.png');
  await sendReport(gateway, merchant.token!, multipart(digitalReport(payment.id), proof));
  const image = await newImage(merchant);
  const endpoint = await merchant.ok('POST', '/v1/webhook-endpoints', {
    url: merchant.receiver.url.replace('//', '//user:hunter2-password@'),
    enabled_events: ['coupon.created'],
  });
  const stranger = await other.paidPayment();
  const { path, close } = operatorOf(gateway, merchant);
  await close();

  const { files, json, rows, allText } = await exported(`${path}/export`, ADMIN_TOKEN);
  expect(json('merchant.json')).toMatchObject({ id: merchant.account.id, status: 'closed' });
  expect(rows('live/services.jsonl')).toMatchObject([{ id: live.serviceId }]);
  const sale = rows('test/payments.jsonl').find(({ id }) => id === payment.id);
  expect(sale.payer.email).toBe('kept@buyer.example');
  expect(rows('test/deliveries.jsonl').find(({ id }) => id === taken.id).access_log).toHaveLength(
    1,
  );
  const stored = Object.keys(files).filter((name) => name.startsWith('test/goods/'));
  expect(stored).toEqual([expect.stringMatching(`^test/goods/${sha256(goods)}(\\.pdf)?$`)]);
  expect(sha256(files[stored[0]!]!)).toBe(sha256(goods));
  expect(sha256(files[`test/images/${image.id}.png`]!)).toBe(sha256(png()));
  const [attachment] = sale.confirmations[0].attachments;
  expect(sha256(files[`test/attachments/${attachment.id}`]!)).toBe(sha256(png(2, 2)));
  expect(json('export.json')).toMatchObject({
    rows: { 'test/payments.jsonl': 2, 'test/ledger.jsonl': 2, 'live/payments.jsonl': 0 },
    left_out: [],
  });
  const forbidden = [
    ...[merchant.account.test, merchant.account.live].flatMap(Object.values),
    payment.client_secret,
    new URL(unused.access.url).searchParams.get('token'),
    endpoint.secret,
    'hunter2-password',
    stranger.id,
    other.account.id,
  ];
  expect(forbidden).not.toContain(undefined);
  expect(forbidden.filter((text) => allText.includes(text))).toEqual([]);

  const own = await ownExport(merchant);
  expect(own.rows('test/payments.jsonl')).toHaveLength(2);
  expect(own.allText).not.toContain(live.serviceId);
});

it("has a file for each of a merchant's lists", async () => {
  const repeatOthers = /discovery|sandbox|dropped|sessions/;
  const lists = (await routesOf(gateway))
    .filter(
      ({ method, path, credential }) =>
        method === 'GET' && credential !== 'admin' && !path.includes('{'),
    )
    .filter(({ operation }) => operation.parameters?.some(({ name }: any) => name === 'offset'))
    .map(({ path }) => path)
    .filter((path) => !repeatOthers.test(path));
  const renamed: Record<string, string> = { 'payment-intents': 'payments', logs: 'webhooks' };
  const names = lists.map((path) => path.split('/').at(-1)!);
  const { rows } = (await ownExport(await gateway.merchant())).json('export.json');
  expect(Object.keys(rows).sort()).toEqual(
    names.map((name) => `test/${renamed[name] ?? name}.jsonl`).sort(),
  );
});

it('leaves out a file that is taken down, and says so', async () => {
  const merchant = await gateway.merchant();
  const live = await TestMerchant.open(gateway, merchant.account, 'live', merchant.receiver);
  const { checksum } = await live.upload(Buffer.from('a pirated novel'));
  const { path } = operatorOf(gateway, merchant);
  await gateway.admin.ok('POST', `${path}/goods/${checksum}/take-down`, { reason: 'Copyright' });
  const { json, allText } = await ownExport(live);
  expect(json('export.json').left_out).toEqual([
    { file: `live/goods/${checksum}`, reason: 'taken_down' },
  ]);
  expect(allText).not.toContain('a pirated novel');
});

it('gives licence keys and unsold keys only to a merchant who could read them anyway', async () => {
  const merchant = await gateway.merchant();
  const { key } = await newLicense(merchant);
  const unsold = numberedKeys(5000, 'UNSOLD');
  const file = `test/key-pools/${(await TestPool.create(merchant, unsold)).id}.txt`;
  const weak = await merchant.ok('POST', '/v1/api-keys', { permissions: ['account:write'] });
  const { path, close } = operatorOf(gateway, merchant);
  await close();

  const { files, rows } = await ownExport(merchant);
  expect(rows('test/licenses.jsonl')).toMatchObject([{ license_key: key }]);
  expect(Buffer.from(files[file]!).toString()).toBe(`${unsold.join('\n')}\n`);
  for (const { json, allText } of [
    await exported('/v1/merchant/export', weak.api_key),
    await exported(`${path}/export`, ADMIN_TOKEN),
  ]) {
    expect([key, 'UNSOLD'].filter((text) => allText.includes(text))).toEqual([]);
    expect(json('export.json').left_out).toEqual([{ file, reason: 'permission' }]);
  }
});

it('keeps an erased buyer erased', async () => {
  const merchant = await gateway.merchant();
  const email = 'gone@buyer.example';
  const { id } = await merchant.paidPayment({ payer: { email } });
  expect((await ownExport(merchant)).allText).toContain(email);
  const erasure = await merchant.ok('POST', '/v1/buyers/erase', { email });
  await merchant.receiver.waitFor('buyer.erased', erasure.id);
  const { rows, allText } = await ownExport(merchant);
  expect(rows('test/payments.jsonl')).toMatchObject([{ id }]);
  expect(allText).not.toContain(email);
});

it('has each payment once, over several pages, while more are made', async () => {
  const merchant = await gateway.merchant();
  const before: string[] = [];
  for (let batch = 0; batch < 11; batch++) {
    const made = await Promise.all(Array.from({ length: 10 }, () => merchant.createPayment()));
    before.push(...made.map(({ id }) => id));
  }
  let isDone = false;
  const exporting = ownExport(merchant).finally(() => (isDone = true));
  while (!isDone) await merchant.createPayment();
  const ids = (await exporting).rows('test/payments.jsonl').map(({ id }) => id);
  expect(ids).toEqual(expect.arrayContaining(before));
  expect(new Set(ids).size).toBe(ids.length);
});

it('runs three of a merchant at once, and frees the place of one that is abandoned', async () => {
  const merchant = await gateway.merchant();
  await merchant.upload(randomBytes(24_000_000));
  const start = () =>
    fetch(`${gateway.url}/v1/merchant/export`, { headers: bearer(merchant.token!) });
  const unread = [await start(), await start(), await start()];
  expect(outcome(await merchant.call('GET', '/v1/merchant/export'))).toBe(
    '429 rate_limit_exceeded',
  );
  await ownExport(await gateway.merchant());
  await Promise.all(unread.map(({ body }) => body!.cancel()));
  const status = async () => {
    const { status, body } = await start();
    await body!.cancel();
    return status;
  };
  await expect.poll(status).toBe(200);
});

it('is saved by the command, which also closes a merchant when told twice', async () => {
  const { account } = await gateway.merchant();
  const folder = mkdtempSync(join(tmpdir(), 'itpay-export-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const merchants = (...args: string[]) =>
    runItpay(['merchants', ...args, '--url', gateway.url], { ITPAY_ADMIN_TOKEN: ADMIN_TOKEN });
  const [file, none] = [join(folder, 'out.zip'), join(folder, 'none.zip')];

  const [unconfirmed, unknown] = await Promise.all([
    merchants('close', account.id),
    merchants('export', 'm_unknown', '-o', none),
  ]);
  expect(unconfirmed).toMatchObject({ status: 2, stderr: expect.stringContaining('--yes') });
  expect([unknown.status, existsSync(none)]).toEqual([2, false]);
  expect(await merchants('close', account.id, '--yes', '--reason', 'Asked')).toMatchObject({
    status: 0,
  });
  expect(await merchants('export', account.id, '-o', file)).toMatchObject({ status: 0 });
  expect((await merchants('export', account.id, '-o', file)).stderr).toContain('exists already');
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(unpackExport(readFileSync(file)).json('merchant.json')).toMatchObject({
    status: 'closed',
    status_reason: 'Asked',
  });
});
