import type { Cells } from '../bills/cells.js';

/** From the right: joining too early a cell would only move amounts under each other's headings. */
const FREE_TEXTS = ['coupon', 'store', 'product'] as const;
const AMOUNTS = ['amount', 'received', 'redPacket', 'card', 'fee'] as const;
const MOST_COMMAS = 20;

type Column =
  | (typeof FREE_TEXTS | typeof AMOUNTS)[number]
  | 'type'
  | 'createdAt'
  | 'time'
  | 'refundId'
  | 'note';

/**
 * Alipay quotes nothing, so a comma in a name moves the rest of its row to the right. This joins the
 * name again, if that puts times and amounts back under their headings.
 */
export function realign(cells: Cells<Column>): void {
  const original = cells.all;
  const extra = original.length - cells.width;
  // The note is last, so its commas move nothing.
  if (isAligned(cells) && (!cells.overflows() || cells.isLast('note'))) return;
  for (const column of FREE_TEXTS) {
    // A spreadsheet may have added blank cells of its own.
    for (let commas = 1; commas <= Math.min(extra, MOST_COMMAS); commas++) {
      cells.join(column, commas);
      if (isAligned(cells) && !cells.overflows()) return;
      cells.all = original;
    }
  }
  if (cells.overflows() || original.length > cells.paddedWidth) throw cells.tooWide();
  const moved = 'if a name before it has a comma, its cells have moved';
  for (const column of ['redPacket', 'card'] as const)
    if (!cells.isAmountOrBlank(column)) cells.fail(column, `must be an amount; ${moved}`);
  if (hasMovedRefundId(cells)) cells.fail('refundId', `does not belong there; ${moved}`);
}

function isAligned(cells: Cells<Column>): boolean {
  return (
    cells.text('amount') !== '' &&
    AMOUNTS.every((column) => cells.isAmountOrBlank(column)) &&
    cells.isTime('time') &&
    (!cells.has('createdAt') || cells.isTime('createdAt')) &&
    !hasMovedRefundId(cells)
  );
}

/** An amount of nothing comes before that column, and the fee after it. */
function hasMovedRefundId(cells: Cells<Column>): boolean {
  const id = cells.text('refundId');
  if (cells.text('type') === '退款') return cells.has('card') && /^0(\.00)?$/.test(id);
  return id !== '' && cells.has('fee') && cells.text('fee') === '';
}
