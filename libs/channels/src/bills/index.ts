export { UnreadableBill } from './unreadable-bill.js';
export type { BillRow } from './contents.js';
export { MAX_TABLE_BYTES as MAX_BILL_BYTES } from '#libs/tables';
export { FEE_PARTS } from './numbers.js';
export { type BillSummary, MIDNIGHT_MARGIN_MS, type RowTotal } from './summary.js';
export { readBill } from './read-bill.js';
