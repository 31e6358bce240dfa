import { Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';
import {
  type DamageKind,
  type EncryptedPayload,
  type Goods,
  GOODS_FOLD,
  type GoodsEvent,
  goodsId,
  type GoodsOrigin,
  type GoodsRef,
  isOfUpload,
  keepIfReusable,
  type Preparation,
  PREPARATION_FOLD,
  type PreparationEvent,
  type PreparedGoods,
  reusableCopy,
  sealedAs,
} from '#libs/contracts';
import { Clock, hmacSha256, type LogFields, Logger, type Scope } from '#libs/kernel';
import { Journal, type Repository, WebhookRaiser } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { Metrics } from '#libs/runtime/telemetry';
import { markDamaged, markPayloadLost } from './damage.decider.js';
import { withWebhooks } from './goods.webhooks.js';

/**
 * What is stored, read from crypto-worker's streams. Whichever service finds damage appends it to
 * them itself, so that sales stop at once, however far the bus is behind. So does a sale that needs
 * a fetched copy for longer.
 */
@Injectable()
export class GoodsDirectory {
  private readonly goods: Repository<Goods, GoodsEvent>;
  private readonly preparations: Repository<Preparation, PreparationEvent>;
  private readonly found: Counter<'kind'>;

  constructor(
    journal: Journal,
    private readonly webhooks: WebhookRaiser,
    private readonly keyring: Keyring,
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

  /** The stored copy, if that URL has served it. It is then kept for a link of that lifetime. */
  async reuse(
    ref: GoodsRef,
    sealedSourceUrl: string,
    ttlSeconds: number,
  ): Promise<PreparedGoods | undefined> {
    const digest = this.digestOf(this.keyring.open(sealedSourceUrl, sealedAs('source-url', ref)));
    const goods = await this.goods.execute(goodsId(ref, ref.checksum), (before) =>
      keepIfReusable(before, digest, ttlSeconds, this.clock.now()),
    );
    return reusableCopy(goods, digest);
  }

  /** Stands for a source's URL in the log. */
  digestOf(url: string): string {
    return hmacSha256(this.keyring.derive('url-digest'), url).toString('hex');
  }

  async findPayload(deliveryId: string): Promise<EncryptedPayload | undefined> {
    return (await this.preparations.load(deliveryId))?.payload;
  }

  /** Why a new sale could not be delivered. Only an upload can stop one: a source is fetched anew. */
  async unavailableReason(
    owner: Scope,
    fulfillment: GoodsOrigin,
  ): Promise<'damaged' | 'deleted' | undefined> {
    if (!isOfUpload(fulfillment)) return undefined;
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
