/** Money that moved. It names no payer. */
export interface BillRow {
  /** In the file's text, counted from 1. */
  line: number;
  type: 'payment' | 'refund';
  orderId: string;
  refundId?: string;
  transactionId?: string;
  /** Minor units, and positive for a refund too. */
  amount: number;
  /** In `FEE_PARTS` of a minor unit: positive if charged, negative if given back. */
  fee: number;
  /** Milliseconds since the Unix epoch. */
  at: number;
}

/** What a file says of itself, filled in as it is read. */
export interface BillFacts {
  date?: string;
  account?: string;
}
