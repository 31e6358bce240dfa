import { type EventIn, type FieldsOf, foldOf } from '#libs/contracts';
import { Refusal } from '#libs/kernel';

export const MAX_REPORTS = 100;

export type ConfirmationEvent = EventIn<'confirmation'>;
export type Report = FieldsOf<'ConfirmationReported'>;
export type Attachment = Report['attachments'][number];

/** A payment's reports, oldest first. */
export const REPORTS_FOLD = foldOf('confirmation', (reports: Report[] | undefined = [], event) => [
  ...reports,
  event,
]);

/** Any status may follow any other: a report is a claim, and carriers' news comes out of order. */
export function record(reports: Report[] | undefined, report: Report): ConfirmationEvent[] {
  if ((reports?.length ?? 0) >= MAX_REPORTS) {
    const message = `This payment already has ${MAX_REPORTS} reports, which is the most it can have.`;
    throw new Refusal('limit_reached', message, { limit: MAX_REPORTS });
  }
  return [{ ...report, type: 'ConfirmationReported' }];
}
