import { Injectable } from '@nestjs/common';
import { type Delivery, DELIVERY_FOLD, type DeliveryEvent, type Download } from '#libs/contracts';
import { type BuyerKey, BuyerKeys } from '#libs/domain/buyers';
import { PaymentDirectory } from '#libs/domain/directory';
import { GoodsReader, damageFoundBy } from '#libs/domain/goods';
import {
  belongsTo,
  Clock,
  existing,
  ifUnavailable,
  isId,
  notFound,
  type Scope,
  SECOND_MS,
} from '#libs/kernel';
import { Leases } from '#libs/ports';
import {
  Journal,
  type ReadModel,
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
import { dueAt, expire, REFUNDED, revoke, webhookType } from './lifecycle.decider.js';

/** How soon to look again at a delivery whose expiry waits for a download. */
const RECHECK_MS = 5 * SECOND_MS;

export type Decision = (delivery: Delivery, now: number, headHash: string) => DeliveryEvent[];

@Injectable()
export class Deliveries {
  readonly repository: Repository<Delivery, DeliveryEvent>;
  readonly list: ReadModel<Delivery, DeliveryEvent>;

  constructor(
    journal: Journal,
    workers: Workers,
    metrics: DeliveryMetrics,
    private readonly webhooks: WebhookRaiser,
    private readonly presenter: DeliveryPresenter,
    private readonly payments: PaymentDirectory,
    private readonly buyers: BuyerKeys,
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
        const delivery = await this.onTimer(id);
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
    for (const download of usage.running) {
      if (await this.isAlive(download)) continue;
      const downloadId = download.id;
      delivery = await this.change(id, (d, now) =>
        abandonDownload(d, { downloadId, graceMs: this.settings.resumeGraceMs, now }),
      );
    }
    const unsentId = await this.unsentCopyOf(delivery);
    if (unsentId) delivery = await this.change(id, (d, now) => voidCopy(d, unsentId, now));
    delivery = await this.suspendOrResume(delivery);
    return expire(delivery, this.clock.now()).length > 0 ? this.change(id, expire) : delivery;
  }

  /**
   * Closing a delivery that has its receipt gives nothing away and tells nobody. So it needs no look
   * at the payment, and the append's expected revision stands in for reading the stream.
   */
  private async onTimer(id: string): Promise<Delivery> {
    const known = existing(await this.repository.loadAtLeast(id, 0));
    const closes =
      known.receipt && !isSuspended(known) && expire(known, this.clock.now()).length > 0;
    if (closes && !(await this.unsentCopyOf(known))) {
      const after = await this.change(id, (d, now) => (d === known ? expire(d, now) : []));
      if (after.usage.isClosed) return after;
    }
    return this.bringUpToDate(existing(await this.repository.load(id)));
  }

  private async isAlive({ id, aliveUntil }: Download): Promise<boolean> {
    const now = this.clock.now();
    if (aliveUntil && now < Date.parse(aliveUntil)) return !(await this.wasUnsent(id));
    return this.leases.isHeld(id, now);
  }

  /** The download that completed the last copy, if it never sent its last bytes. */
  private async unsentCopyOf({ usage }: Delivery): Promise<string | undefined> {
    const id = usage.lastCopy?.downloadId;
    return id && (await this.wasUnsent(id)) ? id : undefined;
  }

  /** The lease will still be there at a later read, so an outage need not fail this one. */
  private wasUnsent(downloadId: string): Promise<boolean> {
    return this.leases
      .isHeld(unsentLease(downloadId), this.clock.now())
      .catch(ifUnavailable(false));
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
    const { id, status } = delivery;
    if (status === 'revoked') return delivery;
    const refundId = await this.payments.revokingRefundId(delivery);
    return refundId ? this.change(id, (d, now) => revoke(d, REFUNDED, now, refundId)) : delivery;
  }

  async change(id: string, decide: Decision): Promise<Delivery> {
    const key = await this.buyers.of(existing(await this.repository.loadAtLeast(id, 0)));
    return this.repository.update(id, (delivery, headHash) =>
      this.withWebhooks(key, delivery, decide(delivery, this.clock.now(), headHash)),
    );
  }

  /** The events, with the webhooks that tell of them. */
  withWebhooks(key: BuyerKey, before: Delivery, events: DeliveryEvent[]): DeliveryEvent[] {
    // A shortfall shows only with the receipt, which follows in the same append.
    const present = (delivery: Delivery, { type }: DeliveryEvent): object =>
      this.presenter.presentWith(
        key,
        type === 'OrderSettled'
          ? events.reduce((d, event) => DELIVERY_FOLD.evolve(d, event), before)
          : delivery,
      );
    const announcer = { ...DELIVERY_FOLD, webhookType, present, sealer: key };
    return this.webhooks.announce(announcer, before, events);
  }
}
