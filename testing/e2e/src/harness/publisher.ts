import { expect } from 'vitest';
import { Api, sha256, type TestGateway, type TestMerchant } from './index.js';
import { heldSourceOf } from './source.js';

/** A merchant whose service delivers a file, of which there can be new editions. */
export class Publisher {
  constructor(
    private readonly gateway: TestGateway,
    readonly merchant: TestMerchant,
    private readonly serviceId = merchant.serviceId,
  ) {}

  /** Uploads the text, unless it has a source, and makes it the service's file. */
  async publish(text: string, goods: { source_url?: string } = {}) {
    const { merchant } = this;
    if (!goods.source_url) await merchant.upload(Buffer.from(text), 'guide.txt');
    const file = { type: 'text/plain', checksum: sha256(text), ttl_seconds: 3600, ...goods };
    const fulfillment = { type: 'signed_url', goods: file };
    await merchant.ok('POST', '/v1/services', { id: this.serviceId, fulfillment });
  }

  /** Resolves once the payment has its delivery. */
  async sell(fields?: object) {
    const payment = await this.merchant.paidPayment({ service_id: this.serviceId, ...fields });
    await expect.poll(() => this.deliveriesOf(payment)).toHaveLength(1);
    return { ...payment, payer: new Api(this.gateway, payment.client_secret) };
  }

  async deliveriesOf({ id }: { id: string }): Promise<any[]> {
    return (await this.merchant.ok('GET', `/v1/payment-intents/${id}/deliveries`)).data;
  }

  async offersTo(payment: { id: string }) {
    return (await this.deliveriesOf(payment)).filter(({ edition_id }) => edition_id);
  }

  offer(fields?: object, headers?: Record<string, string>) {
    const request = { service_id: this.serviceId, ...fields };
    return this.merchant.ok('POST', '/v1/editions', request, headers);
  }

  async ended({ id }: { id: string }) {
    const read = () => this.merchant.ok('GET', `/v1/editions/${id}`);
    await expect.poll(read, { timeout: 60_000 }).toHaveProperty('ended_at');
    return read();
  }

  async mailWith(text: string) {
    const { data } = await this.merchant.ok('GET', '/v1/sandbox/mail?limit=100');
    return data.filter((mail: any) => mail.text.includes(text));
  }
}

/** On a new service with one buyer. */
export async function completedEdition(gateway: TestGateway, merchant: TestMerchant) {
  const { id } = await merchant.ok('POST', '/v1/services', {
    name: 'Almanac',
    accepted_channels: ['alipay'],
    settlement_currency: 'USD',
    endpoint: `${merchant.receiver.url}/webhook`,
  });
  await merchant.ok('PATCH', `/v1/services/${id}/activate`);
  const shop = new Publisher(gateway, merchant, id);
  await shop.publish('The first almanac.');
  const payment = await shop.sell();
  await shop.publish('The second almanac.');
  return {
    shop,
    payment,
    edition: await shop.ended(await shop.offer({ note: 'With the tides.' })),
  };
}

/** After a completed one. It is cancelled while its source is being fetched. */
export async function cancelEdition(gateway: TestGateway, merchant: TestMerchant) {
  const { shop, payment } = await completedEdition(gateway, merchant);
  const third = 'The third almanac.'.repeat(200);
  const source = await heldSourceOf(Buffer.from(third));
  await shop.publish(third, { source_url: source.url });
  const edition = await shop.offer();
  await expect.poll(() => source.requests).toBe(1);
  await merchant.ok('POST', `/v1/editions/${edition.id}/cancel`);
  await shop.ended(edition);
  source.release();
  await expect
    .poll(() => shop.offersTo(payment))
    .toMatchObject([{ status: 'ready' }, { status: 'ready' }]);
}
