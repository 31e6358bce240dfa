import { Injectable } from '@nestjs/common';
import type { ByteRange, Delivery } from '#libs/contracts';
import { GoodsReader } from '#libs/domain/goods';
import { Settings } from '#libs/runtime/settings';
import { Deliveries } from '../lifecycle/deliveries.js';
import { Receipts } from '../receipts/receipts.js';
import { advanceDownload, grantedTo, type StartDownload } from './download.decider.js';
import { goodsOf } from './link-rules.js';
import { TAIL_BYTES, uncheckedBytes } from './steps.js';
import type { Transfer } from './transfer.js';

/** A download that is on its delivery's stream. */
export interface Claim extends StartDownload {
  grantedTo: number;
  /** Its range has been read and checked up to here. */
  checkedTo: number;
  completedCopy: boolean;
  /** While it asks for more it learns of its own end, and the watch must not take that for a loss. */
  isAsking: boolean;
}

/** Sends checked bytes as far as they are granted, and asks the delivery's stream for more. */
@Injectable()
export class GoodsSender {
  constructor(
    private readonly deliveries: Deliveries,
    private readonly receipts: Receipts,
    private readonly goods: GoodsReader,
    private readonly settings: Settings,
  ) {}

  /** Resolves with the last bytes, unsent, once the log counts them as sent. */
  async sendAllButTail(delivery: Delivery, claim: Claim, transfer: Transfer): Promise<Buffer> {
    const { start, end } = claim;
    const tailStart = Math.max(start, end - TAIL_BYTES);
    const tail: Buffer[] = [];
    let position = start;
    for await (const chunk of this.goods.read(goodsOf(delivery), { start, end })) {
      claim.checkedTo += chunk.length;
      let rest = chunk;
      while (rest.length > 0 && position < tailStart) {
        if (position === claim.grantedTo) await this.askForMore(delivery, claim, transfer);
        const part = rest.subarray(0, claim.grantedTo - position);
        await transfer.write(part);
        position += part.length;
        rest = rest.subarray(part.length);
      }
      // The reader overwrites its chunk with the next.
      if (rest.length > 0) tail.push(Buffer.from(rest));
    }
    if (claim.checkedTo !== end) throw new Error(`The goods of ${delivery.id} have another size`);
    do await this.askForMore(delivery, claim, transfer);
    while (claim.grantedTo < end);
    transfer.assertConnected();
    return Buffer.concat(tail);
  }

  private async askForMore(delivery: Delivery, claim: Claim, transfer: Transfer): Promise<void> {
    const checked = [{ start: claim.start, end: claim.checkedTo }];
    for (;;) {
      transfer.assertConnected();
      const unchecked = await this.advance(delivery, claim, checked);
      if (unchecked.length === 0) return;
      for (const range of unchecked) await this.check(delivery, range);
      checked.push(...unchecked);
    }
  }

  /** Takes the next step, or else resolves with the bytes that have to be checked before it. */
  private async advance(
    delivery: Delivery,
    claim: Claim,
    checked: ByteRange[],
  ): Promise<ByteRange[]> {
    const { downloadId } = claim;
    const issueReceipt = await this.receipts.issuerFor(delivery);
    const graceMs = this.settings.resumeGraceMs;
    let unchecked: ByteRange[] = [];
    let completesCopy = false;
    claim.isAsking = true;
    const after = await this.deliveries.change(delivery.id, (d, now, headHash) => {
      unchecked = uncheckedBytes(d, downloadId, checked);
      const events =
        unchecked.length > 0
          ? []
          : advanceDownload(d, { downloadId, graceMs, now }, () => issueReceipt(now, headHash));
      completesCopy = events.some(
        ({ type }) => type === 'DeliveryDelivered' || type === 'CopyDelivered',
      );
      return events;
    });
    claim.completedCopy ||= completesCopy;
    claim.grantedTo = grantedTo(after, claim);
    claim.isAsking = claim.grantedTo === claim.end;
    return unchecked;
  }

  private async check(delivery: Delivery, range: ByteRange): Promise<void> {
    const chunks = this.goods.read(goodsOf(delivery), range);
    while (!(await chunks.next()).done);
  }
}
