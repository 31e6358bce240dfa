import { Parser } from 'htmlparser2';
import { Api } from './api.js';
import type { TestGateway } from './gateway.js';

export const HOSTILE = `"><img src=x onerror=alert(1)></title><!--fallback-->$& 'a'`;

/** A merchant with no service yet, in both modes. */
export async function newShop(gateway: TestGateway, name = 'Fern Press') {
  const account = await gateway.admin.ok('POST', '/v1/merchants', { name });
  const [test, live] = [
    new Api(gateway, account.test.api_key),
    new Api(gateway, account.live.api_key),
  ];
  return { account, test, live, id: account.id as string, path: `/shop/${account.id}` };
}

export const costing = (...amounts: number[]) => ({
  pricing: { one_time: amounts.map((amount) => ({ amount, currency: 'USD' })) },
});

export async function listService(merchant: Api, name: string, terms: object = {}) {
  const { id } = await merchant.ok('POST', '/v1/services', {
    name,
    accepted_channels: ['alipay'],
    settlement_currency: 'USD',
    endpoint: 'none',
    ...costing(500),
    ...terms,
  });
  return merchant.ok('PATCH', `/v1/services/${id}/activate`);
}

/** Terms that sell keys from an empty pool. */
export async function soldOutTerms(merchant: Api) {
  const pool = await merchant.ok('POST', '/v1/key-pools', { name: 'Empty' });
  return { fulfillment: { type: 'keys', pool_id: pool.id } };
}

/** A page as a chat app's robot reads it, with no script. */
export async function readPage(url: string, headers: Record<string, string> = {}) {
  const response = await fetch(url, {
    headers: { 'user-agent': 'WhatsApp/2.23.20.0 A', ...headers },
  });
  const source = await response.text();
  const page = {
    title: '',
    text: '',
    meta: {} as Record<string, string>,
    links: [] as string[],
    images: [] as string[],
  };
  let open = '';
  new Parser({
    onopentag(name, { property, name: key = property, content, href, src }) {
      open = name;
      if (name === 'meta' && key) page.meta[key] = content!;
      if (name === 'a') page.links.push(href!);
      if (name === 'img') page.images.push(src!);
    },
    onclosetag: () => (open = ''),
    ontext: (text) => (page[open === 'title' ? 'title' : 'text'] += text),
  }).end(source);
  return { ...page, source, status: response.status, headers: response.headers };
}
