import { Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';
import { type EventIn, type Fulfillment, goodsId } from '#libs/contracts';
import { Clock, type LogFields, Logger, type Scope } from '#libs/kernel';
import { Journal, type Repository, WebhookRaiser } from '#libs/runtime/event-sourcing';
import { Metrics } from '#libs/runtime/telemetry';
import type { Problem } from './damage.js';
import {
  evolveGoods,
  type GoodsEvent,
  type GoodsRef,
  type GoodsState,
  noteDamage,
} from './goods.state.js';
import { withWebhooks } from './goods.webhooks.js';
import { evolvePayload, losePayload, type PayloadState } from './payload.state.js';

/**
 * What is stored, read from crypto-worker's streams. Whichever service finds damage appends it to
 * them itself, so that sales stop at once, however far the bus is behind.
 */
@Injectable()
export class GoodsDirectory {
  private readonly goods: Repository<GoodsState, GoodsEvent>;
  private readonly payloads: Repository<PayloadState, EventIn<'preparation'>>;
  private readonly found: Counter<'kind'>;

  constructor(
    journal: Journal,
    private readonly webhooks: WebhookRaiser,
    private readonly clock: Clock,
    private readonly logger: Logger,
    metrics: Metrics,
  ) {
    this.goods = journal.repository({ category: 'goods', evolve: evolveGoods });
    this.payloads = journal.repository({ category: 'preparation', evolve: evolvePayload });
    this.found = metrics.counter('goods_damage_total', 'Stored files found damaged or missing', {
      kind: ['goods', 'payload'],
    });
  }

  find(ref: GoodsRef): Promise<GoodsState | undefined> {
    return this.goods.load(goodsId(ref, ref.checksum));
  }

  findPayload(deliveryId: string): Promise<PayloadState | undefined> {
    return this.payloads.load(deliveryId);
  }

  /** Why a new sale could not be delivered. Only an upload can stop one: a source is fetched anew. */
  async obstacleTo(
    owner: Scope,
    fulfillment: Fulfillment | undefined,
  ): Promise<'damaged' | 'deleted' | undefined> {
    if (!fulfillment || !isOfUpload(fulfillment)) return undefined;
    const goods = await this.find({ ...owner, checksum: fulfillment.checksum });
    if (!goods?.upload) return 'deleted';
    return goods.damage && 'damaged';
  }

  async reportDamage(ref: GoodsRef, blobKey: string, problem: Problem): Promise<void> {
    let events: GoodsEvent[] = [];
    await this.goods.execute(goodsId(ref, ref.checksum), (goods) => {
      events = noteDamage(goods, blobKey, problem, this.clock.now());
      return withWebhooks(this.webhooks, ref, goods, events);
    });
    const fields = { merchant_id: ref.merchantId, checksum: ref.checksum, blob: blobKey, problem };
    if (events.length > 0) this.tellOperator('goods', fields);
  }

  async reportLostPayload(deliveryId: string, blobKey: string, problem: Problem): Promise<void> {
    let events: unknown[] = [];
    await this.payloads.execute(
      deliveryId,
      (payload) => (events = losePayload(payload, deliveryId, problem, this.clock.now())),
    );
    const fields = { delivery_id: deliveryId, blob: blobKey, problem };
    if (events.length > 0) this.tellOperator('payload', fields);
  }

  private tellOperator(kind: 'goods' | 'payload', fields: LogFields): void {
    this.found.inc({ kind });
    this.logger.error(fields, 'a stored file is damaged');
  }
}

/** Takes a service's or a payment's fulfilment, or a delivery's first event. */
export function isOfUpload({
  checksum,
  sealedSourceUrl,
  sealedCallbackUrl,
}: Pick<Fulfillment, 'checksum' | 'sealedSourceUrl' | 'sealedCallbackUrl'>): boolean {
  return checksum !== '' && !sealedSourceUrl && !sealedCallbackUrl;
}
