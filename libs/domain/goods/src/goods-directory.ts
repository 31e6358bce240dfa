import { Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';
import {
  type DamageKind,
  type EncryptedPayload,
  type Fulfillment,
  type Goods,
  GOODS_FOLD,
  type GoodsEvent,
  goodsId,
  type GoodsRef,
  isOfUpload,
  type Preparation,
  PREPARATION_FOLD,
  type PreparationEvent,
} from '#libs/contracts';
import { Clock, type LogFields, Logger, type Scope } from '#libs/kernel';
import { Journal, type Repository, WebhookRaiser } from '#libs/runtime/event-sourcing';
import { Metrics } from '#libs/runtime/telemetry';
import { markDamaged, markPayloadLost } from './damage.decider.js';
import { withWebhooks } from './goods.webhooks.js';

/**
 * What is stored, read from crypto-worker's streams. Whichever service finds damage appends it to
 * them itself, so that sales stop at once, however far the bus is behind.
 */
@Injectable()
export class GoodsDirectory {
  private readonly goods: Repository<Goods, GoodsEvent>;
  private readonly preparations: Repository<Preparation, PreparationEvent>;
  private readonly found: Counter<'kind'>;

  constructor(
    journal: Journal,
    private readonly webhooks: WebhookRaiser,
    private readonly clock: Clock,
    private readonly logger: Logger,
    metrics: Metrics,
  ) {
    this.goods = journal.repository(GOODS_FOLD);
    this.preparations = journal.repository(PREPARATION_FOLD);
    this.found = metrics.counter('goods_damage_total', 'Stored files found damaged or missing', {
      kind: ['goods', 'payload'],
    });
  }

  find(ref: GoodsRef): Promise<Goods | undefined> {
    return this.goods.load(goodsId(ref, ref.checksum));
  }

  async findPayload(deliveryId: string): Promise<EncryptedPayload | undefined> {
    return (await this.preparations.load(deliveryId))?.payload;
  }

  /** Why a new sale could not be delivered. Only an upload can stop one: a source is fetched anew. */
  async unavailableReason(
    owner: Scope,
    fulfillment: Fulfillment | undefined,
  ): Promise<'damaged' | 'deleted' | undefined> {
    if (!fulfillment || !isOfUpload(fulfillment)) return undefined;
    const goods = await this.find({ ...owner, checksum: fulfillment.checksum });
    if (!goods?.upload) return 'deleted';
    return goods.damage && 'damaged';
  }

  async reportDamage(ref: GoodsRef, blobKey: string, problem: DamageKind): Promise<void> {
    let events: GoodsEvent[] = [];
    await this.goods.execute(goodsId(ref, ref.checksum), (goods) => {
      events = markDamaged(goods, blobKey, problem, this.clock.now());
      return withWebhooks(this.webhooks, ref, goods, events);
    });
    const fields = { merchant_id: ref.merchantId, checksum: ref.checksum, blob: blobKey, problem };
    if (events.length > 0) this.logDamage('goods', fields);
  }

  async reportLostPayload(deliveryId: string, blobKey: string, problem: DamageKind): Promise<void> {
    let events: unknown[] = [];
    await this.preparations.execute(
      deliveryId,
      (preparation) => (events = markPayloadLost(preparation, problem, this.clock.now())),
    );
    const fields = { delivery_id: deliveryId, blob: blobKey, problem };
    if (events.length > 0) this.logDamage('payload', fields);
  }

  private logDamage(kind: 'goods' | 'payload', fields: LogFields): void {
    this.found.inc({ kind });
    this.logger.error(fields, 'a stored file is damaged');
  }
}
