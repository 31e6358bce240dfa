import type { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { sealedAs } from '#libs/contracts';
import { belongsTo, type Scope } from '#libs/kernel';
import { BlobStore } from '#libs/ports';
import { Journal, type Repository } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import {
  type Attachment,
  type ConfirmationEvent,
  type Report,
  REPORTS_FOLD,
} from './confirmation.decider.js';
import type { AttachmentView, ConfirmationView, Particulars } from './confirmation.dto.js';

export type OwnedPayment = Scope & { paymentIntentId: string };

/** What merchants have reported of their own deliveries, read from each payment's stream. */
@Injectable()
export class Confirmations {
  readonly repository: Repository<Report[], ConfirmationEvent>;

  constructor(
    journal: Journal,
    private readonly blobs: BlobStore,
    private readonly keyring: Keyring,
  ) {
    this.repository = journal.repository(REPORTS_FOLD);
  }

  /** Oldest first. */
  async ofPayment(payment: OwnedPayment): Promise<ConfirmationView[]> {
    return (await this.reportsOf(payment)).map((report) => this.present(report));
  }

  async findAttachment(payment: OwnedPayment, id: string): Promise<AttachmentView | undefined> {
    const attachment = await this.storedAttachment(payment, id);
    return attachment && this.presentAttachment(attachment, payment);
  }

  /** The caller reads it to the end or destroys it. */
  async openAttachment(payment: OwnedPayment, id: string): Promise<Readable | undefined> {
    const attachment = await this.storedAttachment(payment, id);
    return attachment && this.blobs.get(attachment.blobKey);
  }

  private async reportsOf(payment: OwnedPayment): Promise<Report[]> {
    const reports = (await this.repository.load(payment.paymentIntentId)) ?? [];
    return reports.filter((report) => belongsTo(report, payment));
  }

  private async storedAttachment(
    payment: OwnedPayment,
    id: string,
  ): Promise<Attachment | undefined> {
    const attachments = (await this.reportsOf(payment)).flatMap((report) => report.attachments);
    return attachments.find(({ attachmentId }) => attachmentId === id);
  }

  private present(report: Report): ConfirmationView {
    return {
      id: report.confirmationId,
      payment_intent_id: report.paymentIntentId,
      type: report.deliveryType,
      status: report.status,
      refundable: report.refundable,
      estimated_delivery_datetime: report.estimatedDeliveryAt,
      estimated_update_datetime: report.estimatedUpdateAt,
      status_changed_datetime: report.statusChangedAt,
      ...(JSON.parse(this.open(report.sealedParticulars, report)) as Particulars),
      attachments: report.attachments.map((each) => this.presentAttachment(each, report)),
      livemode: report.livemode,
      created: report.reportedAt,
      created_at: report.reportedAt,
    };
  }

  private presentAttachment(attachment: Attachment, owner: Scope): AttachmentView {
    const { attachmentId: id, sealedFilename, contentType, size, checksum } = attachment;
    const filename = this.open(sealedFilename, owner);
    return { id, filename, content_type: contentType, size, checksum };
  }

  private open(sealed: string, owner: Scope): string {
    return this.keyring.open(sealed, sealedAs('confirmation', owner));
  }
}
