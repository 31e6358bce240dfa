import { mkdtemp, rm, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { assertFree, assertRoom, locate, publish } from './download/destination.js';
import type { Downloaded } from './download/download.js';
import { checkKeys, unpack } from './download/unpack.js';
import { invalidArgument, ItPayError, messageOf } from './errors.js';

export interface DecryptOptions {
  privateKey: string;
  /** From the delivery's `encryption`, as is `salt`. */
  ephemeralPublicKey: string;
  salt?: string;
  /** Needed with `salt`. */
  deliveryId?: string;
  /** A file or a folder. By default, the file's own path without its `.enc`. */
  to?: string;
  overwrite?: boolean;
  signal?: AbortSignal;
}

const ENCRYPTED_NAME = /(?<=.)\.enc$/i;

/** Opens an encrypted payload that is already saved. Nothing is left behind unless its tag is right. */
export async function decryptFile(file: string, options: DecryptOptions): Promise<Downloaded> {
  try {
    return await decrypt(resolve(file), options);
  } catch (cause) {
    if (!(cause instanceof Error && 'syscall' in cause)) throw cause;
    const message = `The file cannot be decrypted: ${messageOf(cause)}.`;
    throw new ItPayError('file_error', message, { cause });
  }
}

async function decrypt(payload: string, options: DecryptOptions): Promise<Downloaded> {
  const { privateKey, ephemeralPublicKey, salt, deliveryId = '' } = options;
  const { to = dirname(payload) + sep, overwrite = false, signal } = options;
  if (salt && !deliveryId) throw invalidArgument("With a salt, give the delivery's id too.");
  const opener = { privateKey, ephemeralPublicKey, salt, deliveryId };
  checkKeys(opener);

  const encrypted = await stat(payload);
  const { folder, name = basename(payload).replace(ENCRYPTED_NAME, '') } = await locate(to);
  const path = join(folder, name);
  if (path === payload) {
    throw invalidArgument(`${path} is the encrypted file. Give another name for the result.`);
  }
  await assertFree(path, overwrite);
  await assertRoom(folder, encrypted.size);

  // Private, and beside the result, so that finishing is a rename.
  const scratch = await mkdtemp(join(folder, 'itpay-decrypt-'));
  try {
    const plaintext = join(scratch, 'unverified');
    const { size, checksum } = await unpack({ payload, plaintext }, opener, signal);
    await publish(plaintext, path, overwrite);
    return { path, size, checksum };
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
