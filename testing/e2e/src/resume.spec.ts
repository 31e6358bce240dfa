import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempDisposableSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { hasTools } from '#testing/local-servers';
import { startBreakingProxy } from './harness/breaking-proxy.js';
import { download, outcome, sha256, useGateway } from './harness/index.js';
import { Recipient } from './harness/recipient.js';
import { expectRefused } from './harness/refusals.js';
import { pauseDownload } from './harness/paused-download.js';
import { eventTypesOf } from './harness/stored.js';

const gateway = useGateway();
const LARGE_FILE = randomBytes(50_000_000);
const DOWNLOADERS = {
  curl: 'apt-get install curl',
  wget: 'apt-get install wget',
  aria2c: 'apt-get install aria2',
};

async function sell(file: Buffer = randomBytes(100_000), fields?: object) {
  const merchant = await gateway.merchant();
  const delivery = await merchant.readyDelivery(file, fields);
  const { id, access } = delivery;
  const take = (range?: string, headers = {}) =>
    download(access.url, { headers: { ...(range && { range: `bytes=${range}` }), ...headers } });
  const count = async (type: string) =>
    (await eventTypesOf(gateway, `delivery-${id}`)).filter((one) => one === type).length;
  return { merchant, delivery, file, id, take, count, url: access.url as string };
}

describe('a range', () => {
  it('is served exactly, and the one that completes the file brings the receipt', async () => {
    const { file, take, count } = await sell();
    const last = await take('-30000');
    expect([last.status, last.headers.get('content-range')]).toEqual([
      206,
      'bytes 70000-99999/100000',
    ]);
    const [first, middle] = await Promise.all([take('0-0'), take('1-69998')]);
    expect(await count('DeliveryDelivered')).toBe(0);
    const parts = [first, middle, await take('69999-69999'), last];
    expect(await count('DeliveryDelivered')).toBe(1);
    expect(sha256(Buffer.concat(parts.map(({ bytes }) => bytes)))).toBe(sha256(file));
  });

  it('that cannot be met is refused, and spends nothing', async () => {
    const { take } = await sell();
    const beyond = take('100000-');
    await expectRefused(
      gateway,
      [beyond, '416 range_not_satisfiable', '100000 bytes'],
      [take('0-1,5-6'), '416 range_not_satisfiable', 'one range'],
    );
    expect((await beyond).headers.get('content-range')).toBe('bytes */100000');
  });

  it('with If-Range is served only from the same file', async () => {
    const { url, take } = await sell();
    const { headers } = await download(url, { method: 'HEAD' });
    expect(headers.get('accept-ranges')).toBe('bytes');
    for (const validator of ['etag', 'last-modified']) {
      expect((await take('0-9', { 'if-range': headers.get(validator) })).bytes).toHaveLength(10);
    }
    const whole = await take('0-9', { 'if-range': `W/${headers.get('etag')}` });
    expect([whole.status, whole.bytes.length]).toEqual([200, 100_000]);
  });

  it('of an encrypted payload is part of what decrypts', async () => {
    const recipient = new Recipient();
    const { delivery, file, take } = await sell(undefined, recipient.fields());
    const payload = Buffer.concat([(await take('0-999')).bytes, (await take('1000-')).bytes]);
    expect(sha256(recipient.decrypt(payload, delivery))).toBe(sha256(file));
  });

  it("runs beside the same client's download, and nobody else's", async () => {
    const { url, take, count } = await sell(LARGE_FILE);
    const headers = { 'user-agent': 'Manager/1' };
    const transfer = await pauseDownload(url, 1024, headers);
    expect((await take('40000000-40000009', headers)).bytes).toEqual(
      LARGE_FILE.subarray(40_000_000, 40_000_010),
    );
    await expectRefused(
      gateway,
      [take('0-9'), '409 download_in_progress'],
      [take('0-', headers), '409 download_in_progress'],
    );
    expect(await transfer.finish()).toBe(sha256(LARGE_FILE));
    expect(await count('DeliveryDelivered')).toBe(1);
  });

  it('is still served after delivery to the client that got the file, until it is revoked', async () => {
    const { merchant, id, file, take, count } = await sell(undefined, new Recipient().fields());
    const { bytes } = await take();
    expect((await take('5-')).bytes).toEqual(bytes.subarray(5));
    expect(bytes).toHaveLength(file.length + 40);
    await expectRefused(
      gateway,
      [take('0-'), '410 delivery_already_consumed'],
      [take('5-', { 'user-agent': 'Friend/1' }), '410 delivery_already_consumed'],
    );
    await merchant.ok('POST', `/v1/deliveries/${id}/revoke`);
    expect(outcome(await take('5-'))).toBe('410 delivery_revoked');
    expect(await count('DeliveryDelivered')).toBe(1);
  });
});

it('serves max_downloads copies of any number asked for at once, under one receipt', async () => {
  const { merchant, id, file, take, count } = await sell(undefined, {
    goods: { max_downloads: 3 },
  });
  const copies: Buffer[] = [];
  const takeMany = async () => {
    const replies = await Promise.all(
      [1, 2, 3, 4].map((n) => take(undefined, { 'user-agent': `Device/${n}` })),
    );
    copies.push(...replies.filter(({ status }) => status === 200).map(({ bytes }) => bytes));
    return replies.map(outcome);
  };
  await expect.poll(takeMany).toEqual(Array(4).fill('410 delivery_already_consumed'));
  expect(copies.map(sha256)).toEqual(Array(3).fill(sha256(file)));
  expect(await merchant.delivery(id)).toMatchObject({ status: 'delivered', downloads: 3 });
  expect(await count('DeliveryDelivered')).toBe(1);
});

describe.runIf(hasTools('resuming with real programs', DOWNLOADERS))(
  'an interrupted download',
  () => {
    it.each([
      ['curl', '-q --fail --silent -C - -o goods'],
      ['wget', '--no-config --no-hsts --quiet --tries=1 -c -O goods'],
      ['aria2c', '--no-conf --quiet --max-tries=1 -x4 -k1M -c -o goods'],
    ])('is finished by %s %s', async (program, flags) => {
      const { merchant, id, url, count } = await sell(LARGE_FILE);
      const line = await startBreakingProxy(gateway, 20_000_000);
      using folder = mkdtempDisposableSync(join(tmpdir(), 'itpay-resume-'));
      const options = { cwd: folder.path, env: { PATH: process.env.PATH } };
      const run = () =>
        promisify(execFile)(
          program,
          [...flags.split(' '), url.replace(gateway.url, line.url)],
          options,
        );

      await expect(run()).rejects.toThrow();
      const running = async () =>
        (await count('DownloadStarted')) -
        (await count('DownloadAbandoned')) -
        (await count('DownloadFinished'));
      await expect.poll(running, { interval: 100 }).toBe(0);
      line.mend();
      line.ranges.length = 0;
      await run();

      expect(sha256(readFileSync(join(folder.path, 'goods')))).toBe(sha256(LARGE_FILE));
      expect(line.ranges).toContainEqual(expect.stringMatching(/^bytes=[1-9]\d{5,}-/));
      expect(await count('DeliveryDelivered')).toBe(1);
      expect(await merchant.delivery(id)).toHaveProperty('receipt.jws');
    });
  },
);
