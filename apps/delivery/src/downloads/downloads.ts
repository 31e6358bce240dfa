import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { Counter } from 'prom-client';
import { type Delivery, downloadOf, linkExpiresAt } from '#libs/contracts';
import { DamagedGoods, GoodsReader } from '#libs/domain/goods';
import {
  Clock,
  every,
  existing,
  Logger,
  newId,
  Refusal,
  SECOND_MS,
  Unavailable,
} from '#libs/kernel';
import { Leases } from '#libs/ports';
import { Settings } from '#libs/runtime/settings';
import { Metrics } from '#libs/runtime/telemetry';
import { Deliveries } from '../lifecycle/deliveries.js';
import { refusalFor } from '../lifecycle/refusals.js';
import {
  abandonDownload,
  abandonOnDamage,
  type DownloadRequest,
  grantedTo,
  startDownload,
  unsentLease,
} from './download.decider.js';
import { type Claim, GoodsSender } from './goods-sender.js';
import { goodsOf } from './link-rules.js';
import { isSuspended, suspend } from './suspension.decider.js';
import type { Transfer } from './transfer.js';

const OUTCOMES = ['delivered', 'partial', 'dropped', 'error'];
const LEASE_MS = 15 * SECOND_MS;
const RENEW_EVERY_MS = 5 * SECOND_MS;
const CHECK_CLAIM_EVERY_MS = 400;

export interface Served {
  /** The last bytes, which the log now counts as sent. */
  tail: Buffer;
  completedCopy: boolean;
}

/**
 * Single use. A download sends only what it has been granted on the delivery's stream, and the grant
 * that completes the file comes with the receipt. Its lease shows that it is alive, so that the claim
 * of a dead process lapses; a lease lost by mistake costs a retry, never a second copy.
 */
@Injectable()
export class Downloads implements OnApplicationShutdown {
  private readonly running = new Set<Promise<unknown>>();
  private readonly outcomes: Counter<'outcome'>;
  private readonly bytes: Counter;

  constructor(
    private readonly deliveries: Deliveries,
    private readonly sender: GoodsSender,
    private readonly goods: GoodsReader,
    private readonly leases: Leases,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly logger: Logger,
    metrics: Metrics,
  ) {
    this.outcomes = metrics.counter('downloads_total', 'Requests for goods', {
      outcome: [...OUTCOMES, 'refused'],
    });
    this.bytes = metrics.counter(
      'download_bytes_total',
      'Bytes of goods sent, counted as each response ends',
      {},
    );
    metrics
      .gauge('downloads_running', 'Downloads under way in this process')
      .add({}, () => this.running.size);
  }

  /** Takes an outcome of the access log. */
  count(outcome: string, bytesServed: number): void {
    if (outcome === 'inspected') return;
    this.outcomes.inc({ outcome: OUTCOMES.includes(outcome) ? outcome : 'refused' });
    this.bytes.inc(bytesServed);
  }

  /** Refuses for damage that is known already, and then keeps the link open for the repair. */
  async assertAvailable(delivery: Delivery): Promise<void> {
    try {
      await this.goods.assertAvailable(goodsOf(delivery));
    } catch (error) {
      if (error instanceof DamagedGoods) await this.deliveries.change(delivery.id, suspend);
      throw error;
    }
  }

  /** Sends all of the range but its tail. */
  async serve(delivery: Delivery, request: DownloadRequest, transfer: Transfer): Promise<Served> {
    const downloadId = newId('dl');
    const command = { ...request, downloadId, now: this.clock.now() };
    // Most refusals end here, before anything is written.
    startDownload(delivery, command);
    if (isSuspended(delivery)) await this.assertAvailable(delivery);
    await this.tolerate(this.holdLease(downloadId));
    const renewal = every(RENEW_EVERY_MS, async () => {
      await this.tolerate(this.holdLease(downloadId));
    });
    try {
      const started = await this.deliveries.change(delivery.id, (d, now) =>
        startDownload(d, { ...command, now }),
      );
      const progress = {
        grantedTo: grantedTo(started, command),
        checkedTo: command.start,
        completedCopy: false,
        isAsking: false,
      };
      return await this.sendClaimed(started, { ...command, ...progress }, transfer);
    } finally {
      renewal[Symbol.dispose]();
      await this.tolerate(this.leases.release(downloadId, downloadId));
    }
  }

  /** Keeps storage open at shutdown until the work has recorded how it ended. */
  async track(work: Promise<void>): Promise<void> {
    this.running.add(work);
    await work.finally(() => this.running.delete(work));
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.allSettled(this.running);
  }

  private async sendClaimed(delivery: Delivery, claim: Claim, transfer: Transfer): Promise<Served> {
    const { id } = delivery;
    const { downloadId } = claim;
    const watch = every(CHECK_CLAIM_EVERY_MS, async () => {
      const latest = await this.deliveries.find(id).catch(() => undefined);
      const isLost = latest && !downloadOf(latest.usage, downloadId) && !claim.isAsking;
      if (isLost && transfer.hasBegun) transfer.cut();
    });
    try {
      const tail = await this.sender.sendAllButTail(delivery, claim, transfer);
      return { tail, completedCopy: claim.completedCopy };
    } catch (error) {
      throw await this.recordEnd(delivery, claim, transfer, error);
    } finally {
      watch[Symbol.dispose]();
    }
  }

  /** Resolves with the error to answer with. */
  private async recordEnd(
    delivery: Delivery,
    { downloadId, isAsking }: Claim,
    { bytesSent }: Transfer,
    error: unknown,
  ): Promise<unknown> {
    if (isAsking) await this.tolerate(this.noteUnsent(delivery, downloadId));
    // Another append would only keep the buyer waiting. The next read ends a claim that has no lease.
    if (isAsking && error instanceof Unavailable) return error;
    const graceMs = this.settings.resumeGraceMs;
    const abandon = error instanceof DamagedGoods ? abandonOnDamage : abandonDownload;
    const latest = await this.tolerate(
      this.deliveries.change(delivery.id, (d, now) =>
        abandon(d, { downloadId, graceMs, now }, bytesSent),
      ),
    );
    // Goods are purged when their link is closed, which the reader takes for damage.
    const isPurged = error instanceof Refusal && latest?.usage.isClosed;
    return isPurged ? refusalFor(latest, this.clock.now()) : error;
  }

  /**
   * The append that it asked for may be in the log, or may yet get there, with a receipt for bytes
   * that never left. The event store may be out of reach, so the note for all replicas is a lease.
   */
  private noteUnsent({ link }: Delivery, downloadId: string): Promise<boolean> {
    const until = Date.parse(linkExpiresAt(existing(link)));
    const now = this.clock.now();
    return this.leases.hold(
      unsentLease(downloadId),
      downloadId,
      now,
      Math.max(until, now + LEASE_MS),
    );
  }

  private holdLease(downloadId: string): Promise<boolean> {
    const now = this.clock.now();
    return this.leases.hold(downloadId, downloadId, now, now + LEASE_MS);
  }

  private async tolerate<Result>(bookkeeping: Promise<Result>): Promise<Result | undefined> {
    return bookkeeping.catch((error: unknown) => {
      this.logger.warn({ err: error }, "a download's bookkeeping failed; its claim will lapse");
      return undefined;
    });
  }
}
