import { Injectable } from '@nestjs/common';
import { type Delivery, DELIVERY_FOLD, type DeliveryEvent } from '#libs/contracts';
import { PaymentDirectory } from '#libs/domain/directory';
import { GoodsReader, damageFoundBy } from '#libs/domain/goods';
import {
  belongsTo,
  Clock,
  existing,
  isId,
  notFound,
  type Scope,
  SECOND_MS,
  Unavailable,
} from '#libs/kernel';
import { Leases } from '#libs/ports';
import {
  Journal,
  type Projector,
  type Repository,
  WebhookRaiser,
  Workers,
} from '#libs/runtime/event-sourcing';
import { Settings } from '#libs/runtime/settings';
import { abandonDownload, unsentLease, voidCopy } from '../downloads/download.decider.js';
import { goodsOf } from '../downloads/link-rules.js';
import { isSuspended, resume, suspend } from '../downloads/suspension.decider.js';
import { DELIVERIES, waitingIndex } from './deliveries.projection.js';
import { DeliveryMetrics } from './delivery-metrics.js';
import { DeliveryPresenter } from './delivery.presenter.js';
import { dueAt, expire, revoke, webhookType } from './lifecycle.decider.js';

/** How soon to look again at a delivery whose expiry waits for a download. */
const RECHECK_MS = 5 * SECOND_MS;

export type Decision = (delivery: Delivery, now: number, headHash: string) => DeliveryEvent[];

@Injectable()
export class Deliveries {
  readonly repository: Repository<Delivery, DeliveryEvent>;
  readonly list: Projector<Delivery, DeliveryEvent>;

  constructor(
    journal: Journal,
    workers: Workers,
    metrics: DeliveryMetrics,
    private readonly webhooks: WebhookRaiser,
    private readonly presenter: DeliveryPresenter,
    private readonly payments: PaymentDirectory,
    private readonly goods: GoodsReader,
    private readonly leases: Leases,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(DELIVERY_FOLD, (...appended) =>
      metrics.count(...appended),
    );
    this.list = workers.readModel(DELIVERIES);
    for (const status of ['pending', 'preparing']) {
      metrics.oldestWaiting.add({ status }, async () => {
        const [oldest] = (
          await this.list.page(waitingIndex(status), { offset: 0, limit: 1, ascending: true })
        ).items;
        return oldest ? (clock.now() - Date.parse(oldest.updatedAt)) / SECOND_MS : 0;
      });
    }
    workers.runJobs({
      service: 'delivery',
      queue: DELIVERIES.name,
      concurrency: 64,
      laneConcurrency: 32,
      run: async (id) => {
        const delivery = await this.bringUpToDate(existing(await this.repository.load(id)));
        const due = dueAt(delivery);
        return due && delivery.usage.running.length > 0
          ? Math.max(due, clock.now() + RECHECK_MS)
          : due;
      },
    });
  }

  /** As stored, whoever owns it. */
  async find(id: string): Promise<Delivery | undefined> {
    return isId('del', id) ? this.repository.load(id) : undefined;
  }

  async get(owner: Scope, id: string): Promise<Delivery> {
    const delivery = await this.find(id);
    if (!belongsTo(delivery, owner)) throw notFound('delivery', id);
    return this.bringUpToDate(delivery);
  }

  /** Appends what the stream has yet to record: a refund, dead downloads, a repair, and expiry. */
  async bringUpToDate(stored: Delivery): Promise<Delivery> {
    let delivery = await this.revokeIfRefunded(stored);
    if (delivery.status === 'revoked') return delivery;
    const { id, usage } = delivery;
    for (const { id: downloadId } of usage.running) {
      if (await this.leases.isHeld(downloadId, this.clock.now())) continue;
      delivery = await this.change(id, (d, now) =>
        abandonDownload(d, { downloadId, graceMs: this.settings.resumeGraceMs, now }),
      );
    }
    const lastCopyId = delivery.usage.lastCopy?.downloadId;
    if (lastCopyId && (await this.wasUnsent(lastCopyId))) {
      delivery = await this.change(id, (d, now) => voidCopy(d, lastCopyId, now));
    }
    delivery = await this.suspendOrResume(delivery);
    return expire(delivery, this.clock.now()).length > 0 ? this.change(id, expire) : delivery;
  }

  /** The lease will still be there at a later read, so an outage need not fail this one. */
  private wasUnsent(downloadId: string): Promise<boolean> {
    return this.leases.isHeld(unsentLease(downloadId), this.clock.now()).catch((error: unknown) => {
      if (error instanceof Unavailable) return false;
      throw error;
    });
  }

  /** A cheaper `bringUpToDate` for lists: it applies only a refund or a repair. */
  async refresh(listed: Delivery): Promise<Delivery> {
    return isSuspended(listed) ? this.bringUpToDate(listed) : this.revokeIfRefunded(listed);
  }

  /** Resumes a link whose goods are whole again, and suspends one that would run out while they are not. */
  private async suspendOrResume(delivery: Delivery): Promise<Delivery> {
    const wasSuspended = isSuspended(delivery);
    const runsOut = delivery.status === 'ready' && expire(delivery, this.clock.now()).length > 0;
    // An encrypted payload is never repaired.
    if (delivery.keyDerivation !== undefined || !(wasSuspended || runsOut)) return delivery;
    const isDamaged = Boolean(await damageFoundBy(this.goods.assertAvailable(goodsOf(delivery))));
    if (isDamaged === wasSuspended) return delivery;
    return this.change(delivery.id, isDamaged ? suspend : resume);
  }

  /** The payment's stream has a refund before the bus tells of it. */
  async revokeIfRefunded(delivery: Delivery): Promise<Delivery> {
    const { id, status, paymentId } = delivery;
    if (status === 'revoked') return delivery;
    const refundId = await this.payments.revokingRefundId(paymentId, id);
    return refundId ? this.change(id, (d, now) => revoke(d, 'refunded', now, refundId)) : delivery;
  }

  change(id: string, decide: Decision): Promise<Delivery> {
    return this.repository.update(id, (delivery, headHash) =>
      this.withWebhooks(delivery, decide(delivery, this.clock.now(), headHash)),
    );
  }

  /** The events, with the webhooks that tell of them. */
  withWebhooks(before: Delivery, events: DeliveryEvent[]): DeliveryEvent[] {
    // A shortfall shows only with the receipt, which follows in the same append.
    const present = (delivery: Delivery, { type }: DeliveryEvent): object =>
      this.presenter.present(
        type === 'OrderSettled'
          ? events.reduce((d, event) => DELIVERY_FOLD.evolve(d, event), before)
          : delivery,
      );
    return this.webhooks.announce({ ...DELIVERY_FOLD, webhookType, present }, before, events);
  }
}
