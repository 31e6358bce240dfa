import type { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { sealedAs } from '#libs/contracts';
import { BuyerKeys } from '#libs/domain/buyers';
import { PaymentDirectory } from '#libs/domain/directory';
import { belongsTo, Clock, existing, type Scope } from '#libs/kernel';
import { BlobStore } from '#libs/ports';
import { Journal, type Repository } from '#libs/runtime/event-sourcing';
import {
  type Attachment,
  type ConfirmationEvent,
  forgetAttachments,
  type Report,
  REPORTS_FOLD,
} from './confirmation.decider.js';
import type { AttachmentView, ConfirmationView, Particulars } from './confirmation.dto.js';

export type OwnedPayment = Scope & { paymentIntentId: string };

const ERASED: Particulars = { reason: 'none', details: 'Erased.', shipping_address: {} };

/** What merchants have reported of their own deliveries, read from each payment's stream. */
@Injectable()
export class Confirmations {
  readonly repository: Repository<Report[], ConfirmationEvent>;

  constructor(
    journal: Journal,
    private readonly blobs: BlobStore,
    private readonly payments: PaymentDirectory,
    private readonly buyers: BuyerKeys,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(REPORTS_FOLD);
  }

  /** Oldest first. Of an erased buyer's, only the statuses and times are left. */
  async ofPayment(payment: OwnedPayment): Promise<ConfirmationView[]> {
    const reports = await this.reportsOf(payment);
    if (reports.length === 0) return [];
    const latest = existing(await this.payments.find(payment.paymentIntentId));
    const key = await this.buyers.of(latest);
    const open = (sealed: string): string | undefined =>
      latest.erasedAt ? undefined : key.open(sealed, sealedAs('confirmation', payment));
    return reports.map((report) => present(report, open));
  }

  async findAttachment(payment: OwnedPayment, id: string): Promise<AttachmentView | undefined> {
    const shown = (await this.ofPayment(payment)).flatMap(({ attachments }) => attachments);
    return shown.find((attachment) => attachment.id === id);
  }

  /** The caller reads it to the end or destroys it. */
  async openAttachment(payment: OwnedPayment, id: string): Promise<Readable | undefined> {
    const attachment = (await this.attachmentsOf(payment)).find((one) => one.attachmentId === id);
    return attachment && this.blobs.get(attachment.blobKey);
  }

  async deleteAttachments(payment: OwnedPayment): Promise<void> {
    const blobKeys = (await this.attachmentsOf(payment)).map(({ blobKey }) => blobKey);
    if (blobKeys.length === 0) return;
    for (const blobKey of blobKeys) await this.blobs.delete(blobKey);
    await this.repository.execute(payment.paymentIntentId, (reports) =>
      forgetAttachments(reports, blobKeys, this.clock.now()),
    );
  }

  private async reportsOf(payment: OwnedPayment): Promise<Report[]> {
    const reports = (await this.repository.load(payment.paymentIntentId)) ?? [];
    return reports.filter((report) => belongsTo(report, payment));
  }

  private async attachmentsOf(payment: OwnedPayment): Promise<Attachment[]> {
    return (await this.reportsOf(payment)).flatMap((report) => report.attachments);
  }
}

function present(report: Report, open: (sealed: string) => string | undefined): ConfirmationView {
  const particulars = open(report.sealedParticulars);
  return {
    id: report.confirmationId,
    payment_intent_id: report.paymentIntentId,
    type: report.deliveryType,
    status: report.status,
    refundable: report.refundable,
    estimated_delivery_datetime: report.estimatedDeliveryAt,
    estimated_update_datetime: report.estimatedUpdateAt,
    status_changed_datetime: report.statusChangedAt,
    ...(particulars === undefined ? ERASED : (JSON.parse(particulars) as Particulars)),
    attachments: report.attachments.flatMap((attachment) => {
      const { attachmentId: id, sealedFilename, contentType, size, checksum } = attachment;
      const filename = open(sealedFilename);
      return filename ? { id, filename, content_type: contentType, size, checksum } : [];
    }),
    livemode: report.livemode,
    created: report.reportedAt,
    created_at: report.reportedAt,
  };
}
