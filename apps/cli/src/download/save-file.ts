import { createReadStream } from 'node:fs';
import { mkdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, resolve, sep } from 'node:path';
import { OperatorError, sha256Hex } from '#libs/kernel';
import { deliverablesText } from '#libs/protocol';
import {
  type Delivery,
  type Downloaded,
  downloadGoods,
  ItPayError,
  type ItPayPayer,
  type Schemas,
} from '#libs/sdk';
import { describeFileError } from '../client/read-text.js';
import { digestOf } from '../digest.js';
import type { DownloadJob } from './job.js';
import { withProgressBar } from './progress-bar.js';

type Access = Schemas['PayerAccessView'];

export async function isFolder(path: string): Promise<boolean> {
  if (path.endsWith('/') || path.endsWith(sep)) return true;
  return (await stat(path).catch(() => undefined))?.isDirectory() === true;
}

/**
 * Saves one delivery of a checkout. The gateway does not show a link again once it has sent the
 * last byte, which may be long before that byte is saved and decrypted. So until then the link is
 * kept in a note beside the download.
 */
export async function saveFile(
  payer: ItPayPayer,
  delivery: Delivery,
  job: DownloadJob,
): Promise<Downloaded & { already_saved?: true }> {
  const { output: to = '.', privateKey, checksum, overwrite, signal } = job;
  const isInFolder = await isFolder(to);
  const folder = isInFolder ? to : dirname(to);
  const defaultName = delivery.items ? `${delivery.id}.txt` : delivery.id;
  const path = isInFolder
    ? resolve(to, basename(delivery.goods.filename ?? defaultName))
    : resolve(to);
  const present = await alreadySaved(path, payer, delivery, job);
  if (present) return { ...present, already_saved: true };

  const note = resolve(folder, `${basename(delivery.id)}.link.json`);
  const noted = await readNote(note);
  const access = noted ?? (await payer.access(delivery.id, { signal }));
  try {
    if (isInFolder) await mkdir(folder, { recursive: true });
    if (!noted) await writeFile(note, JSON.stringify(access), { mode: 0o600, flush: true });
  } catch (error) {
    throw new OperatorError(`Cannot write in ${folder}: ${describeFileError(error)}.`);
  }
  try {
    const saved = await withProgressBar((onProgress) =>
      downloadGoods(access, { to, privateKey, checksum, overwrite, signal, onProgress }),
    );
    await rm(note, { force: true });
    return saved;
  } catch (error) {
    if (!noted && !mayHaveSpent(error)) await rm(note, { force: true });
    throw error;
  }
}

/** Lets a second run pass over what the first one finished. */
async function alreadySaved(
  path: string,
  payer: ItPayPayer,
  { id, goods, items, receipt }: Delivery,
  { checksum: wanted, signal }: DownloadJob,
): Promise<Downloaded | undefined> {
  if (!receipt || !(await stat(path).catch(() => undefined))?.isFile()) return undefined;
  const found = await digestOf(createReadStream(path));
  const sold = items ? checksumOfKeys(await payer.access(id, { signal })) : goods.checksum;
  const expected = [sold, wanted?.trim().toLowerCase() ?? sold];
  return expected.every((checksum) => checksum === found.checksum) ? { path, ...found } : undefined;
}

/** The delivery's own checksum is salted, and so is not that of the text that its link serves. */
function checksumOfKeys({ items = [] }: Access): string {
  return sha256Hex(deliverablesText(items));
}

async function readNote(path: string): Promise<Access | undefined> {
  try {
    const noted = JSON.parse(await readFile(path, 'utf8')) as Partial<Access>;
    return typeof noted.access_url === 'string' ? (noted as Access) : undefined;
  } catch {
    return undefined;
  }
}

function mayHaveSpent(error: unknown): boolean {
  if (!(error instanceof ItPayError) || error.keptIn !== undefined) return true;
  const refusedBeforehand = ['invalid_argument', 'file_exists', 'checksum_mismatch'];
  return !refusedBeforehand.includes(error.code) && error.status !== 410;
}
