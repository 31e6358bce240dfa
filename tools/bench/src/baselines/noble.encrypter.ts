// Encrypts a file with one call of noble's, and prints how many seconds that call took.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { xchacha20poly1305 } from '@noble/ciphers/chacha.js';
import { SECOND_MS } from '#libs/kernel';
import { ENVELOPE_OVERHEAD_BYTES } from '#libs/protocol';

const NONCE_BYTES = 24;

const plaintext = await readFile(process.argv[2] ?? '');
const cipher = xchacha20poly1305(randomBytes(32), randomBytes(NONCE_BYTES));
const startedAt = performance.now();
const { length } = cipher.encrypt(plaintext);
const seconds = (performance.now() - startedAt) / SECOND_MS;
assert.equal(NONCE_BYTES + length, plaintext.length + ENVELOPE_OVERHEAD_BYTES);
console.log(String(seconds));
