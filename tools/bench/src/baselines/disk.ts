import { execFile } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { promisify } from 'node:util';
import { secondsFor } from '../figures.js';

/** Writes a copy of a cached file and syncs it. */
export async function diskSeconds(file: string): Promise<number> {
  const copy = `${file}.copy`;
  const args = [`if=${file}`, `of=${copy}`, 'bs=2M', 'conv=fsync'];
  try {
    return await secondsFor(() => promisify(execFile)('dd', args));
  } finally {
    await rm(copy, { force: true });
  }
}
