import { randomBytes } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { sha256, type TestMerchant } from '../../harness/index.js';
import { Recipient } from '../../harness/recipient.js';
import { sourceOf } from '../../harness/source.js';
import type { DownloadRecord, SaleRecord } from './history.js';
import type { SeededRandom } from './seeded-random.js';

const RETRY_AFTER_MS = 150;
const PATIENCE_MS = 180_000;
const FATES = ['downloaded', 'downloaded', 'revoked early', 'revoked while downloading'] as const;

/** Careful clients: they repeat what got a 503 or no answer, and write down all that they see. */
export class Load {
  readonly sales: SaleRecord[] = [];
  readonly surprises: string[] = [];
  repeats = 0;
  private readonly recipient = new Recipient();
  private readonly products: { file: Buffer; url?: string }[] = [];

  constructor(
    private readonly gateway: { url: string },
    private readonly merchant: TestMerchant,
  ) {}

  async stock() {
    for (const size of [100, 50_000, 400_000]) {
      const [uploaded, hosted] = [randomBytes(size), randomBytes(size)];
      await this.merchant.upload(uploaded);
      this.products.push({ file: uploaded }, { file: hosted, url: (await sourceOf(hosted)).url });
    }
  }

  async sell(key: string, random: SeededRandom) {
    const { file, url } = random.pick(this.products);
    const [fate, isEncrypted, revokeAfterMs] = [
      random.pick(FATES),
      random.below(2) === 0,
      random.below(60),
    ];
    const payment = await this.api('POST', '/v1/payment-intents', {
      ...this.merchant.paymentRequest(),
      idempotency_key: key,
    });
    await this.api('POST', `/v1/sandbox/payment-intents/${payment.id}/pay`);
    const checksum = sha256(file);
    const { id } = await this.api('POST', '/v1/deliveries', {
      payment_intent_id: payment.id,
      type: 'signed_url',
      goods: { type: 'application/zip', checksum, ttl_seconds: 86_400, source_url: url },
      ...(isEncrypted && this.recipient.fields()),
      idempotency_key: key,
    });
    const sale: SaleRecord = {
      paymentId: payment.id,
      deliveryId: id,
      checksum,
      sawReady: false,
      downloads: [],
    };
    this.sales.push(sale);

    const revoke = async () => {
      await this.api('POST', `/v1/deliveries/${id}/revoke`);
      sale.revokedAt = performance.now();
    };
    if (fate === 'revoked early') return revoke();
    const ready = await this.until(`${id} to be ready`, async () => {
      const delivery = await this.api('GET', `/v1/deliveries/${id}`);
      return delivery.access || delivery.failure ? delivery : undefined;
    });
    if (ready.failure) return;
    sale.sawReady = true;
    const buyer = () =>
      this.until(`the link of ${id} to be gone`, () => this.download(sale, ready));
    const revoker = async () => {
      await setTimeout(revokeAfterMs);
      await revoke();
      await buyer();
    };
    await Promise.all([buyer(), buyer(), fate === 'downloaded' ? buyer() : revoker()]);
  }

  /** Resolves with the body of the success, or with null for a 404. */
  async api(method: string, path: string, body?: object): Promise<any> {
    const { reply } = await this.until(`${method} ${path}`, async () => {
      const answer = await fetch(this.gateway.url + path, {
        method,
        headers: {
          authorization: `Bearer ${this.merchant.token}`,
          'content-type': 'application/json',
        },
        body: JSON.stringify(body),
      })
        .then(async (response) => ({ status: response.status, reply: await response.json() }))
        .catch(() => undefined);
      if (answer && answer.status < 300) return answer;
      if (answer?.status === 404) return { reply: null };
      if (answer && answer.status !== 503)
        this.surprises.push(`${method} ${path} ${JSON.stringify(answer)}`);
      this.repeats++;
      return undefined;
    });
    return reply;
  }

  /** Resolves true once a retry would change nothing. */
  private async download(sale: SaleRecord, delivery: any) {
    const record: DownloadRecord = { begunAt: performance.now(), wasServed: false };
    const response = await fetch(delivery.access.url).catch(() => undefined);
    const bytes = await response?.arrayBuffer().then(Buffer.from, () => undefined);
    if (response?.status === 200) {
      record.wasServed = true;
      record.wholeFile =
        bytes && sha256(delivery.encryption ? this.recipient.decrypt(bytes, delivery) : bytes);
      sale.downloads.push(record);
    } else if (response && ![409, 410, 503].includes(response.status)) {
      this.surprises.push(`download of ${delivery.id} ${response.status} ${bytes}`);
    }
    const isHopeless = sale.downloads.filter(({ wholeFile }) => wholeFile).length > 1;
    return response?.status === 410 || isHopeless || undefined;
  }

  private async until<Result>(what: string, attempt: () => Promise<Result | undefined>) {
    const giveUpAt = performance.now() + PATIENCE_MS;
    while (performance.now() < giveUpAt) {
      const result = await attempt();
      if (result !== undefined) return result;
      await setTimeout(RETRY_AFTER_MS);
    }
    throw new Error(`Gave up on ${what}. ${this.surprises.at(-1) ?? ''}`);
  }
}
