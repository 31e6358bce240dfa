import { request } from 'undici';
import { existing } from '#libs/kernel';
import { decryptEnvelope, verifyReceipt, verifyReceiptJws } from '#libs/protocol';
import { type Delivery, ItPay, type Payment } from '#libs/sdk';
import { digestOf } from '../digest.js';
import type { GoodsFile } from './goods-file.js';
import { check } from './output.js';
import type { MerchantServer } from './merchant-server.js';

interface Merchant {
  api: ItPay;
  serviceId: string;
  receiptSecret: string;
}

export async function setUpMerchant(
  url: string,
  adminToken: string,
  server: MerchantServer,
  file: GoodsFile,
): Promise<Merchant> {
  const { admin } = new ItPay({ url, apiKey: adminToken });
  const { id, test } = await admin.createMerchant({ name: 'Demo shop' });
  const api = new ItPay({ url, apiKey: test.api_key });
  server.webhookSecret = test.webhook_secret;

  const draft = await api.services.save({
    name: 'Demo goods',
    accepted_channels: ['alipay'],
    settlement_currency: 'USD',
    endpoint: `${server.url}/webhook`,
  });
  const service = await api.services.activate(draft.id);
  check(service.status === 'active', `Merchant ${id} has an active service`);

  const upload = await api.goods.upload({ path: file.path }, { filename: file.name });
  check(upload.checksum === file.checksum, 'The gateway has the file, with the same SHA-256');
  return { api, serviceId: service.id, receiptSecret: test.receipt_secret };
}

/** One payment and its delivery, step by step. */
export class Sale {
  private delivery: Delivery | undefined;

  private constructor(
    private readonly merchant: Merchant,
    private readonly server: MerchantServer,
    private readonly file: GoodsFile,
    private readonly paymentId: string,
  ) {}

  static async pay(merchant: Merchant, server: MerchantServer, file: GoodsFile): Promise<Sale> {
    const { id } = await merchant.api.payments.create({
      service_id: merchant.serviceId,
      amount: { value: 699, currency: 'CNY' },
      channel: 'alipay',
    });
    await merchant.api.sandbox.pay(id);
    const paid = (await server.waitFor('payment_intent.succeeded', id)) as Payment;
    check(paid.status === 'succeeded', `The buyer paid ${id}: 6.99 CNY, in the sandbox`);
    return new Sale(merchant, server, file, id);
  }

  async deliver(how: {
    type: 'signed_url' | 'encrypted_payload';
    publicKey?: string;
    sourceUrl?: string;
  }): Promise<void> {
    const { id } = await this.merchant.api.deliveries.create({
      payment_intent_id: this.paymentId,
      type: how.type,
      goods: {
        type: 'application/octet-stream',
        checksum: this.file.checksum,
        ttl_seconds: 3600,
        source_url: how.sourceUrl,
      },
      encryption: how.publicKey
        ? { algorithm: 'xchacha20-poly1305', public_key: how.publicKey }
        : undefined,
    });
    this.delivery = (await this.server.waitFor('delivery.ready', id)) as Delivery;
    const { status, access } = this.delivery;
    check(status === 'ready', `Delivery ${id} is ready until ${existing(access).expires_at}`);
  }

  async download(privateKey?: string): Promise<void> {
    const { id: deliveryId, access, encryption } = existing(this.delivery);
    const { statusCode, body } = await request(existing(access).url);
    check(statusCode === 200, `The link answered ${statusCode}`);
    const ephemeralPublicKey = encryption?.ephemeral_public_key ?? '';
    const { size, checksum } = await digestOf(
      privateKey ? decryptEnvelope({ privateKey, ephemeralPublicKey, deliveryId }, body) : body,
    );
    check(
      checksum === this.file.checksum,
      `The ${size.toLocaleString('en')} ${privateKey ? 'decrypted' : 'downloaded'} bytes are the file's`,
    );
  }

  async checkReceipt(): Promise<void> {
    const { id } = existing(this.delivery);
    const delivered = (await this.server.waitFor('delivery.delivered', id)) as Delivery;
    const receipt = existing(delivered.receipt);
    const { checksum } = this.file;
    const facts = { deliveryId: id, checksum, deliveredAt: receipt.delivered_at };
    check(
      verifyReceipt(facts, this.merchant.receiptSecret, receipt.signature),
      "The receipt's HMAC verifies with the merchant's secret",
    );
    const jwks = await this.merchant.api.receiptKeys();
    const claims = verifyReceiptJws(receipt.jws, jwks.keys);
    check(
      claims.deliveryId === id && claims.checksum === checksum,
      "The receipt's JWS verifies with the published key",
    );
  }

  async revoke(): Promise<void> {
    const { id } = existing(this.delivery);
    await this.merchant.api.deliveries.revoke(id, { reason: 'order_cancelled' });
    const { status } = (await this.server.waitFor('delivery.revoked', id)) as Delivery;
    check(status === 'revoked', 'The merchant revoked it');
  }

  async expectGone(attempt: string, code: string): Promise<void> {
    const { statusCode, body } = await request(existing(this.delivery?.access).url);
    const reply = statusCode === 200 ? {} : ((await body.json()) as { error?: { code: string } });
    const got = `${statusCode} ${reply.error?.code ?? 'and the goods'}`;
    check(got === `410 ${code}`, `${attempt} gets ${got}`);
  }
}
