import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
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
import { Clock, hmacSha256, type LogFields, Logger, type Scope, SECOND_MS } from '#libs/kernel';
import { Journal, type Repository, WebhookRaiser } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { Metrics } from '#libs/runtime/telemetry';
import { markDamaged, markPayloadLost } from './damage.decider.js';
import { withWebhooks } from './goods.webhooks.js';

/** How long a process trusts that a file is not taken down. A takedown answers only after this. */
export const TAKEDOWN_LAG_MS = SECOND_MS;

/**
 * What is stored, read from crypto-worker's streams. Whichever service finds damage appends it to
 * them itself, so that sales stop at once, however far the bus is behind. So does a sale that needs
 * a fetched copy for longer.
 */
@Injectable()
export class GoodsDirectory {
  private readonly goods: Repository<Goods, GoodsEvent>;
  private readonly preparations: Repository<Preparation, PreparationEvent>;
  /** When each file was last seen not to be taken down. */
  private readonly clearedAt = new LRUCache<string, number>({ max: 10_000 });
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

  async find(ref: GoodsRef): Promise<Goods | undefined> {
    const id = goodsId(ref, ref.checksum);
    const askedAt = performance.now();
    const goods = await this.goods.load(id);
    // From before the read, so that a slow one cannot outlast the takedown's wait.
    if (!goods?.takedown) this.clearedAt.set(id, askedAt);
    return goods;
  }

  /** A file that sells often costs one read a second, and not one for each sale and download. */
  async isTakenDown(ref: GoodsRef): Promise<boolean> {
    const clearedAt = this.clearedAt.get(goodsId(ref, ref.checksum)) ?? -Infinity;
    if (performance.now() - clearedAt < TAKEDOWN_LAG_MS) return false;
    return (await this.find(ref))?.takedown !== undefined;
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

  /** Why a new sale could not be delivered. A source is fetched anew, so only a takedown stops that. */
  async unavailableReason(
    owner: Scope,
    fulfillment: GoodsOrigin,
  ): Promise<'damaged' | 'deleted' | 'taken_down' | undefined> {
    const ref = { ...owner, checksum: fulfillment.checksum };
    if (fulfillment.sealedSourceUrl)
      return (await this.isTakenDown(ref)) ? 'taken_down' : undefined;
    if (!isOfUpload(fulfillment)) return undefined;
    const goods = await this.find(ref);
    if (goods?.takedown) return 'taken_down';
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
