import { expect } from 'vitest';
import { bearer } from './api.js';
import type { TestMerchant } from './merchant.js';

export const numberedKeys = (count: number, prefix = 'KEY') =>
  Array.from({ length: count }, (_, n) => `${prefix}-${n}`);

/** The options that make each line a key, whatever it holds. */
export const LINES = '?separator=none&header=false&verbatim=true';

/** A pool, and the steps of selling from it. */
export class TestPool {
  private constructor(
    readonly merchant: TestMerchant,
    readonly id: string,
  ) {}

  static async create(merchant: TestMerchant, keys: string[] = [], fields: object = {}) {
    const { id } = await merchant.ok('POST', '/v1/key-pools', { name: 'Game keys', ...fields });
    const pool = new TestPool(merchant, id);
    if (keys.length > 0) await pool.add(keys);
    return pool;
  }

  get path() {
    return `/v1/key-pools/${this.id}`;
  }

  read() {
    return this.merchant.ok('GET', this.path);
  }

  add(keys: string[] | Uint8Array, query = LINES) {
    const file = Array.isArray(keys) ? keys.join('\n') : keys;
    return this.merchant.ok('POST', `${this.path}/keys${query}`, file, {
      'content-type': 'text/plain',
    });
  }

  call(action: 'find' | 'void' | 'replace', key: string) {
    return this.merchant.call('POST', `${this.path}/keys/${action}`, { key });
  }

  export(gateway: { url: string }, query = '', token = this.merchant.token!) {
    return fetch(`${gateway.url}${this.path}/export${query}`, { headers: bearer(token) });
  }

  /** Makes the merchant's service sell from the pool. */
  async offer(block: object = {}) {
    await this.merchant.ok('POST', '/v1/services', {
      id: this.merchant.serviceId,
      pricing: { one_time: [{ amount: 699, currency: 'CNY' }] },
      fulfillment: { type: 'keys', pool_id: this.id, ...block },
    });
    return this;
  }

  /** The payment's latest delivery, once it has that status, with its keys. */
  async deliveryOf(payment: { id: string }, status = 'delivered') {
    const latest = async () => {
      const { data } = await this.merchant.ok(
        'GET',
        `/v1/payment-intents/${payment.id}/deliveries`,
      );
      return data.find(({ reissued_as }: any) => !reissued_as);
    };
    await expect.poll(latest).toMatchObject({ status });
    const delivery = await this.merchant.delivery((await latest()).id);
    return { ...delivery, keys: delivery.items.flatMap(({ deliverables }: any) => deliverables) };
  }

  async sell(fields?: object) {
    return this.deliveryOf(await this.merchant.paidPayment(fields));
  }
}
