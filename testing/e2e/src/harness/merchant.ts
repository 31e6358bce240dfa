import { createHash, randomBytes } from 'node:crypto';
import { expect } from 'vitest';
import { Api } from './api.js';
import type { Receiver } from './receiver.js';

export function sha256(bytes: Uint8Array | string) {
  return createHash('sha256').update(bytes).digest('hex');
}

/** One merchant in one mode, with the steps of a sale. */
export class TestMerchant extends Api {
  serviceId = '';

  private constructor(
    gateway: { url: string },
    /** The whole reply to creating the merchant. */
    readonly account: any,
    readonly secrets: { api_key: string; webhook_secret: string; receipt_secret: string },
    readonly receiver: Receiver,
  ) {
    super(gateway, secrets.api_key);
  }

  static async open(
    gateway: { url: string },
    account: any,
    mode: 'test' | 'live',
    receiver: Receiver,
  ) {
    const merchant = new TestMerchant(gateway, account, account[mode], receiver);
    const { id } = await merchant.ok('POST', '/v1/services', {
      name: 'Reports',
      accepted_channels: ['alipay', 'wechat'],
      settlement_currency: 'USD',
      endpoint: `${receiver.url}/webhook`,
    });
    await merchant.ok('PATCH', `/v1/services/${id}/activate`);
    merchant.serviceId = id;
    return merchant;
  }

  /** Adds the monthly plan `starter` to the service. */
  offerPlan() {
    const plan = {
      plan_id: 'starter',
      name: 'Starter',
      amount: 999,
      currency: 'USD',
      interval: 'monthly',
    };
    const terms = { payment_methods: { subscription: true }, pricing: { subscription: [plan] } };
    return this.ok('POST', '/v1/services', { id: this.serviceId, ...terms });
  }

  /** With the live key, whichever mode this is. */
  setSupport(contact: { email?: string; url?: string; phone?: string }) {
    const authorization = `Bearer ${this.account.live.api_key}`;
    return this.ok('PUT', '/v1/merchant/support', contact, { authorization });
  }

  paymentRequest(fields: object = {}) {
    const amount = { value: 699, currency: 'CNY' };
    return { service_id: this.serviceId, amount, channel: 'alipay', ...fields };
  }

  createPayment(fields?: object) {
    return this.ok('POST', '/v1/payment-intents', this.paymentRequest(fields));
  }

  async paidPayment(fields?: object) {
    const { id } = await this.createPayment(fields);
    return this.ok('POST', `/v1/sandbox/payment-intents/${id}/pay`);
  }

  upload(bytes: Uint8Array, filename?: string) {
    const query = filename ? `?filename=${encodeURIComponent(filename)}` : '';
    return this.ok('POST', `/v1/goods${query}`, bytes, {
      'content-type': 'application/octet-stream',
    });
  }

  /** A valid body for a new payment's delivery. The bytes are uploaded unless they have another source. */
  async deliveryRequest(bytes: Uint8Array = randomBytes(100), { goods, ...fields }: any = {}) {
    if (!goods?.source_url && fields.type !== 'callback') await this.upload(bytes);
    return {
      payment_intent_id: fields.payment_intent_id ?? (await this.paidPayment()).id,
      type: 'signed_url',
      goods: { type: 'application/pdf', checksum: sha256(bytes), ttl_seconds: 3600, ...goods },
      ...fields,
    };
  }

  async createDelivery(bytes?: Uint8Array, fields?: object) {
    return this.ok('POST', '/v1/deliveries', await this.deliveryRequest(bytes, fields));
  }

  async readyDelivery(bytes?: Uint8Array, fields?: object) {
    return this.waitForStatus((await this.createDelivery(bytes, fields)).id, 'ready');
  }

  delivery(id: string) {
    return this.ok('GET', `/v1/deliveries/${id}`);
  }

  async waitForStatus(id: string, status: string, timeout?: number) {
    let delivery: any;
    await expect
      .poll(async () => (delivery = await this.delivery(id)), timeout ? { timeout } : {})
      .toMatchObject({ status });
    return delivery;
  }
}
