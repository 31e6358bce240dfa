import { join } from 'node:path';
import { invalidArgument, ItPayError, messageOf } from '../errors.js';
import { DEFAULT_TIMEOUT_MS, wholeNumber } from '../options.js';
import { assertFree, assertRoom, type Destination, locate, publish } from './destination.js';
import { safeName } from './filename.js';
import { type Link, parseLink } from './link.js';
import { Transfer } from './transfer.js';
import { checkKeys, unpack } from './unpack.js';
import { type RemoteFile, PartialDownload } from './partial-download.js';

export interface DownloadOptions {
  /** A file, or a folder to save in under the delivery's filename. By default, the current one. */
  to?: string;
  /** SHA-256 of the plain file. By default, the one in the link's token. */
  checksum?: string;
  /** For an `encrypted_payload`: your key, and the two values from the delivery's `encryption`. */
  decrypt?: { privateKey: string; ephemeralPublicKey: string; salt?: string };
  overwrite?: boolean;
  /** Fetch the file although this client has had it, which works until `download.again_until`. */
  again?: boolean;
  /**
   * A random id of 16 to 64 letters, digits, `-` or `_`. With the same one, a client may resume or
   * fetch again from another address.
   */
  device?: string;
  signal?: AbortSignal;
  /** In bytes as served, those of earlier runs included. */
  onProgress?: (received: number, total: number) => void;
  /** How long a connection may go without a byte moving. 30 seconds by default. */
  timeoutMs?: number;
  /** How long to keep trying while no new byte arrives. 90 seconds by default. */
  retryForMs?: number;
  /** An `http.Agent` or `https.Agent`. */
  agent?: object;
}

export interface Downloaded {
  /** Absolute. */
  path: string;
  size: number;
  checksum: string;
}

/** The gateway can take a minute to notice that a connection is dead, and answers 409 until then. */
const DEFAULT_RETRY_FOR_MS = 90_000;

/**
 * Saves a delivery's goods. All that can be checked beforehand is, because a link serves only once.
 * The file gets its name when it is whole and verified. If this fails, call it again with the same
 * folder: it goes on from what has arrived.
 */
export async function download(link: string, options: DownloadOptions = {}): Promise<Downloaded> {
  const { timeoutMs = DEFAULT_TIMEOUT_MS, retryForMs = DEFAULT_RETRY_FOR_MS } = options;
  const parsed = parseLink(link, options.checksum);
  if (options.again) parsed.url.searchParams.set('again', '1');
  if (options.device !== undefined) parsed.url.searchParams.set('device', options.device);
  const transfer = new Transfer(parsed, {
    ...options,
    timeoutMs: wholeNumber('timeoutMs', timeoutMs, 1),
    retryForMs: wholeNumber('retryForMs', retryForMs, 0),
  });
  if (options.decrypt) checkKeys({ ...options.decrypt, deliveryId: parsed.deliveryId });
  options.signal?.throwIfAborted();

  const destination = await locate(options.to ?? '.').catch(rethrow);
  const partial = await PartialDownload.open(destination.folder, parsed.deliveryId).catch(rethrow);
  let keep = true;
  try {
    const saved = await save({ link: parsed, destination, partial, transfer }, options);
    keep = false;
    return saved;
  } catch (cause) {
    const error = explained(cause);
    const hasBytes = (await partial.received()) > 0;
    keep =
      hasBytes || (transfer.hasBegun && !(error instanceof ItPayError && error.status === 410));
    if (hasBytes && error instanceof ItPayError) {
      error.keptIn = partial.folder;
      error.message += ` What has arrived is kept in ${partial.folder} for another try.`;
    }
    throw error;
  } finally {
    // Leftovers must not hide the outcome.
    await partial.close({ keep }).catch(() => undefined);
  }
}

interface Job {
  link: Link;
  destination: Destination;
  partial: PartialDownload;
  transfer: Transfer;
}

async function save(
  { link, destination, partial, transfer }: Job,
  { decrypt, overwrite = false, signal }: DownloadOptions,
): Promise<Downloaded> {
  const { deliveryId } = link;
  const earlier = await partial.recall();
  transfer.hasBegun = earlier !== undefined;
  const remote = earlier ?? (await transfer.inspect());
  const received = earlier ? await partial.received() : 0;
  const path = join(destination.folder, destination.name ?? safeName(remote.filename, deliveryId));

  assertKeysFit(remote, decrypt !== undefined);
  await assertFree(path, overwrite);
  await assertRoom(destination.folder, remote.size * (decrypt ? 2 : 1) - received);
  if (!earlier) await partial.remember(remote);

  await transfer.run(remote, partial.payload, received);
  const opener = decrypt && { ...decrypt, deliveryId };
  const { file, size, checksum } = await unpack(partial, opener, signal);
  if (link.checksum !== undefined && checksum !== link.checksum) {
    const message = `The file has the checksum ${checksum}, but should have ${link.checksum}.`;
    throw new ItPayError('checksum_mismatch', message);
  }
  await publish(file, path, overwrite);
  return { path, size, checksum };
}

function assertKeysFit({ isEncrypted }: RemoteFile, hasKeys: boolean): void {
  if (isEncrypted === hasKeys) return;
  throw invalidArgument(
    isEncrypted
      ? "These goods are encrypted. Give the private key and the delivery's ephemeral public key."
      : 'These goods are not encrypted. Leave the keys out.',
  );
}

function explained(cause: unknown): unknown {
  if (!(cause instanceof Error && 'syscall' in cause)) return cause;
  return new ItPayError('file_error', `The file cannot be saved: ${messageOf(cause)}.`, { cause });
}

function rethrow(cause: unknown): never {
  throw explained(cause);
}
