import { createHash, hkdfSync } from 'node:crypto';
import { xchacha20 } from '@noble/ciphers/chacha.js';
import type { Installation } from './installation.js';

/** Bytes, by where they were found. */
export type Places = Record<string, Buffer>;

const SEALED = /(?:v1\.[0-9a-f]{12}|b1\.bk_\w{26})\.([\w-]{54,})/g;
const [NONCE_BYTES, TAG_BYTES] = [24, 16];

/** The characters that the bytes alone decide, at each of base64's three alignments. */
function base64Forms(bytes: Buffer) {
  return [0, 1, 2].flatMap((shift) => {
    const whole = Buffer.concat([Buffer.alloc(shift), bytes]);
    const [start, end] = [Math.ceil((shift * 4) / 3), Math.floor((whole.length * 4) / 3)];
    return (['base64', 'base64url'] as const).map((form) => whole.toString(form).slice(start, end));
  });
}

function formsOf(bytes: Buffer) {
  return [bytes.toString('latin1'), bytes.toString('hex'), ...base64Forms(bytes)];
}

const spellings = (text: string) => [text, text.toLowerCase(), text.toUpperCase()];

/** The text as it is, in hex and in base64. */
export function encodings(text: string) {
  return spellings(text).flatMap((spelling) => formsOf(Buffer.from(spelling)));
}

/** Its unkeyed SHA-256, also if that was cut short. */
export function hashes(text: string) {
  return spellings(text).flatMap((spelling) =>
    formsOf(createHash('sha256').update(spelling).digest().subarray(0, 8)),
  );
}

/** Each place that has one of the forms, in any case, with what surrounds it there. */
export function tracesIn(places: Places, forms: string[]) {
  const traces: Record<string, string> = {};
  for (const [place, bytes] of Object.entries(places)) {
    const text = bytes.toString('latin1');
    const lower = text.toLowerCase();
    const at = forms.map((form) => lower.indexOf(form.toLowerCase())).find((index) => index >= 0);
    if (at !== undefined) traces[place] = text.slice(Math.max(0, at - 200), at + 100);
  }
  return traces;
}

function sealingKeyOf(masterKey: string) {
  return Buffer.from(hkdfSync('sha256', Buffer.from(masterKey, 'hex'), '', 'itpay/seal', 32));
}

/** Skips authentication, so the value's context need not be known. A wrong key gives noise. */
function decrypt(key: Uint8Array, encoded: string) {
  const box = Buffer.from(encoded, 'base64url');
  const [nonce, ciphertext] = [box.subarray(0, NONCE_BYTES), box.subarray(NONCE_BYTES, -TAG_BYTES)];
  return Buffer.from(xchacha20(key, nonce, ciphertext, undefined, 1)).toString('latin1');
}

/** What the master keys open in the log and the blobs: each value under each of them, and under every key that they unwrap. */
export async function openAll(installation: Installation, masterKeys: string[]) {
  const blobs = await Promise.all((await installation.blobs()).map((blob) => blob.read()));
  const stored = [JSON.stringify(await installation.events()), ...blobs].join('\n');
  const boxes = [...new Set(Array.from(stored.matchAll(SEALED), ([, box]) => box!))];
  const under = (keys: Uint8Array[]) =>
    keys.flatMap((key) => boxes.map((box) => decrypt(key, box))).join('\n');
  const opened = under(masterKeys.map(sealingKeyOf));
  const buyerKeys = Array.from(opened.matchAll(/\{"key":"([\w-]{43})"/g), ([, key]) =>
    Buffer.from(key!, 'base64url'),
  );
  return { buyerKeys, text: Buffer.from(opened + under(buyerKeys), 'latin1') };
}
