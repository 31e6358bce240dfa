import { randomBytes } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { download, outcome, sha256, type TestMerchant, useGateway } from './harness/index.js';
import { Recipient } from './harness/recipient.js';
import { expectRefused, type Refused } from './harness/refusals.js';
import { pauseDownload } from './harness/paused-download.js';

const gateway = useGateway();
/** More than the sockets between gateway and buyer can hold, so a buyer who pauses stalls it. */
const LARGE_FILE = randomBytes(50_000_000);

async function sell(file: Buffer = randomBytes(100), fields?: object) {
  const merchant = await gateway.merchant();
  const delivery = await merchant.readyDelivery(file, fields);
  return { merchant, delivery, id: delivery.id as string, url: delivery.access.url as string };
}

async function receiptsOf(id: string) {
  const events = await gateway.installation.events();
  return events.filter(({ stream, type }) => stream.endsWith(id) && type === 'DeliveryDelivered');
}

/** Resolves with the access log once that many requests have ended. */
async function visitsOf(merchant: TestMerchant, id: string, count: number): Promise<any[]> {
  const read = () => merchant.ok('GET', `/v1/deliveries/${id}/access-logs?limit=100`);
  await expect.poll(async () => (await read()).pagination.total).toBe(count);
  return (await read()).data;
}

describe('single use', () => {
  it('is not spent by HEAD', async () => {
    const { id, url, delivery } = await sell();
    const head = await download(url, { method: 'HEAD' });
    expect([head.status, head.headers.get('content-length')]).toEqual([200, '100']);
    expect(await receiptsOf(id)).toEqual([]);
    expect(sha256((await download(url)).bytes)).toBe(delivery.goods.checksum);
    expect((await download(url, { method: 'HEAD' })).status).toBe(410);
    expect(await receiptsOf(id)).toHaveLength(1);
  });

  it('gives preview bots and prefetches nothing, and then serves the buyer', async () => {
    const { url, delivery } = await sell();
    const previews: Record<string, string>[] = [
      { 'user-agent': 'Slackbot-LinkExpanding 1.0' },
      { 'user-agent': 'TelegramBot (like TwitterBot)' },
      { 'user-agent': 'WhatsApp/2.23.20.0 A' },
      { 'user-agent': 'Mozilla/5.0 (compatible; Discordbot/2.0)' },
      { 'sec-purpose': 'prefetch;prerender' },
      { purpose: 'prefetch' },
    ];
    const tries = previews.map((headers): Refused => [
      download(url, { headers }),
      '403 preview_refused',
    ]);
    await expectRefused(gateway, ...tries);
    const headers = { 'user-agent': 'Mozilla/5.0 (iPhone) Mobile/15E148 MicroMessenger/8.0.49' };
    expect(sha256((await download(url, { headers })).bytes)).toBe(delivery.goods.checksum);
  });

  it('is spent by a range that covers the file', async () => {
    const { url, delivery } = await sell();
    const take = () => download(url, { headers: { range: 'bytes=0-' } });
    expect(sha256((await take()).bytes)).toBe(delivery.goods.checksum);
    expect(outcome(await take())).toBe('410 delivery_already_consumed');
  });

  it('is not spent by a download that is dropped', async () => {
    const { merchant, id, url } = await sell(LARGE_FILE);
    (await pauseDownload(url)).drop();
    const [dropped] = await visitsOf(merchant, id, 1);
    expect(dropped).toMatchObject({ success: false, outcome: 'dropped' });
    expect(dropped.bytes_served).toBeLessThan(LARGE_FILE.length);
    expect(await receiptsOf(id)).toEqual([]);
    expect(sha256((await download(url)).bytes)).toBe(sha256(LARGE_FILE));
    expect(await receiptsOf(id)).toHaveLength(1);
  });

  it.each([100, 8_000_000])('serves one of 50 simultaneous requests for %i bytes', async (size) => {
    const { id, url, delivery } = await sell(randomBytes(size));
    const replies = await Promise.all(Array.from({ length: 50 }, () => download(url)));
    const served = replies.filter(({ status }) => status === 200);
    expect(served.map(({ bytes }) => sha256(bytes))).toEqual([delivery.goods.checksum]);
    for (const reply of replies.filter(({ status }) => status !== 200)) {
      expect(outcome(reply)).toBeOneOf([
        '409 download_in_progress',
        '410 delivery_already_consumed',
      ]);
    }
    expect(await receiptsOf(id)).toHaveLength(1);
  });
});

