import { closeSync, openSync } from 'node:fs';
import { open, rename, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { hasCode } from './system-errors.js';

export const PRIVATE_FILE_MODE = 0o600;
export const PRIVATE_FOLDER_MODE = 0o700;

/**
 * Creates an empty file that only its owner can read. An existing file is never opened, because
 * closing any descriptor of a file drops all of this process's POSIX locks on it.
 */
export function ensurePrivateFile(path: string): void {
  try {
    closeSync(openSync(path, 'wx', PRIVATE_FILE_MODE));
  } catch (error) {
    if (!hasCode(error, 'EEXIST')) throw error;
  }
}

/** Only its owner can read the file. A crash leaves either the old content or the new. */
export async function writePrivateFile(path: string, text: string): Promise<void> {
  await writeFile(`${path}.new`, text, { mode: PRIVATE_FILE_MODE, flush: true });
  await rename(`${path}.new`, path);
  await syncFolder(dirname(path));
}

/** Makes the folder's entries survive a power cut. Windows has no call for that. */
export async function syncFolder(path: string): Promise<void> {
  if (process.platform === 'win32') return;
  await using folder = await open(path, 'r');
  await folder.sync();
}
