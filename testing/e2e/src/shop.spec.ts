import { describe, expect, it, onTestFinished } from 'vitest';
import { newImage } from './harness/images.js';
import { download, outcome, useGateway } from './harness/index.js';
import { costing, HOSTILE, newShop, listService, readPage, soldOutTerms } from './harness/shop.js';

const gateway = useGateway();
const open = (path: string, headers?: Record<string, string>) =>
  readPage(gateway.url + path, headers);
const shopOf = (id: string, query = '') => gateway.anonymous.ok('GET', `/v1/shops/${id}${query}`);
const namesIn = ({ data }: any) => data.map(({ name }: any) => name);

async function restartWith(env: Record<string, string>) {
  await gateway.stop();
  await gateway.start({ env });
  onTestFinished(async () => {
    await gateway.stop();
    await gateway.start();
  });
}

describe('a shop', () => {
  it('shows the seller and what is on sale, with no script', async () => {
    const { id, path, live } = await newShop(gateway);
    const [logo, cover] = [await newImage(live), await newImage(live)];
    await live.ok('PUT', '/v1/merchant/shop', {
      description: 'Maps of the north',
      logo_id: logo.id,
    });
    await live.ok('PUT', '/v1/merchant/support', { email: 'help@fern.example' });
    const plan = {
      plan_id: 'club',
      name: 'Club',
      amount: 300,
      currency: 'USD',
      interval: 'monthly',
    };
    const services = [
      await listService(live, 'Atlas', {
        ...costing(900, 450),
        description: 'Forty maps',
        cover_id: cover.id,
      }),
      await listService(live, 'Club', {
        payment_methods: { subscription: true },
        pricing: { subscription: [plan] },
      }),
      await listService(live, 'Keys', await soldOutTerms(live)),
    ];
    await live.ok('PATCH', `/v1/services/${(await listService(live, 'Paused')).id}/pause`);
    await listService((await newShop(gateway)).live, "Another's");

    expect(await shopOf(id)).toMatchObject({
      livemode: true,
      description: 'Maps of the north',
      seller: {
        name: 'Fern Press',
        logo_url: logo.url,
        shop_url: expect.stringMatching(`${path}$`),
      },
      data: [
        { name: 'Keys', sold_out: true, cover_url: null },
        { name: 'Club', sold_out: false, price: { value: 300, interval: 'monthly', from: false } },
        { name: 'Atlas', cover_url: cover.url, price: { value: 450, currency: 'USD', from: true } },
      ],
    });
    const page = await open(`${path}?from=timeline`);
    for (const text of ['Maps of the north', 'Forty maps', 'From $4.50', 'per month', 'Sold out']) {
      expect(page.text).toContain(text);
    }
    expect(page.text).not.toMatch(/Paused|Another|Test mode/);
    expect(page.links).toEqual(
      expect.arrayContaining([
        'mailto:help@fern.example',
        ...services.map((one) => one.payment_link),
      ]),
    );
    expect(page.images).toEqual([logo, cover, cover].map(({ url }) => new URL(url).pathname));
    expect(page.meta).toMatchObject({ 'og:title': 'Fern Press', 'og:image': logo.url });
    expect([page.meta.robots, page.headers.get('x-robots-tag')]).toEqual([undefined, null]);
    expect((await open(path, { 'accept-language': 'zh-CN' })).text).toContain('US$4.50 起');
    expect((await open(`${path}?lang=th`, { 'accept-language': 'zh-CN' })).text).toContain('เริ่มต้น');
  });

  it('is paged, and a page past the end leads to the first', async () => {
    const { path, live } = await newShop(gateway);
    for (let n = 1; n <= 26; n++) await listService(live, `Map ${n}`);
    const pages = [await open(path), await open(`${path}?page=2`)];
    const sold = pages.map(({ links }) => links.filter((link) => link.includes('/pay/')));
    expect([sold[0]!.length, sold[1]!.length, new Set(sold.flat()).size]).toEqual([24, 2, 26]);
    expect(pages[0]!.links).toContain(`${path}?page=2`);
    for (const page of ['3', '0', 'x', '9'.repeat(30), '1&page=2']) {
      expect((await open(`${path}?page=${page}`)).text).toContain('Page 1 of 2');
    }
  });

  it('says when it is empty, and when there is no such shop', async () => {
    const { path } = await newShop(gateway);
    expect(await open(path)).toMatchObject({
      status: 200,
      text: expect.stringContaining('Nothing is on sale'),
    });
    for (const id of [`m_${'0'.repeat(26)}`, encodeURIComponent(HOSTILE)]) {
      const page = await open(`/shop/${id}`);
      expect(page).toMatchObject({
        status: 404,
        title: 'There is no shop at this address',
        images: [],
      });
      expect(outcome(await gateway.anonymous.call('GET', `/v1/shops/${id}`))).toBe('404 not_found');
    }
  });

  it("keeps users' text as text, in the page and in both previews", async () => {
    const { path, live } = await newShop(gateway, HOSTILE);
    await live.ok('PUT', '/v1/merchant/shop', { description: HOSTILE });
    const { id } = await listService(live, HOSTILE, { description: HOSTILE });
    for (const page of [await open(path), await open(`/pay/${id}`)]) {
      expect(page.images).toEqual([]);
      expect(page.title).toContain(HOSTILE);
      expect(page.text).toContain(HOSTILE);
      expect(page.meta).toMatchObject({
        'og:title': HOSTILE,
        'og:description': HOSTILE,
        'twitter:title': HOSTILE,
      });
    }
  });
});