describe('a running transfer', () => {
  it('keeps others out, and has no receipt until it ends', async () => {
    const { id, url } = await sell(LARGE_FILE);
    const transfer = await pauseDownload(url);
    await expectRefused(gateway, [download(url), '409 download_in_progress']);
    expect(await receiptsOf(id)).toEqual([]);
    expect(await transfer.finish()).toBe(sha256(LARGE_FILE));
    expect(await receiptsOf(id)).toHaveLength(1);
  });

  it('is cut by revocation', async () => {
    const { merchant, id, url } = await sell(LARGE_FILE);
    const transfer = await pauseDownload(url);
    await merchant.ok('POST', `/v1/deliveries/${id}/revoke`, { reason: 'order_cancelled' });
    // The buyer is not reading, so only the gateway can have ended it.
    expect(await visitsOf(merchant, id, 1)).toMatchObject([{ success: false }]);
    await expect(transfer.finish()).rejects.toThrow();
    await expectRefused(gateway, [download(url), '410 delivery_revoked', 'order_cancelled']);
    expect(await receiptsOf(id)).toEqual([]);
  });

  it('cannot be raced to its end after revocation', async () => {
    const { merchant, id, url } = await sell(LARGE_FILE);
    const transfer = await pauseDownload(url);
    await merchant.ok('POST', `/v1/deliveries/${id}/revoke`);
    await expect(transfer.finish()).rejects.toThrow();
    expect(await receiptsOf(id)).toEqual([]);
  });

  it('outlives the TTL', async () => {
    const { merchant, id, url } = await sell(LARGE_FILE, { goods: { ttl_seconds: 6 } });
    const transfer = await pauseDownload(url);
    await expect
      .poll(async () => outcome(await download(url)), { interval: 250 })
      .toBe('410 delivery_expired');
    expect(await transfer.finish()).toBe(sha256(LARGE_FILE));
    expect((await merchant.receiver.waitFor('delivery.delivered', id)).event.sequence).toBe(2);
    expect((await merchant.delivery(id)).status).toBe('delivered');
  });
});

describe('expiry', () => {
  it('comes with the TTL, unprompted, and is announced', async () => {
    const merchant = await gateway.merchant();
    const { id } = await merchant.createDelivery(undefined, { goods: { ttl_seconds: 1 } });
    const { access } = (await merchant.receiver.waitFor('delivery.ready', id)).event.data;
    const { event, receivedAt } = await merchant.receiver.waitFor('delivery.expired', id);
    expect(event.data).toMatchObject({ status: 'expired', expiry_reason: 'ttl' });
    expect(receivedAt).toBeGreaterThanOrEqual(Date.parse(access.expires_at));
    const late = await download(access.url);
    expect(outcome(late)).toBe('410 delivery_expired');
    expect(late.body.error.details.expires_at).toBe(access.expires_at);
  });

  it('comes before dropped downloads add up to more than three times the file', async () => {
    const { merchant, id, url } = await sell(LARGE_FILE);
    const bytesEach = 4_000_000;
    let visits: any[] = [];
    while ((await merchant.delivery(id)).status === 'ready') {
      expect(visits.length * bytesEach).toBeLessThan(3 * LARGE_FILE.length);
      (await pauseDownload(url, bytesEach)).drop();
      visits = await visitsOf(merchant, id, visits.length + 1);
    }
    const served = visits.reduce((sum, visit) => sum + visit.bytes_served, 0);
    expect(served).toBeGreaterThan(2 * LARGE_FILE.length);
    expect(served).toBeLessThanOrEqual(3 * LARGE_FILE.length);
    expect(outcome(await download(url))).toBe('410 delivery_expired');
    const { event } = await merchant.receiver.waitFor('delivery.expired', id);
    expect(event.data.expiry_reason).toBe('byte_budget');
    expect(await receiptsOf(id)).toEqual([]);
  });
});

