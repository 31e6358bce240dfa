import { randomBytes } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { linkStatus } from '#libs/sdk';
import { useGateway } from './harness/index.js';
import { licenceSeller } from './harness/licence-seller.js';

const BROWSER = { accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8' };
const JAVA = { accept: 'text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2' };

const gateway = useGateway();

async function open(url: string, headers: Record<string, string> = BROWSER) {
  const response = await fetch(url, { headers });
  const type = response.headers.get('content-type')?.split(';')[0];
  return `${response.status} ${type} ${await response.text()}`;
}

const statusUrl = ({ access }: any) => access.page_url.replace('/page?', '/status?');

describe("a delivery's page", () => {
  it('says without scripts, in their language, why the goods cannot be had', async () => {
    const merchant = await gateway.merchant();
    const { id, access, payment_intent_id } = await merchant.readyDelivery(undefined, {
      goods: { filename: '<b>&.pdf' },
    });
    const { page_url } = access;
    expect(await open(page_url)).toMatch(/^200 text\/html [^]*&lt;b&gt;&amp;\.pdf/);
    expect(await open(page_url, { 'accept-language': 'fr, th-TH;q=0.9, en;q=0.8' })).toContain(
      'ดาวน์โหลด',
    );
    const altered = await open(`${page_url}0`);
    expect(altered).toMatch(/^403 text\/html [^]*altered/);
    expect(altered).not.toContain(payment_intent_id);
    await merchant.ok('POST', `/v1/deliveries/${id}/revoke`);
    expect(await open(page_url, { 'accept-language': 'zh-CN' })).toMatch(
      new RegExp(`^410 text/html [^]*撤回[^]*Test shop[^]*${payment_intent_id}`),
    );
    const { data } = await merchant.ok('GET', `/v1/deliveries/${id}/access-logs`);
    expect(data.map(({ outcome }: any) => outcome).sort()).toEqual([
      'delivery_revoked',
      'invalid_link',
      'page_viewed',
      'page_viewed',
    ]);
  });

  it("opens its own delivery, and nothing else of the payment's or the merchant's", async () => {
    const merchant = await gateway.merchant();
    const { id: payment_intent_id, client_secret } = await merchant.paidPayment();
    const fields = { payment_intent_id, metadata: { note: 'for the seller' } };
    const mine = await merchant.readyDelivery(randomBytes(10), fields);
    const other = await merchant.readyDelivery(randomBytes(10), fields);
    expect(await linkStatus(mine.access.page_url)).toMatchObject({
      merchant_name: 'Test shop',
      service_name: 'Reports',
      expires_at: mine.access.expires_at,
      delivery: { id: mine.id, download: { available: true, started: 0 } },
    });
    const shown = (await open(mine.access.page_url)) + (await open(statusUrl(mine), {}));
    for (const secret of [client_secret, other.id, 'for the seller'])
      expect(shown).not.toContain(secret);
    expect(await open(statusUrl(mine).replace(mine.id, other.id), {})).toMatch(
      /^403 .*invalid_link/,
    );
    expect((await fetch(mine.access.page_url)).headers.get('referrer-policy')).toBe('no-referrer');
    expect(gateway.log()).not.toContain(new URL(mine.access.url).searchParams.get('sig'));
  });

  it('shows licence keys to no preview, and to nobody after a refund', async () => {
    const { merchant, order } = await licenceSeller(gateway, () => [200, 'KEY-1']);
    const delivery = await order();
    const { id, payment_intent_id } = delivery;
    expect(await open(statusUrl(delivery), {})).toContain('KEY-1');
    for (const url of [delivery.access.page_url, statusUrl(delivery)]) {
      expect(await open(url, { 'user-agent': 'Slackbot' })).toMatch(/^403 (?![^]*KEY-1)/);
    }
    await merchant.ok('POST', '/v1/refunds', { payment_intent_id });
    await merchant.waitForStatus(id, 'revoked');
    expect(await open(statusUrl(delivery), {})).toMatch(/^200 (?!.*KEY-1).*"revoked"/);
  });
});

describe('the seller', () => {
  it('is named, with their contact, to a browser without scripts', async () => {
    const merchant = await gateway.merchant();
    const { serviceId } = merchant;
    const { access } = await merchant.readyDelivery();
    await merchant.setSupport({ email: 'a&b@shop.example', phone: '+66 2 123 4567' });
    await merchant.ok('PATCH', `/v1/services/${serviceId}/pause`);
    await merchant.ok('DELETE', `/v1/services/${serviceId}`);
    const pages = ['pay', 'purchases/find'].map((path) => `${gateway.url}/${path}/${serviceId}`);
    for (const url of [...pages, access.page_url]) {
      const page = await open(url);
      expect(page).toMatch(/Sold by Test shop[^]*mailto:a%26b@shop.example[^]*tel:\+6621234567/);
      expect(page).toContain(`href="/purchases/find/${serviceId}"`);
    }
    const altered = await open(`${access.page_url}0`);
    expect(altered).toContain('href="/purchases/find"');
    expect(altered).not.toContain('Test shop');
  });
});

describe('an error', () => {
  it.each([
    ['/pay/', 404],
    ['/chekout/pi_1', 404],
    ['/pay/%zz', 400],
    ['/v1/access/del_1?token=cut', 403],
  ])('at %s is a page for a browser, and JSON for a program', async (path, status) => {
    const url = gateway.url + path;
    expect(await open(url)).toMatch(new RegExp(`^${status} text/html [^]*<h1>\\w`));
    for (const headers of [{}, JAVA]) {
      expect(await open(url, headers)).toMatch(`${status} application/json {"error":{"code"`);
    }
  });

  it("names the seller and the payment on a dead link's page", async () => {
    const merchant = await gateway.merchant();
    const { id, access, payment_intent_id } = await merchant.readyDelivery();
    await merchant.ok('POST', `/v1/deliveries/${id}/revoke`);
    expect(await open(access.url)).toMatch(
      new RegExp(`^410 text/html [^]*withdrawn[^]*Test shop[^]*${payment_intent_id}`),
    );
    expect(await open(access.url, {})).toMatch(/^410 application\/json .*delivery_revoked/);
  });

  it('stays JSON in the rest of the API', async () => {
    expect(await open(`${gateway.url}/v1/deliveries`)).toMatch(/^401 application\/json/);
  });
});
