import * as fc from 'fast-check';

type Edit = (bytes: Buffer) => Buffer;

/** Trouble in any format: ends of lines, broken UTF-8, huge numbers, and names that objects have. */
const AWKWARD = [
  ...['', ' ', '\t', '\0', '\r\n', '\n', '"', '\\', '%', '-', '0', '\uFEFF', '\u2028', '报'],
  ...['9'.repeat(400), '1e999', 'null', '__proto__', 'constructor', 'toString'],
  Buffer.from([0xff, 0xfe]),
  Buffer.from([0xed, 0xa0, 0x80]),
];
const MOST_REPEATS = 2000;

function replaced(bytes: Buffer, at: number, length: number, by: Uint8Array | string = '') {
  return Buffer.concat([bytes.subarray(0, at), Buffer.from(by), bytes.subarray(at + length)]);
}

/** A counterexample is then printed as text, and not as a list of numbers. */
function legible(bytes: Buffer): Buffer {
  const value = () => `Buffer.from(${JSON.stringify(bytes.toString('latin1'))}, 'latin1')`;
  return Object.defineProperty(bytes, fc.toStringMethod, { value });
}

function editsOf(sample: Buffer, words: (string | Uint8Array)[]): fc.Arbitrary<Edit> {
  // Without bias, or most edits would fall on the first and last few bytes.
  const anywhere = fc.noBias(fc.nat(sample.length));
  // Where a field begins or ends, an edit changes the structure and not just a value.
  const marks = [...sample.toString('latin1').matchAll(/\W/g)].map(({ index }) => index);
  const borders = fc.noBias(fc.constantFrom(0, ...marks.flatMap((at) => [at, at + 1])));
  const place = fc.oneof(anywhere, borders);
  const span = fc.oneof(fc.nat(3), fc.nat(80));
  const word = fc.constantFrom(...AWKWARD, ...words, ...words);

  const flipBit = fc.tuple(place, fc.nat(7)).map(([at, bit]): Edit => {
    return (bytes) => replaced(bytes, at, 1, Buffer.of((bytes[at] ?? 0) ^ (1 << bit)));
  });
  const cutShort = place.map((at): Edit => {
    return (bytes) => bytes.subarray(0, at);
  });
  const writeWord = fc.tuple(place, span, word).map(([at, length, text]): Edit => {
    return (bytes) => replaced(bytes, at, length, text);
  });
  const insertWord = fc.tuple(place, word).map(([at, text]): Edit => {
    return (bytes) => replaced(bytes, at, 0, text);
  });
  const cutOut = fc.tuple(place, place).map(([from, to]): Edit => {
    return (bytes) => replaced(bytes, Math.min(from, to), Math.abs(to - from));
  });
  const splice = fc.tuple(place, span, place, place).map(([at, length, from, to]): Edit => {
    const piece = sample.subarray(Math.min(from, to), Math.max(from, to));
    return (bytes) => replaced(bytes, at, length, piece);
  });
  // Long runs are what bring out a pattern that backtracks, or recursion with no bound.
  const stretch = fc
    .tuple(place, fc.oneof(span, word), fc.nat(MOST_REPEATS))
    .map(([at, what, times]): Edit => {
      const piece =
        typeof what === 'number'
          ? sample.subarray(at, at + what)
          : Buffer.from(what).subarray(0, 80);
      return (bytes) => replaced(bytes, at, 0, Buffer.concat(Array(times).fill(piece)));
    });
  const percentEncode = place.map((at): Edit => {
    return (bytes) => replaced(bytes, at, 1, `%${bytes.toString('hex', at, at + 1)}`);
  });
  const cheap = fc.oneof(flipBit, cutShort, writeWord, insertWord, cutOut, splice, percentEncode);
  return fc.oneof({ arbitrary: cheap, weight: 29 }, { arbitrary: stretch, weight: 1 });
}

/**
 * Mostly the sample with a few edits, and otherwise bytes that owe nothing to it. `words` are those
 * that mean something in its format.
 */
export function damaged(sample: string | Uint8Array, words: (string | Uint8Array)[] = []) {
  const original = Buffer.from(sample);
  const edit = editsOf(original, words);
  const edited = (maxLength: number) =>
    fc
      .array(edit, { minLength: 1, maxLength })
      .map((edits) => edits.reduce<Buffer>((bytes, apply) => apply(bytes), original));
  const noise = fc.oneof(fc.uint8Array(), fc.constantFrom(...AWKWARD, ...words));
  const arbitrary = fc
    .array(noise)
    .map((pieces): Buffer => Buffer.concat(pieces.map((piece) => Buffer.from(piece))));
  return fc
    .oneof(
      { arbitrary: edited(1), weight: 5 },
      { arbitrary: edited(4), weight: 4 },
      { arbitrary, weight: 1 },
    )
    .map(legible);
}

/** The same as text, with one character for each byte, which is how Node reads a header. */
export function damagedText(sample: string, words: string[] = []) {
  return damaged(sample, words).map((bytes) => bytes.toString('latin1'));
}

/** The record with one of its values damaged. */
export function oneDamaged<Sample extends Record<string, string>>(
  sample: Sample,
  words: string[] = [],
): fc.Arbitrary<Sample> {
  return fc.oneof(
    ...Object.entries(sample).map(([name, value]) =>
      damagedText(value, words).map((text) => ({ ...sample, [name]: text })),
    ),
  );
}