describe('the link', () => {
  it("has the specification's token", async () => {
    const { id, url, delivery } = await sell();
    const { token, expires, sig } = Object.fromEntries(new URL(url).searchParams);
    expect(JSON.parse(Buffer.from(token!, 'base64url').toString())).toEqual({
      sub: id,
      exp: expires,
      chk: delivery.goods.checksum,
      nonce: expect.stringMatching(/^[0-9a-f]{32}$/),
    });
    expect(expires).toBe(delivery.access.expires_at);
    expect(sig).toMatch(/^[0-9a-f]{64}$/);
  });

  it('refuses every alteration, and is not spent by one', async () => {
    const { merchant, id, url, delivery } = await sell();
    const other = await merchant.readyDelivery(undefined, { goods: { ttl_seconds: 7200 } });
    const flip = (text: string, at: number) =>
      text.slice(0, at) + (text[at] === '0' ? '1' : '0') + text.slice(at + 1);
    const altered = [
      ...[other.id, flip(id, id.length - 1), 'del_'].map((wrong) => url.replace(id, wrong)),
      url.split('?')[0]!,
    ];
    for (const [name, value] of new URL(url).searchParams) {
      const borrowed = new URL(other.access.url).searchParams.get(name)!;
      const flips = [0, value.length >> 1, value.length - 1].map((at) => flip(value, at));
      for (const wrong of [
        ...flips,
        borrowed,
        '',
        value.slice(0, -1),
        `${value}=`,
        `${value}%00`,
      ]) {
        altered.push(url.replace(`${name}=${value}`, `${name}=${wrong}`));
      }
      altered.push(url.replace(`${name}=`, 'x='), `${url}&${name}=${borrowed}`);
    }
    await expectRefused(
      gateway,
      ...altered.map((link): Refused => [download(link), '403 invalid_link']),
    );
    expect((await download(altered[0]!, { method: 'HEAD' })).status).toBe(403);
    // Parameters that a mail service appends do not count as tampering.
    expect(sha256((await download(`${url}&utm_source=mail`)).bytes)).toBe(delivery.goods.checksum);
    expect((await merchant.delivery(other.id)).status).toBe('ready');
  });
});

describe('the file', () => {
  it('keeps a Chinese name, beside an ASCII one for old clients', async () => {
    const { url } = await sell(undefined, { goods: { filename: '报告 2026.pdf' } });
    const disposition = (await download(url)).headers.get('content-disposition');
    expect(disposition).toMatch(/^attachment; filename="[ -~]* 2026\.pdf"/);
    expect(disposition).toContain("filename*=UTF-8''%E6%8A%A5%E5%91%8A%202026.pdf");
  });

  it.each(['text/html', 'image/svg+xml'])('of type %s is saved and never run', async (type) => {
    const { url } = await sell(Buffer.from('<script>alert(1)</script>'), { goods: { type } });
    const { status, headers } = await download(url);
    expect(status).toBe(200);
    expect(Object.fromEntries(headers)).toMatchObject({
      'content-disposition': expect.stringMatching(/^attachment/),
      'content-security-policy': expect.stringContaining('sandbox'),
      'x-content-type-options': 'nosniff',
      'cache-control': expect.stringContaining('no-store'),
    });
  });

  it.each(['ebook', '电子书', 'text/plain\r\nX-Added: 1'])(
    'of the category %j is opaque',
    async (type) => {
      const { headers } = await download((await sell(undefined, { goods: { type } })).url);
      expect(headers.get('content-type')).toBe('application/octet-stream');
    },
  );

  it('may be empty, and is still delivered once', async () => {
    const { id, url } = await sell(Buffer.alloc(0));
    const { status, bytes } = await download(url);
    expect([status, bytes.length]).toEqual([200, 0]);
    expect(outcome(await download(url))).toBe('410 delivery_already_consumed');
    expect(await receiptsOf(id)).toHaveLength(1);
  });

  it('may be empty and encrypted', async () => {
    const recipient = new Recipient();
    const { url, delivery } = await sell(Buffer.alloc(0), recipient.fields());
    expect(recipient.decrypt((await download(url)).bytes, delivery)).toHaveLength(0);
  });
});

describe('the access log', () => {
  it('has every request, newest first, from the address that really made it', async () => {
    const { merchant, id, url } = await sell();
    const headers = { 'user-agent': 'Buyer/1.0', 'x-forwarded-for': '203.0.113.9' };
    const requests = [
      ['HEAD', url],
      ['GET', `${url}0`],
      ['GET', url],
      ['GET', url],
    ] as const;
    for (const [index, [method, link]] of requests.entries()) {
      await download(link, { method, headers });
      await visitsOf(merchant, id, index + 1);
    }
    const visits = await visitsOf(merchant, id, 4);
    const who = { delivery_id: id, ip_address: '127.0.0.1', user_agent: 'Buyer/1.0' };
    expect(visits).toMatchObject([
      { ...who, success: false, bytes_served: 0, outcome: 'delivery_already_consumed' },
      { ...who, success: true, bytes_served: 100, method: 'GET' },
      { ...who, success: false, bytes_served: 0, outcome: 'invalid_link' },
      { ...who, success: false, bytes_served: 0, method: 'HEAD' },
    ]);
    expect(await merchant.ok('GET', `/v1/deliveries/${id}/access-logs?limit=2&offset=1`)).toEqual({
      data: visits.slice(1, 3),
      pagination: { total: 4, limit: 2, offset: 1, next_offset: 3 },
    });
    // Events are never deleted, so a visitor's details must not be in one.
    expect(JSON.stringify(await gateway.installation.events())).not.toContain('Buyer/1.0');
  });
});
