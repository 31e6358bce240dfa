import { randomBytes } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { gzipSync } from 'node:zlib';
import { parse } from 'content-disposition';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { download, serve, sha256, type TestMerchant, useGateway } from './harness/index.js';
import { StreamRecipient } from './harness/stream-recipient.js';

const gateway = useGateway();
const HTML = { 'content-type': 'text/html; charset=utf-8' };

let merchant: TestMerchant;
let file: Buffer;

beforeAll(async () => void (merchant = await gateway.merchant()));
beforeEach(() => void (file = randomBytes(2000)));

type Route = (response: ServerResponse, request: IncomingMessage) => unknown;

/** A host with these paths, each with its query. Any other is a 404. */
const hostWith = (routes: Record<string, Route>) =>
  serve((request, response) =>
    (routes[request.url!] ?? (() => response.writeHead(404).end()))(response, request),
  );
const goods: Route = (response) => response.end(file);
const named =
  (disposition: string): Route =>
  (response) =>
    response.writeHead(200, { 'content-disposition': disposition }).end(file);
const redirect =
  (location: string, headers = {}): Route =>
  (response) =>
    response.writeHead(302, { location, ...headers }).end();
const page =
  (content = ''): Route =>
  (response) =>
    response.writeHead(200, HTML).end(`<!DOCTYPE html><html>${content}</html>`);
const answer =
  (status: number, body: string, headers = {}): Route =>
  (response) =>
    response.writeHead(status, headers).end(body);

async function settled({ id }: any) {
  await expect.poll(async () => (await merchant.delivery(id)).status).toMatch(/ready|failed/);
  return merchant.delivery(id);
}

async function order(source_url: string, { goods, ...fields }: any = {}) {
  return settled(
    await merchant.createDelivery(file, { goods: { source_url, ...goods }, ...fields }),
  );
}

/** Downloads the goods, and resolves with the name that they are saved under. */
async function savedName(delivery: any) {
  expect(delivery.failure).toBeUndefined();
  const { headers, bytes } = await download(delivery.access.url);
  if (!delivery.encryption) expect(sha256(bytes)).toBe(sha256(file));
  return parse(headers.get('content-disposition')!).parameters.filename;
}

describe('the name of fetched goods', () => {
  const TIDES = 'attachment; filename="tides.pdf"';

  it.each([
    [TIDES, 'tides.pdf'],
    [`attachment; filename="_.pdf"; filename*=UTF-8''%E6%BD%AE%E6%B1%90.pdf`, '潮汐.pdf'],
    ['attachment;filename=%E6%BD%AE%E6%B1%90.pdf', '潮汐.pdf'],
    [`inline; filename="${Buffer.from('潮汐.pdf').toString('latin1')}"`, '潮汐.pdf'],
    ['filename=100% tides.pdf', '100% tides.pdf'],
    ['attachment; filename="../../.profile"', 'profile'],
    [`attachment; filename*=UTF-8''a%0D%0A%E2%80%AEfdp.exe`, 'a___fdp.exe'],
    [`attachment; filename="${'a'.repeat(400)}.pdf"`, `${'a'.repeat(251)}.pdf`],
  ])('follows Content-Disposition (%#)', async (disposition, name) => {
    const host = await hostWith({ '/get.php?id=4': named(disposition) });
    const delivery = await order(`${host}/get.php?id=4`);
    expect(delivery.goods.filename).toBe(name);
    expect(await savedName(delivery)).toBe(name);
  });

  it("stays with each URL when the stored copy is reused, and gives way to the merchant's", async () => {
    let requests = 0;
    const host = await hostWith({
      '/get.php': (response, request) => {
        requests++;
        named(TIDES)(response, request);
      },
      '/other.pdf': goods,
    });
    const deliveries = [
      await order(`${host}/get.php`, { goods: { filename: 'get.php' } }),
      await order(`${host}/other.pdf`),
      await order(`${host}/get.php`),
    ];
    expect(requests).toBe(1);
    expect(await Promise.all(deliveries.map(savedName))).toEqual([
      'get.php',
      'other.pdf',
      'tides.pdf',
    ]);
  });

  it('is given to encrypted goods too', async () => {
    const host = await hostWith({ '/get.php': named(TIDES) });
    expect(await savedName(await order(`${host}/get.php`, new StreamRecipient().fields()))).toBe(
      'tides.pdf.enc',
    );
  });

  it("comes from a redirect's target only if the first URL has none", async () => {
    const host = await hostWith({
      '/get.php': redirect('/tides.pdf'),
      '/book.pdf': redirect('/tides.pdf'),
      '/tides.pdf': goods,
    });
    expect(await savedName(await order(`${host}/get.php`))).toBe('tides.pdf');
    expect(await savedName(await order(`${host}/book.pdf`))).toBe('book.pdf');
  });

  it('reaches the buyer of a service that was read and saved again', async () => {
    const host = await hostWith({ '/get.php': named(TIDES) });
    const shop = await gateway.merchant();
    const goods = {
      type: 'application/pdf',
      checksum: sha256(file),
      ttl_seconds: 600,
      source_url: `${host}/get.php`,
    };
    const save = (fulfillment: object) =>
      shop.ok('POST', '/v1/services', { id: shop.serviceId, fulfillment });
    await save((await save({ type: 'signed_url', goods })).fulfillment);
    const { id } = await shop.paidPayment();
    const list = async () => (await shop.ok('GET', `/v1/deliveries?payment_intent_id=${id}`)).data;
    await expect.poll(list).toMatchObject([{ status: 'ready', goods: { filename: 'tides.pdf' } }]);
  });
});

