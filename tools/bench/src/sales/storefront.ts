import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { success, textOf } from '../rig/http.js';
import type { Delivery } from '../rig/receiver.js';
import { CHECKSUM, GOODS, Shop } from '../rig/shop.js';
import { mapConcurrently, until } from '../rig/waiting.js';
import type { Pool } from './pool.js';

export type Product = 'an upload' | 'fetched goods' | 'keys from stock' | 'keys from a pool';

/** Batching decides the round trips, so every figure is for this many buyers in step. */
export const WAVE = 20;
const BUYERS_AT_FULL_SPEED = 128;
const ITEM = { product_id: 1, variant_id: 1 };
const UNITS = 1_000_000;
const KEY = 'AAAA-BBBB-CCCC';

interface Payment {
  id: string;
  client_secret: string;
}

/** Also gives the shop what the product needs. */
async function fulfillmentOf(
  product: Product,
  shop: Shop,
  origin: string,
): Promise<object | undefined> {
  const goods = { type: 'application/pdf', checksum: CHECKSUM, ttl_seconds: 3600 };
  switch (product) {
    case 'an upload':
      await shop.post('/v1/goods', GOODS);
      return { goods };
    case 'fetched goods':
      return { goods: { ...goods, source_url: `${origin}/report.pdf` } };
    case 'keys from stock':
      await shop.call('/v1/stock', { method: 'PUT', body: { ...ITEM, quantity: UNITS } });
      return {
        type: 'dynamic',
        goods: { type: 'licence', ttl_seconds: 3600 },
        callback_url: `${origin}/keys`,
        items: [{ ...ITEM, name: 'Licence', quantity: 1 }],
      };
    case 'keys from a pool':
      return undefined;
  }
}

/** A shop that sells one product through its payment link, and the buyers who come to it. */
export class Storefront implements AsyncDisposable {
  sold = 0;
  private pool?: Pool;

  private constructor(
    readonly shop: Shop,
    private readonly product: Product,
    /** The merchant's own, with the file and the key handler. */
    private readonly source: Server,
  ) {}

  static async open(url: string, product: Product): Promise<Storefront> {
    const pricing = { one_time: [{ amount: 699, currency: 'CNY' }] };
    const shop = await Shop.withService(url, { pricing }, 'payment_intent_id');
    const source = createServer((request, response) => {
      request.resume();
      response.end(request.method === 'POST' ? KEY : GOODS);
    });
    await once(source.listen(0, '127.0.0.1'), 'listening');
    const { port } = source.address() as AddressInfo;
    const fulfillment = await fulfillmentOf(product, shop, `http://127.0.0.1:${port}`);
    await shop.post('/v1/services', { id: shop.serviceId, fulfillment });
    return new Storefront(shop, product, source);
  }

  async sellFrom(pool: Pool): Promise<void> {
    const fulfillment = { type: 'keys', pool_id: pool.id };
    await this.shop.post('/v1/services', { id: this.shop.serviceId, fulfillment });
    this.pool = pool;
  }

  /** Whole sales. The buyers of a wave take each step together. */
  async sell(sales: number): Promise<void> {
    for (let left = sales; left > 0; left -= WAVE) {
      const buyers = Array.from({ length: Math.min(left, WAVE) });
      const payments = await Promise.all(buyers.map(() => this.order()));
      const deliveries = await Promise.all(payments.map((payment) => this.pay(payment)));
      await Promise.all(deliveries.map((ready) => this.collect(ready)));
    }
    await this.untilAnnounced();
  }

  /** Whole sales as fast as they go, which is the quickest way to a history. */
  async sellAtFullSpeed(sales: number): Promise<void> {
    await mapConcurrently(Array.from({ length: sales }), BUYERS_AT_FULL_SPEED, async () => {
      await this.collect(await this.pay(await this.order()));
    });
    await this.untilAnnounced();
  }

  async order(): Promise<Payment> {
    const { url, serviceId } = this.shop;
    const reply = await success(`${url}/v1/payment-links/${serviceId}/payments`, {
      method: 'POST',
      idempotencyKey: randomUUID(),
      body: { price_index: 0, channel: 'alipay' },
    });
    return JSON.parse(textOf(reply)) as Payment;
  }

  /** Resolves with the delivery as the webhook that brings the goods shows it. */
  async pay({ id, client_secret: token }: Payment): Promise<Delivery> {
    const url = `${this.shop.url}/v1/payment-intents/${id}/checkout/pay`;
    await success(url, { method: 'POST', token });
    return this.shop.receiver.next(this.isKeys ? 'delivery.delivered' : 'delivery.ready', id);
  }

  async collect(ready: Delivery): Promise<void> {
    const keys = ready.items?.[0]?.deliverables;
    if (this.pool) this.pool.noteSale(keys);
    else if (this.isKeys) assert.deepEqual(keys, [KEY]);
    else await this.shop.collect(ready);
    this.sold++;
  }

  async untilAnnounced(): Promise<void> {
    const due = (this.isKeys ? 2 : 3) * this.sold;
    const { receiver } = this.shop;
    await until('every webhook has come', () => receiver.ofSales >= due);
    receiver.assertSound();
    assert.equal(receiver.ofSales, due);
  }

  /** Rejects unless the merchant's lists show every sale once. Unconfirmed, it ends as `expired`. */
  async assertListed(status: 'delivered' | 'expired'): Promise<void> {
    const lists = ['/v1/payment-intents?status=succeeded', `/v1/deliveries?status=${status}`];
    const totals = await Promise.all(lists.map((path) => this.shop.count(path)));
    assert.deepEqual(totals, [this.sold, this.sold]);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.source.closeAllConnections();
    await this.source[Symbol.asyncDispose]();
    await this.shop[Symbol.asyncDispose]();
  }

  private get isKeys(): boolean {
    return this.product.startsWith('keys');
  }
}
