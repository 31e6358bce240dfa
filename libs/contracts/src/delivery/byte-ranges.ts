/** From `start` up to, but not including, `end`. */
export interface ByteRange {
  start: number;
  end: number;
}

/** Beyond this many pieces the narrowest gap counts as sent, which keeps the state small. */
const MAX_PIECES = 256;

export function lengthOf({ start, end }: ByteRange): number {
  return end - start;
}

export function totalLength(ranges: ByteRange[]): number {
  return ranges.reduce((total, range) => total + lengthOf(range), 0);
}

/** The same bytes in order, with no two ranges touching. */
function merged(ranges: ByteRange[]): ByteRange[] {
  const pieces: ByteRange[] = [];
  for (const { start, end } of ranges.toSorted((a, b) => a.start - b.start)) {
    const last = pieces.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else if (start < end) pieces.push({ start, end });
  }
  return pieces;
}

/** The parts of a file that the ranges leave out, in order. */
export function gapsIn(ranges: ByteRange[], size: number): ByteRange[] {
  const pieces = merged(ranges);
  return [...pieces, { start: size }]
    .map(({ start }, at) => ({ start: pieces[at - 1]?.end ?? 0, end: start }))
    .filter((gap) => lengthOf(gap) > 0);
}

export function addRange(covered: ByteRange[], range: ByteRange): ByteRange[] {
  const pieces = merged([...covered, range]);
  if (pieces.length <= MAX_PIECES) return pieces;
  const gaps = gapsIn(pieces, 0).filter(({ start }) => start > 0);
  return merged([...pieces, gaps.reduce((a, b) => (lengthOf(b) < lengthOf(a) ? b : a))]);
}
