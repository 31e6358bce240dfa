const MARKS = { efbbbf: 'utf-8', fffe: 'utf-16le', feff: 'utf-16be' };

/** The encoding that a byte-order mark declares. */
export function markedEncodingOf(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 3);
  return Object.entries(MARKS).find(([mark]) => start.startsWith(mark))?.[1];
}
