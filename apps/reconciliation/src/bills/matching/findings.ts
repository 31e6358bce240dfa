import type { BillRow } from '#libs/channels';
import type { BillableEntry } from '#libs/contracts';

/** The most pressing first, since a merchant's other shops can fill `missing_in_gateway`. */
export const FINDING_KINDS = [
  'amount_differs',
  'status_differs',
  'duplicate',
  'missing_in_bill',
  'missing_in_gateway',
  'awaiting_bill',
] as const;

export type FindingKind = (typeof FINDING_KINDS)[number];

/** Listed with the discrepancies, but not counted as one. */
export const AWAITING: FindingKind = 'awaiting_bill';

export interface Finding {
  kind: FindingKind;
  row?: BillRow;
  entry?: BillableEntry;
  /** For a refund that only the bill has, of a payment that the gateway has too. */
  paymentIntentId?: string;
}

export function typeOf({ row, entry }: Finding): BillRow['type'] {
  return row?.type ?? (entry?.refundId === undefined ? 'payment' : 'refund');
}
