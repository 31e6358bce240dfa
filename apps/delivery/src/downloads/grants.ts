import {
  type ByteRange,
  type Delivery,
  type Download,
  downloadOf,
  gapsIn,
  grantOf,
  totalLength,
} from '#libs/contracts';
import { budgetLeft, sizeOf } from './link-rules.js';

/** Kept back until the log has the outcome. Small, so that a drop is noticed as late as can be. */
export const TAIL_BYTES = 16 * 1024;
const MIN_GRANT_BYTES = 8 * 1024 * 1024;
const GRANTS_PER_FILE = 16;

/**
 * How far the download may send next. Until there is a receipt, some byte of the file is neither sent
 * nor granted: a grant stops short of the last such bytes, and the one after it completes the copy.
 * Grants are small, so that parallel ranges are never granted much more than they have sent.
 */
export function nextGrant(
  delivery: Delivery,
  download: Download,
): { to: number; completesCopy: boolean } {
  const { grantedTo: from, end, role } = download;
  const { running, covered } = delivery.usage;
  const size = sizeOf(delivery);
  const wanted =
    end - from <= TAIL_BYTES ? end : Math.min(end - TAIL_BYTES, from + grantSizeOf(size));
  const allowance = Math.max(0, budgetLeft(delivery) - totalLength(running.map(grantOf)));
  const to = Math.min(wanted, from + allowance);
  if (role !== 'counted') return { to, completesCopy: false };

  const granted = running.filter((other) => other.role === 'counted').map(grantOf);
  const gaps = gapsIn([...covered, ...granted], size);
  if (gaps.some((gap) => gap.start < from || gap.end > to)) return { to, completesCopy: false };
  const last = gaps.at(-1);
  const holdAt = last ? Math.max(last.start, last.end - TAIL_BYTES) : from;
  return from < holdAt ? { to: holdAt, completesCopy: false } : { to, completesCopy: true };
}

function grantSizeOf(size: number): number {
  return Math.max(MIN_GRANT_BYTES, Math.ceil(size / GRANTS_PER_FILE));
}

/**
 * What must be read and checked before a grant that completes a copy. The receipt also covers bytes
 * that nobody may have read yet: the latest grant of each parallel download, and this one's tail.
 * `read` is what this download has checked already.
 */
export function uncheckedBytes(
  delivery: Delivery,
  downloadId: string,
  read: ByteRange[],
): ByteRange[] {
  const download = downloadOf(delivery.usage, downloadId);
  if (!download || !nextGrant(delivery, download).completesCopy) return [];
  const size = sizeOf(delivery);
  const promised = delivery.usage.running
    .filter(({ role }) => role === 'counted')
    .map(({ id, start, end, grantedTo }) =>
      id === downloadId
        ? { start: grantedTo, end: Math.min(end, grantedTo + TAIL_BYTES) }
        : { start: Math.max(start, grantedTo - grantSizeOf(size)), end: grantedTo },
    );
  return gapsIn([...gapsIn(promised, size), ...read], size);
}
