import { Injectable } from '@nestjs/common';
import { type Payment, sealedAs } from '#libs/contracts';
import { BuyerKeys } from '#libs/domain/buyers';
import { PaymentDirectory } from '#libs/domain/directory';
import { type Meter, StorageQuota } from '#libs/domain/quota';
import {
  belongsTo,
  Clock,
  type ErrorCode,
  existing,
  hashJson,
  hmacSha256,
  Logger,
  Refusal,
  type Scope,
  scopeKey,
  timestamp,
} from '#libs/kernel';
import { BlobStore } from '#libs/ports';
import { type Created, Idempotency } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { attachedBytes, record, type Report } from './confirmation.decider.js';
import type { ReportAcceptedView } from './confirmation.dto.js';
import { Confirmations } from './confirmations.js';
import { type CheckedReport, checkReport } from './form/check-report.js';
import type { Fields, FileSink } from './form/form.js';
import { newReport } from './new-report.js';
import { type ReceivedFile, ReceivedFiles } from './received-files.js';

/** Checks and stores a merchant's report. It writes to the payment's reports alone, never to a delivery. */
@Injectable()
export class ReportRecorder {
  constructor(
    private readonly confirmations: Confirmations,
    private readonly payments: PaymentDirectory,
    private readonly idempotency: Idempotency,
    private readonly blobs: BlobStore,
    private readonly buyers: BuyerKeys,
    private readonly quota: StorageQuota,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {}

  async report(
    owner: Scope,
    readForm: (sink: FileSink) => Promise<Fields>,
    headerKey: string | undefined,
  ): Promise<Created<ReportAcceptedView>> {
    const received = new ReceivedFiles(owner, this.blobs, this.logger);
    let inUse: { blobKey: string }[] = [];
    // Only for a file, so that a report without any never waits for the usage.
    let meter: Promise<Meter> | undefined;
    const sink: FileSink = async (part, content) => {
      meter ??= this.quota.meter(owner, ['attachments']);
      await received.sink(part, (await meter)(content));
    };
    try {
      const form = checkReport(await readForm(sink), received.files, owner.livemode);
      const key = headerKey ?? form.values.idempotency_key;
      if (key !== (form.values.idempotency_key ?? key)) {
        form.problems.push('idempotency_key differs from the Idempotency-Key header.');
      }
      const payment = await this.admit(owner, form);
      const { result, ...repeat } = await this.append(payment, form, received.files, key).catch(
        (error: unknown) => {
          // After any other failure the append may have gone through.
          if (!(error instanceof Refusal)) inUse = received.files;
          throw error;
        },
      );
      const { confirmationId: id, attachments } = existing(result.at(-1));
      inUse = attachments;
      return { result: { success: 1, id, notices: form.notices }, ...repeat };
    } finally {
      await received.deleteAllBut(inUse);
    }
  }

  /** Resolves with the payment, or refuses with all that is wrong with it and with the form. */
  private async admit(owner: Scope, form: CheckedReport): Promise<Payment> {
    const id = form.values.payment_id;
    if (id === undefined) throw refusalOf(form);
    const payment = await this.payments.find(id);
    if (!belongsTo(payment, owner)) {
      const problem = `payment_id names none of your ${owner.livemode ? 'live' : 'test'} payments.`;
      throw refusalOf(form, { code: 'not_found', problem });
    }
    // A refunded payment still counts as succeeded, so its refund can be reported.
    if (payment.status !== 'succeeded') {
      const problem = `payment_id must name a payment that has succeeded; this one is ${payment.status}.`;
      throw refusalOf(form, { code: 'invalid_payment_intent', problem });
    }
    if (payment.erasedAt) {
      const problem = 'payment_id names a payment whose buyer has been erased.';
      throw refusalOf(form, { code: 'invalid_payment_intent', problem });
    }
    if (form.problems.length > 0) throw refusalOf(form);
    return payment;
  }

  private async append(
    payment: Payment,
    form: CheckedReport,
    files: ReceivedFile[],
    key: string | undefined,
  ): Promise<Created<Report[]>> {
    const buyerKey = await this.buyers.of(payment);
    const seal = (text: string): string => buyerKey.seal(text, sealedAs('confirmation', payment));
    const report = newReport(payment, form, files, seal, timestamp(this.clock.now()));
    return this.quota.within(payment, (claimRoom) =>
      this.idempotency.create({
        owner: scopeKey(payment),
        operation: 'reportDelivery',
        key,
        request: { digest: this.digest(payment, form, files) },
        repository: this.confirmations.repository,
        describe: (reports) => ({ id: existing(reports.at(-1)).confirmationId }),
        plan: async () => {
          if (files.length > 0) await claimRoom(attachedBytes([report]));
          return { id: payment.paymentIntentId, decide: (reports) => record(reports, report) };
        },
      }),
    );
  }

  /**
   * Keyed, since a plain hash in the log would confirm a guessed address. The payment's own key
   * stays the same through a rotation.
   */
  private digest(payment: Payment, form: CheckedReport, files: ReceivedFile[]): string {
    const key = this.keyring.derive('confirmation-digest', payment.secretKeyId || undefined);
    const content = {
      values: { ...form.values, idempotency_key: undefined, is_test: undefined },
      urls: form.attachmentUrls,
      files: files.map(({ filename, checksum }) => ({ filename, checksum })),
    };
    return hmacSha256(key, hashJson(content)).toString('hex');
  }
}

function refusalOf(form: CheckedReport, ofPayment?: { code: ErrorCode; problem: string }): Refusal {
  if (ofPayment && form.problems.length === 0) {
    return new Refusal(ofPayment.code, ofPayment.problem);
  }
  // The notices come too: a misspelt name explains why a field is missing.
  const problems = [...(ofPayment ? [ofPayment.problem] : []), ...form.problems, ...form.notices];
  return new Refusal('invalid_request', 'The report was not kept. See notices.', { problems });
}
