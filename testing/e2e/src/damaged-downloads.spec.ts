import { randomBytes } from 'node:crypto';
import { mkdtempDisposableSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { download as save } from '#libs/sdk';
import { download, outcome, sha256, useGateway } from './harness/index.js';
import { Recipient } from './harness/recipient.js';
import { eventTypesOf } from './harness/stored.js';
import { Tamper } from './harness/tamper.js';
import { MIB } from './harness/transfers.js';

const gateway = useGateway();
const tamper = new Tamper(gateway);

type Harm = (key: string) => Promise<unknown>;
const flipByte = (at: number) => (key: string) => tamper.flipByte(key, at);

async function sell(size: number, fields?: object) {
  const merchant = await gateway.merchant();
  const file = randomBytes(size);
  const { id, access } = await merchant.readyDelivery(file, fields);
  const url: string = access.url;
  return {
    merchant,
    file,
    id,
    url,
    damage: async (harm: Harm) => harm(await tamper.copyOf(sha256(file))),
    range: (bytes: string) => download(url, { headers: { range: `bytes=${bytes}` } }),
    repair: () => merchant.upload(file),
  };
}

it.each<[string, number, Harm]>([
  ['a changed byte in a small file', 1000, flipByte(500)],
  ['a changed first byte in a large one', 3 * MIB, flipByte(0)],
  [
    'a file cut short',
    3 * MIB,
    async (key) => tamper.write(key, (await tamper.read(key)).subarray(0, 2 * MIB)),
  ],
  ['a missing file', 1000, (key) => tamper.remove(key)],
])('refuses %s, signs nothing, and serves the link after the repair', async (_, size, harm) => {
  const { merchant, file, id, url, damage, repair } = await sell(size);
  await damage(harm);
  expect(outcome(await download(url))).toBe('503 goods_unavailable');
  const { status, headers } = await download(url, { method: 'HEAD' });
  expect([status, headers.get('itpay-error-code')]).toEqual([503, 'goods_unavailable']);
  const waiting = await merchant.delivery(id);
  expect(waiting).toMatchObject({ status: 'ready', download: { awaiting_repair: true } });
  expect(waiting.receipt).toBeUndefined();

  await repair();
  expect(sha256((await download(url)).bytes)).toBe(sha256(file));
  expect(await merchant.delivery(id)).toMatchObject({ status: 'delivered', downloads: 1 });
});

it('cuts a download at damage in its last bytes, however often, and charges the buyer nothing', async () => {
  const size = 6 * MIB;
  const { merchant, file, id, url, damage, repair } = await sell(size);
  await damage(flipByte(size - 1));
  await expect(download(url)).rejects.toThrow();
  for (let tries = 0; tries < 4; tries++) {
    expect(outcome(await download(url))).toBe('503 goods_unavailable');
  }
  using folder = mkdtempDisposableSync(join(tmpdir(), 'itpay-damaged-'));
  await expect(save(url, { to: folder.path })).rejects.toMatchObject({ code: 'goods_unavailable' });
  expect((await merchant.delivery(id)).receipt).toBeUndefined();

  await repair();
  // The budget is three times the file, and is whole again.
  for (const query of ['', '&again=1', '&again=1']) {
    expect(sha256((await download(url + query)).bytes)).toBe(sha256(file));
  }
});

it('serves no range of a damaged block, so that ranges bring no receipt either', async () => {
  const { merchant, file, id, damage, range, repair } = await sell(3 * MIB);
  await damage(flipByte(2 * MIB + 5));
  const start = await range(`0-${2 * MIB - 1}`);
  expect(outcome(await range(`${2 * MIB}-`))).toBe('503 goods_unavailable');
  expect((await merchant.delivery(id)).receipt).toBeUndefined();
  await repair();
  const rest = await range(`${2 * MIB}-`);
  expect(sha256(Buffer.concat([start.bytes, rest.bytes]))).toBe(sha256(file));
  expect((await merchant.delivery(id)).status).toBe('delivered');
});

it('keeps a link past its deadline until the repair, and then gives it its time again', async () => {
  const { merchant, file, id, url, damage, repair } = await sell(1000);
  await damage(flipByte(0));
  expect(outcome(await download(url))).toBe('503 goods_unavailable');
  // A delivery that is made meanwhile waits as well, also if nobody tries its link in time.
  const goods = { type: 'application/pdf', checksum: sha256(file), ttl_seconds: 3 };
  const { payment_intent_id } = await merchant.delivery(id);
  const later = await merchant.ok('POST', '/v1/deliveries', {
    payment_intent_id,
    type: 'signed_url',
    goods,
  });
  const events = () => eventTypesOf(gateway, `delivery-${later.id}`);
  await expect.poll(events, { interval: 300 }).toContain('LinkSuspended');
  const { access } = await merchant.delivery(later.id);
  expect(outcome(await download(access.url))).toBe('503 goods_unavailable');

  await repair();
  expect(sha256((await download(access.url)).bytes)).toBe(sha256(file));
  expect(await events()).not.toContain('DeliveryExpired');
});

it('fails a delivery whose encrypted payload is damaged, and tells the merchant', async () => {
  const { merchant, id, url } = await sell(1000, new Recipient().fields());
  const [payload] = await tamper.keys('payloads', id);
  await tamper.flipByte(payload!, 100);
  expect(['503 goods_unavailable', '410 delivery_failed']).toContain(outcome(await download(url)));
  const { event } = await merchant.receiver.waitFor('delivery.failed', id);
  expect(event.data.failure.code).toBe('goods_damaged');
  expect(event.data.receipt).toBeUndefined();
  expect(outcome(await download(url))).toBe('410 delivery_failed');
});
