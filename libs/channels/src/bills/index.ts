export { UnreadableBill } from './unreadable-bill.js';
export type { BillRow } from './contents.js';
export { MAX_BILL_BYTES } from './limits.js';
export { FEE_PARTS } from './numbers.js';
export { type BillSummary, MIDNIGHT_MARGIN_MS, type RowTotal } from './summary.js';
export { readBill } from './read-bill.js';