describe('a test shop', () => {
  it('has the plain address until the first live service, and after that only its secret one', async () => {
    const { id, path, test, live } = await newShop(gateway);
    const trial = await listService(test, 'Trial');
    const { url } = await test.ok('PUT', '/v1/merchant/shop', { description: 'For testing' });
    const { search } = new URL(url);
    const before = await open(path);
    expect(before.text).toMatch(/Test mode.*Trial/s);
    expect([before.meta.robots, before.headers.get('x-robots-tag')]).toEqual([
      'noindex',
      'noindex',
    ]);

    const real = await listService(live, 'Real');
    expect(namesIn(await shopOf(id))).toEqual(['Real']);
    expect(namesIn(await shopOf(id, search))).toEqual(['Trial']);
    await live.ok('PATCH', `/v1/services/${real.id}/deprecate`);
    await live.ok('DELETE', `/v1/services/${real.id}`);
    expect(await shopOf(id)).toMatchObject({ livemode: true, description: null, data: [] });
    const { source } = await open(path);
    for (const secret of [trial.id, search, 'For testing']) expect(source).not.toContain(secret);
    expect((await open(path + search)).links).toContain(trial.payment_link);
  });

  it("opens with no other secret, not even another test shop's", async () => {
    const [{ path }, other] = [await newShop(gateway), await newShop(gateway)];
    const { search } = new URL((await other.test.ok('GET', '/v1/merchant/shop')).url);
    for (const query of [search, '?test=', '?test=true']) {
      expect((await open(path + query)).status, query).toBe(404);
    }
    expect(gateway.log()).not.toContain(search.slice(1));
  });
});

describe('an unlisted service', () => {
  it('is in no list, and can still be found by its id', async () => {
    const { id, test } = await newShop(gateway);
    const service = await listService(test, 'Hidden atlas', { tags: ['maps'] });
    const found = async () =>
      [
        namesIn(await shopOf(id)),
        ...(await Promise.all(
          ['', '?q=atlas', '?tag=maps', '?channel=alipay'].map(async (query) =>
            namesIn(await test.ok('GET', `/v1/discovery/services${query}`)),
          ),
        )),
      ].flat();
    expect(await found()).toHaveLength(5);
    await test.ok('POST', '/v1/services', { id: service.id, listed: false });
    expect(await found()).toEqual([]);
    await test.ok('GET', `/v1/discovery/services/${service.id}`);
    await gateway.anonymous.ok('POST', `/v1/payment-links/${service.id}/payments`, {});
    await test.ok('POST', '/v1/services', { id: service.id, listed: true });
    expect(await found()).toHaveLength(5);
  });

  it('has a preview, and is kept from search engines', async () => {
    const { id } = await listService((await newShop(gateway)).live, 'Hidden', { listed: false });
    const { meta, headers } = await open(`/pay/${id}`);
    expect([meta['og:title'], meta.robots, headers.get('x-robots-tag')]).toEqual([
      'Hidden',
      'noindex',
      'noindex',
    ]);
  });
});