it('keeps a cookie within its fetch, origin and path', async () => {
  const seen: Record<string, (string | undefined)[]> = {};
  const noting =
    (name: string, route: Route): Route =>
    (response, request) => {
      (seen[name] ??= []).push(request.headers.cookie);
      route(response, request);
    };
  const cookies = [
    'pass=1; Path=/; Expires=Fri, 01 Jan 2100 00:00:00 GMT',
    'far=2; Path=/elsewhere',
    '\t',
  ];
  const other = await hostWith({
    '/hop': noting('other', (response, request) =>
      redirect(`${host}/file`, { 'set-cookie': 'theirs=3' })(response, request),
    ),
  });
  const host: string = await hostWith({
    '/start': noting('start', redirect(`${other}/hop`, { 'set-cookie': cookies })),
    '/file': noting('file', (response, { headers }) =>
      headers.cookie ? response.end(file) : response.writeHead(403).end(),
    ),
  });
  expect((await order(`${host}/start`)).status).toBe('ready');
  expect((await order(`${host}/file`)).status).toBe('failed');
  expect(seen).toEqual({ start: [undefined], other: [undefined], file: ['pass=1', undefined] });
});

describe('a share link', () => {
  const DRIVE_WARNING = `<title>Google Drive - Virus scan warning</title>
    <form id="download-form" action="/download" method="get"><input type="submit" value="Download anyway">
    <input type="hidden" name="id" value="1Ab-c"><input type="hidden" name="confirm" value="t"></form>`;

  it.each<[string, string, Record<string, Route>]>([
    ['Dropbox', '/scl/fi/k3/a.pdf?rlkey=x&dl=0', { '/scl/fi/k3/a.pdf?rlkey=x&dl=1': goods }],
    [
      'Google Drive, for a large file',
      '/file/d/1Ab-c/view?resourcekey=k',
      {
        '/uc?resourcekey=k&export=download&id=1Ab-c': page(DRIVE_WARNING),
        '/download?id=1Ab-c&confirm=t': goods,
      },
    ],
    [
      'SharePoint',
      '/:b:/g/personal/shop/Eq3?e=x',
      { '/:b:/g/personal/shop/Eq3?e=x&download=1': goods },
    ],
    ['GitHub', '/shop/books/blob/main/blob/a.pdf', { '/shop/books/raw/main/blob/a.pdf': goods }],
    [
      'a shortener, to a page that is compressed',
      '/3xYz',
      {
        '/3xYz': redirect('/s/k3/a.pdf?dl=0'),
        '/s/k3/a.pdf?dl=0': (response) =>
          response.writeHead(200, { ...HTML, 'content-encoding': 'gzip' }).end(gzipSync('<html>')),
        '/s/k3/a.pdf?dl=1': goods,
      },
    ],
    [
      'a host that wants the headers of an ordinary client',
      '/a.pdf',
      {
        '/a.pdf': (response, { headers }) =>
          headers['user-agent'] && headers.accept
            ? response.end(file)
            : response.writeHead(406).end(),
      },
    ],
  ])('of %s leads to the file', async (_, link, routes) => {
    const host = await hostWith({ [link]: page(), ...routes });
    await savedName(await order(host + link));
  });

  it.each<[RegExp, string, Route]>([
    [/web page, not the file\. Give the link that starts the download/, '/s/1k3', page()],
    [
      /web page, not the file\. The host wants a sign-in/,
      '/a.pdf',
      page('<input type="password">'),
    ],
    [
      /web page, not the file\. The host limits downloads/,
      '/uc',
      page('<title>Google Drive - Quota exceeded</title>'),
    ],
    [/The link is to a folder/, '/drive/folders/1Ab', page()],
    [/Copy the link of one of its assets/, '/shop/books/releases/tag/v1', page()],
    [
      /HTTP 404\. The file has been moved or deleted, or it is private/,
      '/a/b/blob/main/a.pdf',
      page(),
    ],
    [
      /HTTP 403\. The host's bot protection/,
      '/a.pdf',
      answer(403, '<html>', { 'cf-mitigated': 'challenge' }),
    ],
    [/a challenge, not the file/, '/a.pdf', answer(202, '', { 'x-amzn-waf-action': 'challenge' })],
    [
      /HTTP 403\. The signed link has expired/,
      '/a.pdf?X-Amz-Signature=secret',
      answer(
        403,
        '<Error><Code>AccessDenied</Code><Message>Request has expired</Message>secret</Error>',
      ),
    ],
    [/Git LFS pointer/, '/a.pdf', answer(200, 'version https://git-lfs.github.com/spec/v1\n')],
  ])('fails with %s', async (cause, link, route) => {
    const { failure } = await order((await hostWith({ [link]: route })) + link);
    expect(failure.message).toMatch(cause);
    expect(failure.message).not.toContain('secret');
  });

  it('is given up after two pages', async () => {
    let requests = 0;
    const host = await serve((request, response) => {
      requests++;
      page(DRIVE_WARNING)(response, request);
    });
    expect((await order(host)).failure.message).toContain('web page, not the file');
    expect(requests).toBe(3);
  });

  it('is taken as it is if the page is what is sold', async () => {
    file = Buffer.from('<!DOCTYPE html><html></html>');
    await savedName(await order(`${await hostWith({ '/a.html?dl=0': page() })}/a.html?dl=0`));
  });
});
