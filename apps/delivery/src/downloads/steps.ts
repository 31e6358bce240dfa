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
const LEAST_STEP_BYTES = 8 * 1024 * 1024;
const STEPS_IN_FILE = 16;

/**
 * Until there is a receipt, some byte of the file is neither sent nor granted to anyone. The step that
 * would take the last such bytes stops short of them, and the one after it completes the copy.
 * Steps are short so that, with ranges side by side, granted is not far from sent.
 */
export function nextStep(
  delivery: Delivery,
  download: Download,
): { to: number; completesCopy: boolean } {
  const { grantedTo: from, end, role } = download;
  const { running, covered } = delivery.usage;
  const size = sizeOf(delivery);
  const wanted = end - from <= TAIL_BYTES ? end : Math.min(end - TAIL_BYTES, from + strideOf(size));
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

function strideOf(size: number): number {
  return Math.max(LEAST_STEP_BYTES, Math.ceil(size / STEPS_IN_FILE));
}

/**
 * What must be read and checked before that download's next step, if the step completes a copy. It
 * counts on bytes that are granted and may not have been read yet: the last step of each download
 * beside it, and its own last missing ones. `read` is what this download has checked already.
 */
export function uncheckedBytes(
  delivery: Delivery,
  downloadId: string,
  read: ByteRange[],
): ByteRange[] {
  const download = downloadOf(delivery.usage, downloadId);
  if (!download || !nextStep(delivery, download).completesCopy) return [];
  const size = sizeOf(delivery);
  const promised = delivery.usage.running
    .filter(({ role }) => role === 'counted')
    .map(({ id, start, end, grantedTo }) =>
      id === downloadId
        ? { start: grantedTo, end: Math.min(end, grantedTo + TAIL_BYTES) }
        : { start: Math.max(start, grantedTo - strideOf(size)), end: grantedTo },
    );
  return gapsIn([...gapsIn(promised, size), ...read], size);
}
