import type { ByteRange } from '#libs/contracts';
import { Refusal } from '#libs/kernel';

const RANGE = /^(\d*)-(\d*)$/;

/**
 * The part that a Range header asks for, or undefined for the whole file. A header in bytes that cannot
 * be met is refused and not ignored, since sending the whole file would spend the link.
 */
export function parseRange(header: string | undefined, size: number): ByteRange | undefined {
  const list = /^\s*bytes\s*=(.*)$/is.exec(header ?? '')?.[1];
  if (list === undefined || size === 0) return undefined;
  const [only = '', ...others] = list
    .split(',')
    .map((part) => part.trim())
    .filter(Boolean);
  if (others.length > 0) throw unsatisfiable('Ask for one range in each request.', size);
  const [, first = '', last = ''] = RANGE.exec(only) ?? [];
  if (first === '' && last === '') {
    throw unsatisfiable('Range must be like bytes=0-499, bytes=500- or bytes=-500.', size);
  }
  const start = first === '' ? Math.max(0, size - Number(last)) : Number(first);
  const end = first === '' || last === '' ? size : Math.min(size, Number(last) + 1);
  if (start >= end) throw unsatisfiable(`The range has none of the file's ${size} bytes.`, size);
  return { start, end };
}

function unsatisfiable(message: string, size: number): Refusal {
  return new Refusal('range_not_satisfiable', message, { size });
}
