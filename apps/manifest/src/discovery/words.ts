import { foldText } from '#libs/kernel';

/** Scripts that put no spaces between words. `ー` lengthens a kana but belongs to no one script. */
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;
const LETTER = String.raw`[\p{L}\p{M}\p{N}]`;
const RUN = new RegExp(`[${LETTER}&&[${UNSPACED}]]+|[${LETTER}--[${UNSPACED}]]+`, 'gv');
const STARTS_UNSPACED = new RegExp(`^[${UNSPACED}]`, 'v');

/** A word is indexed under its beginnings of these lengths, which is fewer than all of them. */
const PREFIX_LENGTHS = [3, 5, 8];

const segmenter = new Intl.Segmenter('und', { granularity: 'word' });

function runsOf(text: string): string[] {
  return foldText(text).match(RUN) ?? [];
}

/**
 * The keys under which a text is indexed. Unspaced text goes by characters and their pairs, since
 * where a dictionary splits it depends on the context and on the version of ICU.
 */
export function tokensOf(text: string): string[] {
  return runsOf(text).flatMap((run) => {
    const letters = Array.from(run);
    return STARTS_UNSPACED.test(run)
      ? letters.flatMap((letter, at) => [letter, letter + (letters[at + 1] ?? '')])
      : PREFIX_LENGTHS.map((length) => letters.slice(0, length).join(''));
  });
}

/** The words of a query, each of which a service has to contain. */
export function wordsOf(query: string): string[] {
  const words = runsOf(query).flatMap((run) =>
    STARTS_UNSPACED.test(run) ? Array.from(segmenter.segment(run), (s) => s.segment) : [run],
  );
  return [...new Set(words)];
}

/** A token that every text which contains the word has. */
export function tokenFor(word: string): string {
  const letters = Array.from(word);
  const length = STARTS_UNSPACED.test(word)
    ? 2
    : PREFIX_LENGTHS.findLast((prefix) => prefix <= letters.length);
  return letters.slice(0, length).join('');
}

/** Those of the words that the text has: anywhere if unspaced, and else at the start of a word. */
export function wordsIn(text: string, words: string[]): string[] {
  const spaced = ` ${runsOf(text).join(' ')} `;
  return words.filter((word) => {
    if (STARTS_UNSPACED.test(word)) return spaced.includes(word);
    const isShort = PREFIX_LENGTHS.every((prefix) => Array.from(word).length < prefix);
    return spaced.includes(isShort ? ` ${word} ` : ` ${word}`);
  });
}
