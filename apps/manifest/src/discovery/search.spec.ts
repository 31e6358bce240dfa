import { expect, it } from 'vitest';
import { BLANK_TERMS, type Manifest } from '#libs/contracts';
import { discoveryIndexes } from './discovery-indexes.js';
import { type Listings, search, type Search } from './search.js';

/** Later services are newer. `read` counts the documents that searches have loaded. */
function catalogue(...services: Partial<Manifest>[]) {
  const entries = services.flatMap((fields, at) => {
    const createdAt = new Date(at * 1000).toISOString();
    const manifest = { ...BLANK_TERMS, livemode: true, status: 'active', createdAt, ...fields };
    return discoveryIndexes(manifest as Manifest).map((entry) => ({ ...entry, manifest }));
  });
  const indexes = Map.groupBy(entries, ({ index }) => index);
  const shelf = {
    read: 0,
    page: (request: Partial<Search>, ...hidden: string[]) =>
      search(listings, 'live', { offset: 0, limit: 20, ...request }, new Set(hidden)),
    async find(request: Partial<Search>) {
      const { items } = await shelf.page(request);
      return items.map(({ name }) => name);
    },
  };
  const listings: Listings = {
    page(index, { offset, limit }) {
      const all = (indexes.get(index) ?? []).toSorted((a, b) => b.score - a.score);
      const items = all.slice(offset, offset + limit).map(({ manifest }) => manifest as Manifest);
      shelf.read += items.length;
      return Promise.resolve({ items, total: all.length });
    },
  };
  return shelf;
}

it.each([
  ['AI Document Summary', 'summ DOCUMENT', 'summit'],
  ['AI Document Summary', 'ａｉ', 'do'],
  ['Café guide', 'cafe', 'afe'],
  ['AI文档智能摘要', '文档摘要', '文档翻译'],
  ['AI文档智能摘要', 'ai 摘', '!?'],
  ['บริการสรุปเอกสาร', 'เอกสาร', 'แปลภาษา'],
  ['ทำสำเนาหนังสือ', 'สำเนา', 'น้ำ'],
  ['データ分析ツール', 'ツール', 'ゲーム'],
])('finds %s by %s, but not by %s', async (name, hit, miss) => {
  const shelf = catalogue({ name });
  expect([await shelf.find({ q: hit }), await shelf.find({ q: miss })]).toEqual([[name], []]);
});

it('ranks the name above the tags, and the tags above the description', async () => {
  const shelf = catalogue(
    { name: 'Maps' },
    { name: 'Atlas', tags: ['maps'] },
    { name: 'Guide', description: 'With maps.' },
  );
  expect(await shelf.find({ q: 'map' })).toEqual(['Maps', 'Atlas', 'Guide']);
  expect(await shelf.find({ q: 'map', offset: 1, limit: 1 })).toEqual(['Atlas']);
});

it('combines the filters, and leaves out what is not on sale to all', async () => {
  const both = { tags: ['PDF'], acceptedChannels: ['wechat'] };
  const shelf = catalogue(
    { ...both, name: 'Both' },
    { ...both, name: 'Other wallet', acceptedChannels: ['alipay'] },
    { ...both, name: 'Other tag', tags: ['epub'] },
    { ...both, name: 'Paused', status: 'paused' },
    { ...both, name: 'Test', livemode: false },
  );
  expect(await shelf.find({ tag: 'pdf', channel: 'wechat' })).toEqual(['Both']);
  expect(await shelf.find({})).toEqual(['Other tag', 'Other wallet', 'Both']);
});

it('reads only part of a large catalogue, and still finds its oldest service', async () => {
  const others = Array.from({ length: 1000 }, () => ({ name: 'Other', description: 'A report' }));
  const shelf = catalogue({ name: 'Heron report' }, ...others);
  expect(await shelf.find({ q: 'report heron' })).toEqual(['Heron report']);
  expect(shelf.read).toBe(3);
  expect((await shelf.find({ q: 'report' }))[0]).toBe('Heron report');
  expect(shelf.read).toBeLessThan(400);
});

it.each([
  [90, undefined, 30],
  [90, 'ferns', 30],
  [450, undefined, 250],
])('pages through %i services by %s, and hides a merchant', async (count, q, expectedTotal) => {
  const services = Array.from({ length: count }, (_, at) => ({
    name: `Ferns ${at}`,
    merchantId: at % 3 ? 'm_hidden' : 'm_shown',
  }));
  const shelf = catalogue(...services);
  const names: string[] = [];
  for (let offset = 0; offset < expectedTotal; offset += 7) {
    const { items, total } = await shelf.page({ q, offset, limit: 7 }, 'm_hidden');
    expect(total).toBe(expectedTotal);
    names.push(...items.map(({ name }) => name));
  }
  const shown = services.filter(({ merchantId }) => merchantId === 'm_shown');
  expect(names).toEqual(shown.map(({ name }) => name).reverse());
});
