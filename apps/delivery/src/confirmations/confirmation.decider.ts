import { type EventIn, type FieldsOf, foldOf } from '#libs/contracts';
import { Refusal, timestamp } from '#libs/kernel';

export const MAX_REPORTS = 100;

export type ConfirmationEvent = EventIn<'confirmation'>;
export type Report = FieldsOf<'ConfirmationReported'>;
export type Attachment = Report['attachments'][number];

/** A payment's reports, oldest first. */
export const REPORTS_FOLD = foldOf('confirmation', evolve);

function evolve(reports: Report[] | undefined = [], event: ConfirmationEvent): Report[] {
  switch (event.type) {
    case 'ConfirmationReported':
      return [...reports, event];
    case 'ConfirmationAttachmentsDeleted':
      return reports.map((report) => ({ ...report, attachments: [] }));
  }
}

export function attachedBytes(reports: Report[]): number {
  return reports.flatMap(({ attachments }) => attachments).reduce((sum, { size }) => sum + size, 0);
}

/** Any status may follow any other: a report is a claim, and carriers' news comes out of order. */
export function record(reports: Report[] | undefined, report: Report): ConfirmationEvent[] {
  if ((reports?.length ?? 0) >= MAX_REPORTS) {
    const message = `This payment already has ${MAX_REPORTS} reports, which is the most it can have.`;
    throw new Refusal('limit_reached', message, { limit: MAX_REPORTS });
  }
  return [{ ...report, type: 'ConfirmationReported' }];
}

/** `deleted` are the blobs that are gone. A report that has come since keeps them all on record. */
export function forgetAttachments(
  reports: Report[] | undefined = [],
  deleted: string[],
  now: number,
): ConfirmationEvent[] {
  const attachments = reports.flatMap((report) => report.attachments);
  const areGone = attachments.every(({ blobKey }) => deleted.includes(blobKey));
  if (attachments.length === 0 || !areGone) return [];
  return [{ type: 'ConfirmationAttachmentsDeleted', deletedAt: timestamp(now) }];
}
