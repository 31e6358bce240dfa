import type { Letter } from './letter.js';

/** The link comes before all that a merchant wrote, and alone on its line, so that clients find it whole. */
export function asText(letter: Letter): string {
  const { words, seller, note } = letter;
  const line = (label: string, value: string): string => `${label}${words.colon}${value}`;
  const paragraphs = [
    [letter.isTest && words.testMode],
    [letter.title],
    [letter.text],
    [line(letter.action, '').trimEnd(), letter.url],
    letter.rows.map(([label, value]) => line(label, value)),
    note ? [line(words.noteFrom(seller), '').trimEnd(), note.replace(/^/gm, '> ')] : [],
    [letter.footnote],
    letter.findUrl === undefined
      ? []
      : [
          words.soldBy(seller),
          ...letter.contacts.map(({ label, text, href }) =>
            line(label, href.startsWith('http') ? href : text),
          ),
          line(words.findPurchases, '').trimEnd(),
          letter.findUrl,
        ],
  ];
  const written = paragraphs.map((lines) => lines.filter(Boolean).join('\n')).filter(Boolean);
  return `${written.join('\n\n')}\n`;
}