describe('a link preview', () => {
  it('shows a service with its cover', async () => {
    const { live } = await newShop(gateway);
    const cover = await newImage(live);
    const description = `Forty\n maps ${'👩‍👩‍👧'.repeat(40)}`;
    const service = await listService(live, 'Atlas', { description, cover_id: cover.id });
    const { title, meta, headers } = await open(`/pay/${service.id}`);
    expect(title).toBe('Atlas · Fern Press');
    expect(meta).toMatchObject({
      'og:title': 'Atlas',
      'og:description': expect.stringMatching(/^Forty maps (👩‍👩‍👧)+…$/u),
      'og:url': service.payment_link,
      'og:image': cover.url,
      'twitter:card': 'summary_large_image',
    });
    expect(headers.get('x-robots-tag')).toBeNull();
    expect(service.cover_url).toBe(cover.url);
    expect((await gateway.anonymous.ok('GET', `/v1/payment-links/${service.id}`)).cover_url).toBe(
      cover.url,
    );
  });

  it('tells nothing of a draft, a checkout or a download, and spends nothing', async () => {
    const merchant = await gateway.merchant();
    const terms = {
      name: 'Secret plan',
      endpoint: 'none',
      accepted_channels: ['alipay'],
      settlement_currency: 'USD',
    };
    const draft = await merchant.ok('POST', '/v1/services', terms);
    const { id, access } = await merchant.readyDelivery();
    const { page_url } = await merchant.ok('GET', `/v1/deliveries/${id}/access`);
    for (const url of [
      draft.payment_link,
      (await merchant.createPayment()).checkout_url,
      page_url,
      access.url,
    ]) {
      const { title, source } = await readPage(gateway.relocate(url));
      expect(source, url).not.toMatch(/og:|twitter:|Secret plan/);
      expect(['ItPay', '']).toContain(title);
    }
    expect(outcome(await download(access.url))).toBe('200');
  });
});

it('puts every address under the public URL and its path', async () => {
  const { path, live } = await newShop(gateway);
  const cover = await newImage(live);
  const { id } = await listService(live, 'Atlas', { cover_id: cover.id });
  const base = 'https://pay.example/gateway';
  await restartWith({ ITPAY_PUBLIC_URL: base });
  const image = `/v1/images/${cover.id}/content`;
  for (const address of [path, `/pay/${id}`]) {
    await expect
      .poll(async () => (await open(address)).meta)
      .toMatchObject({ 'og:url': base + address, 'og:image': base + image });
  }
  const { links, images, source } = await open(path);
  expect(images).toEqual([`/gateway${image}`, `/gateway${image}`]);
  expect(links.filter((link) => !link.startsWith(base) && !link.startsWith('/gateway/'))).toEqual(
    [],
  );
  expect(source).toContain('href="/gateway/assets/');
});

it('names the seller and tries again when it cannot list, while buyers can still pay', async () => {
  const { path, live } = await newShop(gateway);
  await live.ok('PUT', '/v1/merchant/support', { email: 'help@fern.example' });
  const { id } = await listService(live, 'Atlas');
  await restartWith({ ITPAY_PUBLIC_REQUESTS_PER_MINUTE: '20' });
  await expect.poll(async () => (await open(path)).status, { interval: 1 }).toBe(429);
  const { text, links, headers } = await open(path);
  expect(text).toMatch(/Fern Press.*back in a moment/s);
  expect(links).toEqual(expect.arrayContaining(['mailto:help@fern.example', path]));
  expect(headers.get('refresh')).toMatch(/^\d+$/);
  await gateway.anonymous.ok('GET', `/v1/payment-links/${id}`);
});
