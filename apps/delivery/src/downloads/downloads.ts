import type { Readable } from 'node:stream';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { Counter } from 'prom-client';
import { BlobStore, FileContent, recycleChunk, type SendFromFile } from '#libs/blobs';
import { Clock, every, existing, Logger, newId, SECOND_MS } from '#libs/kernel';
import { Metrics } from '#libs/metrics';
import { Settings } from '#libs/settings';
import { Leases } from '#libs/views';
import { Deliveries } from '../lifecycle/deliveries.js';
import type { Delivery } from '../lifecycle/delivery.state.js';
import { refusalFor } from '../lifecycle/refusals.js';
import { Receipts } from '../receipts/receipts.js';
import { lengthOf } from './coverage.js';
import {
  abandonDownload,
  advanceDownload,
  type DownloadRequest,
  grantedTo,
  type StartDownload,
  startDownload,
  TAIL_BYTES,
  unsentLease,
} from './download.decider.js';
import { sizeOf } from './link-rules.js';
import { canSendFile } from './sendfile.js';
import type { Transfer } from './transfer.js';
import { downloadOf } from './usage.state.js';

const OUTCOMES = ['delivered', 'partial', 'dropped', 'error'];
const LEASE_MS = 15 * SECOND_MS;
const RENEW_EVERY_MS = 5 * SECOND_MS;
/** Less is quicker to read in one piece. */
const LEAST_BY_KERNEL_BYTES = 1024 * 1024;
const CHECK_CLAIM_EVERY_MS = 400;

export interface Served {
  /** The last bytes, which the log now counts as sent. */
  tail: Buffer;
  completedCopy: boolean;
}

/** A download that is on its delivery's stream. */
interface Claim extends StartDownload {
  grantedTo: number;
  completedCopy: boolean;
  /** While it asks for more it learns of its own end, and the watch must not take that for a loss. */
  isAsking: boolean;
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
    private readonly receipts: Receipts,
    private readonly blobs: BlobStore,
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

  /** Sends all of the range but its tail. */
  async serve(delivery: Delivery, request: DownloadRequest, transfer: Transfer): Promise<Served> {
    const downloadId = newId('dl');
    const command = { ...request, downloadId, now: this.clock.now() };
    // Most refusals end here, before anything is written.
    startDownload(delivery, command);
    await this.tolerate(this.holdLease(downloadId));
    const renewal = every(RENEW_EVERY_MS, () => this.tolerate(this.holdLease(downloadId)));
    try {
      const started = await this.deliveries.change(delivery.id, (d, now) =>
        startDownload(d, { ...command, now }),
      );
      const progress = {
        grantedTo: grantedTo(started, command),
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
      const tail = await this.sendAllButTail(delivery, claim, transfer);
      do await this.askForMore(delivery, claim, transfer);
      while (claim.grantedTo < claim.end);
      transfer.assertConnected();
      return { tail, completedCopy: claim.completedCopy };
    } catch (error) {
      if (claim.isAsking) await this.tolerate(this.noteUnsent(delivery, downloadId));
      const graceMs = this.settings.resumeGraceMs;
      await this.tolerate(
        this.deliveries.change(id, (d, now) =>
          abandonDownload(d, { downloadId, graceMs, now }, transfer.bytesSent),
        ),
      );
      throw error;
    } finally {
      watch[Symbol.dispose]();
    }
  }

  private async sendAllButTail(
    delivery: Delivery,
    claim: Claim,
    transfer: Transfer,
  ): Promise<Buffer> {
    const { start, end } = claim;
    const tailStart = Math.max(start, end - TAIL_BYTES);
    const tail: Buffer[] = [];
    let position = start;
    const sendGranted: SendFromFile = async (fd, at) => {
      const granted = Math.min(claim.grantedTo, tailStart) - at;
      const sent = granted > 0 ? await transfer.writeFromFile(fd, at, granted) : 0;
      position += sent;
      return sent;
    };
    const isByKernel = end - start >= LEAST_BY_KERNEL_BYTES && (await canSendFile());
    const content = await this.open(delivery, claim);
    const chunks =
      isByKernel && content instanceof FileContent ? content.chunksAround(sendGranted) : content;
    for await (const chunk of chunks) {
      let rest = chunk as Buffer;
      while (rest.length > 0 && position < tailStart) {
        if (position === claim.grantedTo) await this.askForMore(delivery, claim, transfer);
        const part = rest.subarray(0, claim.grantedTo - position);
        await transfer.write(part);
        position += part.length;
        rest = rest.subarray(part.length);
      }
      position += rest.length;
      if (position > end) break;
      if (rest.length > 0) tail.push(isByKernel ? Buffer.from(rest) : rest);
      else recycleChunk(rest);
    }
    if (position !== end) throw new Error(`The stored goods of ${delivery.id} have another size`);
    return Buffer.concat(tail);
  }

  private async askForMore(delivery: Delivery, claim: Claim, transfer: Transfer): Promise<void> {
    const { downloadId } = claim;
    const issueReceipt = await this.receipts.issuerFor(delivery);
    const graceMs = this.settings.resumeGraceMs;
    transfer.assertConnected();
    claim.isAsking = true;
    let completesCopy = false;
    const after = await this.deliveries.change(delivery.id, (d, now, headHash) => {
      const events = advanceDownload(d, { downloadId, graceMs, now }, () =>
        issueReceipt(now, headHash),
      );
      completesCopy = events.some(
        ({ type }) => type === 'DeliveryDelivered' || type === 'CopyDelivered',
      );
      return events;
    });
    claim.completedCopy ||= completesCopy;
    claim.grantedTo = grantedTo(after, claim);
    claim.isAsking = claim.grantedTo === claim.end;
  }

  private async open(delivery: Delivery, { start, end, downloadId }: Claim): Promise<Readable> {
    const range = lengthOf({ start, end }) < sizeOf(delivery) ? { start, end } : undefined;
    const content = await this.blobs.get(existing(delivery.link).goods.blobKey, range);
    if (content) return content;
    const latest = existing(await this.deliveries.find(delivery.id));
    if (!downloadOf(latest.usage, downloadId)) throw refusalFor(latest, this.clock.now());
    throw new Error(`The goods of ${delivery.id} are missing from storage`);
  }

  /**
   * The append that it asked for may be in the log, or may yet get there, with a receipt for bytes
   * that never left. The event store may be out of reach, so the note for all replicas is a lease.
   */
  private noteUnsent({ link }: Delivery, downloadId: string): Promise<boolean> {
    const until = Date.parse(existing(link).expiresAt);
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

  private async tolerate(bookkeeping: Promise<unknown>): Promise<void> {
    await bookkeeping.catch((error: unknown) => {
      this.logger.warn({ err: error }, "a download's bookkeeping failed; its claim will lapse");
    });
  }
}
