import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { existing, sha256Hex } from '#libs/kernel';
import type { Schemas } from '#libs/sdk/api-types';
import { KIB } from '../plan.js';
import { ADMIN_TOKEN } from './gateway.js';
import { type Request, success, textOf } from './http.js';
import { type Delivery, Receiver, type Subject } from './receiver.js';
import { mapConcurrently } from './waiting.js';
import type { Exchange } from './wrk.js';

export const GOODS = randomBytes(64 * KIB);
export const CHECKSUM = sha256Hex(GOODS);
const PAYMENTS_AT_ONCE = 32;

type Identified = { id: string };

/** A merchant in test mode, with a service and an endpoint. */
export class Shop implements AsyncDisposable {
  serviceId = '';

  private constructor(
    /** Changes when the gateway is started again. */
    public url: string,
    readonly apiKey: string,
    readonly receiver: Receiver,
  ) {}

  /** With a 64 KiB upload, for which the merchant creates each delivery. */
  static async open(url: string): Promise<Shop> {
    const shop = await Shop.withService(url, {}, 'id');
    await shop.post('/v1/goods', GOODS);
    return shop;
  }

  static async withService(url: string, terms: object, subject: Subject): Promise<Shop> {
    const created = await success(`${url}/v1/merchants`, {
      method: 'POST',
      token: ADMIN_TOKEN,
      body: { name: 'Benchmark shop' },
    });
    const { test } = JSON.parse(textOf(created)) as {
      test: Record<'api_key' | 'webhook_secret', string>;
    };
    const shop = new Shop(url, test.api_key, await Receiver.start(subject));
    shop.receiver.secret = test.webhook_secret;
    const { id } = await shop.post('/v1/services', {
      name: 'Reports',
      accepted_channels: ['alipay'],
      settlement_currency: 'USD',
      endpoint: shop.receiver.url,
      ...terms,
    });
    await shop.call(`/v1/services/${id}/activate`, { method: 'PATCH' });
    shop.serviceId = id;
    return shop;
  }

  async call<Reply>(path: string, request?: Request): Promise<Reply> {
    const reply = await success(this.url + path, { token: this.apiKey, ...request });
    return JSON.parse(textOf(reply)) as Reply;
  }

  post(path: string, body?: Request['body']): Promise<Identified> {
    return this.call(path, { method: 'POST', body });
  }

  /** How many rows a list has in all. */
  async count(path: string): Promise<number> {
    return (await this.call<{ pagination: Schemas['PaginationView'] }>(path)).pagination.total;
  }

  /** A read of a ready delivery, which costs the most to show since it has a link. */
  async deliveryRead(): Promise<Exchange> {
    const { id } = await this.readyDelivery(await this.paidPayment());
    const [url, token] = [`${this.url}/v1/deliveries/${id}`, this.apiKey];
    return { url, token, expected: textOf(await success(url, { token })) };
  }

  async openPayment(fields?: object): Promise<string> {
    const amount = { value: 699, currency: 'CNY' };
    const request = { service_id: this.serviceId, amount, channel: 'alipay', ...fields };
    return (await this.post('/v1/payment-intents', request)).id;
  }

  async paidPayment(fields?: object): Promise<string> {
    const id = await this.openPayment(fields);
    await this.post(`/v1/sandbox/payment-intents/${id}/pay`);
    return id;
  }

  paidPayments(count: number): Promise<string[]> {
    return mapConcurrently(Array.from({ length: count }), PAYMENTS_AT_ONCE, () =>
      this.paidPayment(),
    );
  }

  deliveryRequest(paymentId: string, goods?: object, fields?: object): object {
    return {
      payment_intent_id: paymentId,
      type: 'signed_url',
      goods: { type: 'application/pdf', checksum: CHECKSUM, ttl_seconds: 3600, ...goods },
      ...fields,
    };
  }

  /** Creates a delivery, and resolves with it as its `delivery.ready` webhook shows it. */
  async readyDelivery(...request: Parameters<Shop['deliveryRequest']>): Promise<Delivery> {
    const { id } = await this.post('/v1/deliveries', this.deliveryRequest(...request));
    return this.receiver.next('delivery.ready', id);
  }

  async fulfil(paymentId: string): Promise<void> {
    await this.collect(await this.readyDelivery(paymentId));
  }

  /** Downloads the goods, checks them, and waits for the webhook with the receipt. */
  async collect(ready: Delivery): Promise<void> {
    const { chunks } = await success(linkOf(ready));
    assert.ok(equalsGoods(chunks), `The download of ${ready.id} is not the goods`);
    const { receipt } = await this.receiver.next(
      'delivery.delivered',
      ready[this.receiver.subject],
    );
    assert.ok(receipt, `${ready.id} has no receipt`);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.receiver[Symbol.asyncDispose]();
  }
}

function equalsGoods(chunks: Buffer[]): boolean {
  let end = 0;
  const isNext = (chunk: Buffer): boolean =>
    chunk.equals(GOODS.subarray(end, (end += chunk.length)));
  return chunks.every(isNext) && end === GOODS.length;
}

export function linkOf({ access }: Delivery): string {
  return existing(access?.url);
}
