/** The start of the text on one line. It never cuts through an emoji, or a letter and its marks. */
export function excerpt(text: string, length: number): string {
  const line = text.replace(/\s+/g, ' ').trim();
  const cut = new Intl.Segmenter().segment(line).containing(length);
  return cut ? `${line.slice(0, cut.index).trimEnd()}…` : line;
}
