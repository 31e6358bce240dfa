import { Injectable } from '@nestjs/common';
import type { ByteRange, Delivery } from '#libs/contracts';
import { GoodsDirectory, GoodsReader } from '#libs/domain/goods';
import { existing } from '#libs/kernel';
import { Settings } from '#libs/runtime/settings';
import { Deliveries } from '../lifecycle/deliveries.js';
import { Receipts } from '../receipts/receipts.js';
import {
  advanceDownload,
  grantedTo,
  needsReceipt,
  type StartDownload,
} from './download.decider.js';
import { TAIL_BYTES, uncheckedBytes } from './grants.js';
import { goodsOf } from './link-rules.js';
import { assertNotTakenDown } from './takedown.js';
import type { Transfer } from './transfer.js';

/** A download whose start is in the log, with its progress in this process. */
export interface ActiveDownload extends StartDownload {
  /** As of this download's last append. */
  delivery: Delivery;
  grantedTo: number;
  /** Its range has been read and checked up to here. */
  checkedTo: number;
  completedCopy: boolean;
  /** Its own last grant ends it in the log, which must not be mistaken for a revocation. */
  isAwaitingGrant: boolean;
}

/** Sends checked bytes as far as they are granted, and asks the delivery's stream for more. */
@Injectable()
export class GoodsSender {
  constructor(
    private readonly deliveries: Deliveries,
    private readonly receipts: Receipts,
    private readonly goods: GoodsReader,
    private readonly directory: GoodsDirectory,
    private readonly settings: Settings,
  ) {}

  /** Resolves with the last bytes, unsent, once the log counts them as sent. */
  async sendAllButTail(
    delivery: Delivery,
    download: ActiveDownload,
    transfer: Transfer,
  ): Promise<Buffer> {
    const { start, end } = download;
    const tailStart = Math.max(start, end - TAIL_BYTES);
    const tail: Buffer[] = [];
    let position = start;
    for await (const chunk of this.goods.read(goodsOf(delivery), { start, end })) {
      download.checkedTo += chunk.length;
      let rest = chunk;
      while (rest.length > 0 && position < tailStart) {
        if (position === download.grantedTo) await this.requestGrant(delivery, download, transfer);
        const part = rest.subarray(0, download.grantedTo - position);
        await transfer.write(part);
        position += part.length;
        rest = rest.subarray(part.length);
      }
      // The reader overwrites its chunk with the next.
      if (rest.length > 0) tail.push(Buffer.from(rest));
    }
    if (download.checkedTo !== end)
      throw new Error(`The goods of ${delivery.id} have another size`);
    do await this.requestGrant(delivery, download, transfer);
    while (download.grantedTo < end);
    transfer.assertConnected();
    return Buffer.concat(tail);
  }

  private async requestGrant(
    delivery: Delivery,
    download: ActiveDownload,
    transfer: Transfer,
  ): Promise<void> {
    await assertNotTakenDown(this.directory, delivery);
    const checked = [{ start: download.start, end: download.checkedTo }];
    for (;;) {
      transfer.assertConnected();
      const unchecked = await this.advance(delivery, download, checked);
      if (!unchecked) return;
      for (const range of unchecked) await this.check(delivery, range);
      checked.push(...unchecked);
    }
  }

  /** Appends the next grant. If it cannot yet, it resolves with any bytes that have to be checked first. */
  private async advance(
    delivery: Delivery,
    download: ActiveDownload,
    checked: ByteRange[],
  ): Promise<ByteRange[] | undefined> {
    const { downloadId } = download;
    const issueReceipt = needsReceipt(download.delivery, downloadId)
      ? await this.receipts.issuerFor(delivery)
      : undefined;
    const graceMs = this.settings.resumeGraceMs;
    let unchecked: ByteRange[] | undefined;
    let completesCopy = false;
    download.isAwaitingGrant = true;
    const after = await this.deliveries.change(delivery.id, (d, now, headHash) => {
      const toCheck = uncheckedBytes(d, downloadId, checked);
      // A parallel download may have left the receipt to this one since its last grant.
      const mustWait = toCheck.length > 0 || (!issueReceipt && needsReceipt(d, downloadId));
      unchecked = mustWait ? toCheck : undefined;
      const events = mustWait
        ? []
        : advanceDownload(d, { downloadId, graceMs, now }, () =>
            existing(issueReceipt)(now, headHash),
          );
      completesCopy = events.some(
        ({ type }) => type === 'DeliveryDelivered' || type === 'CopyDelivered',
      );
      return events;
    });
    download.delivery = after;
    download.completedCopy ||= completesCopy;
    download.grantedTo = grantedTo(after, download);
    download.isAwaitingGrant = download.grantedTo === download.end;
    return unchecked;
  }

  private async check(delivery: Delivery, range: ByteRange): Promise<void> {
    const chunks = this.goods.read(goodsOf(delivery), range);
    while (!(await chunks.next()).done);
  }
}
