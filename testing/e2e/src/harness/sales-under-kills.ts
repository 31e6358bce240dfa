import { randomBytes } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import * as fc from 'fast-check';
import { expect, inject } from 'vitest';
import { download, outcome } from './api.js';
import { IS_LONG } from './long-run.js';
import type { TestGateway } from './gateway.js';
import { sha256, type TestMerchant } from './merchant.js';
import { sourceOf } from './source.js';
import { StreamRecipient } from './stream-recipient.js';

/** A cluster restarts slowly, and has the fault test as well. */
const ON_CLUSTER = IS_LONG ? ([32, 2] as const) : ([24, 1] as const);
const [SALES, KILLS] = inject('sharedServers') ? ON_CLUSTER : [72, 4];
const SIDE_BY_SIDE = 8;
const PRODUCTS = 5;
/** Several restarts and lapsing leases may fall within one wait. */
const PATIENCE = { timeout: 240_000, interval: 100 };

const plans = fc.record({
  product: fc.nat(PRODUCTS - 1),
  isUpload: fc.boolean(),
  isEncrypted: fc.boolean(),
  fate: fc.constantFrom('downloaded', 'downloaded', 'left', 'revoked early', 'revoked when ready'),
});

type Plan = typeof plans extends fc.Arbitrary<infer Value> ? Value : never;

export interface Sale extends Plan {
  key: string;
  file: Buffer;
  /** The requests, and the replies that acknowledged them. */
  paymentRequest: object;
  deliveryRequest: object;
  payment: any;
  delivery: any;
  wholeFiles: number;
  /** A download that a kill broke off may have spent the link. */
  brokenDownloads: number;
}

/** Sells as a careful client would, repeating whatever a kill left unanswered. */
export class SalesUnderKills {
  readonly sales: Sale[] = [];
  /** How many steps had to be repeated. */
  repeats = 0;
  private readonly recipient = new StreamRecipient();
  private kills = 0;
  private running = Promise.resolve();

  constructor(
    private readonly gateway: TestGateway,
    private readonly merchant: TestMerchant,
    private readonly restart: () => Promise<void>,
  ) {}

  /** The seed fixes the sales and about where the kills fall; the scheduler does the rest. */
  async run(seed: number) {
    const products = await Promise.all(
      Array.from({ length: PRODUCTS }, async (_, at) => {
        const file = randomBytes(1000 * 5 ** at);
        return { file, url: (await sourceOf(file)).url };
      }),
    );
    const stretch = Math.floor((SALES - SIDE_BY_SIDE) / KILLS);
    const moments = fc.record({ sale: fc.nat(stretch - 1), delayMs: fc.nat(30) });
    const draw = <Value>(from: fc.Arbitrary<Value>, numRuns: number) =>
      fc.sample(fc.noBias(from), { seed, numRuns });
    const kills = new Map(
      (await draw(moments, KILLS)).map(({ sale, delayMs }, at) => [
        SIDE_BY_SIDE + at * stretch + sale,
        delayMs,
      ]),
    );
    const queue = (await draw(plans, SALES)).entries();
    const work = async () => {
      for (const [at, plan] of queue) {
        const delayMs = kills.get(at);
        const selling = this.sell(`sale-${at}`, plan, products[plan.product]!);
        await Promise.all([selling, delayMs !== undefined && this.killAfter(delayMs)]);
      }
    };
    await Promise.all(Array.from({ length: SIDE_BY_SIDE }, work));
  }

  /** Follows the link until it is gone, checking and counting each whole file that it gives. */
  async exhaustLink(sale: Sale) {
    const delivery = await this.prepared(sale);
    const giveUpAt = Date.now() + PATIENCE.timeout;
    while (sale.wholeFiles < 2 && Date.now() < giveUpAt) {
      const reply = await this.step(async () => {
        try {
          const answer = await download(this.gateway.relocate(delivery.access.url));
          // In a cluster the gateway may outlive the service that it asked, by a moment.
          expect(answer.status, answer.body?.error.message).not.toBe(503);
          return answer;
        } catch (error) {
          sale.brokenDownloads++;
          throw error;
        }
      });
      if (reply.status === 410) return outcome(reply);
      if (reply.status === 200) {
        const opened = sale.isEncrypted && (await this.recipient.open(delivery, [reply.bytes]));
        expect(opened ? opened.checksum : sha256(reply.bytes)).toBe(sha256(sale.file));
        sale.wholeFiles++;
      } else {
        expect(outcome(reply)).toBe('409 download_in_progress');
        await setTimeout(PATIENCE.interval);
      }
    }
    throw new Error(`The link of ${sale.key} is still not gone, after ${sale.wholeFiles} files`);
  }

  private async sell(key: string, plan: Plan, { file, url }: { file: Buffer; url: string }) {
    const { merchant } = this;
    const post = (path: string, body?: object, headers?: Record<string, string>) =>
      this.step(() => merchant.ok('POST', path, body, headers));
    const keyed = { 'idempotency-key': key };

    if (plan.isUpload) await this.step(() => merchant.upload(file));
    const paymentRequest = merchant.paymentRequest({ metadata: { key } });
    const payment = await post('/v1/payment-intents', paymentRequest, keyed);
    await post(`/v1/sandbox/payment-intents/${payment.id}/pay`);
    const source_url = plan.isUpload ? undefined : url;
    const deliveryRequest = {
      payment_intent_id: payment.id,
      type: 'signed_url',
      goods: { type: 'application/zip', checksum: sha256(file), ttl_seconds: 3600, source_url },
      ...(plan.isEncrypted && this.recipient.fields()),
    };
    const delivery = await post('/v1/deliveries', deliveryRequest, keyed);
    const acknowledged = { paymentRequest, payment, deliveryRequest, delivery };
    const sale = { ...plan, ...acknowledged, key, file, wholeFiles: 0, brokenDownloads: 0 };
    this.sales.push(sale);

    if (plan.fate === 'downloaded') await Promise.all([1, 2].map(() => this.exhaustLink(sale)));
    if (plan.fate === 'revoked when ready') await this.prepared(sale);
    if (plan.fate.startsWith('revoked')) await post(`/v1/deliveries/${delivery.id}/revoke`);
  }

  private async prepared({ delivery: { id } }: Sale) {
    let delivery: any;
    await expect
      .poll(async () => (delivery = await this.step(() => this.merchant.delivery(id))), PATIENCE)
      .toHaveProperty('access');
    return delivery;
  }

  /** Only a kill excuses a failure. Nothing is sent while the gateway is down and its port free. */
  private async step<Result>(request: () => Promise<Result>): Promise<Result> {
    for (;;) {
      const { kills } = this;
      await this.running;
      if (this.kills !== kills) continue;
      try {
        return await request();
      } catch (error) {
        if (this.kills === kills) throw error;
        this.repeats++;
      }
    }
  }

  private async killAfter(delayMs: number) {
    await setTimeout(delayMs);
    this.kills++;
    this.running = this.running.then(this.restart);
    await this.running;
  }
}
