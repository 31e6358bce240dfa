import { execFile } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { promisify } from 'node:util';
import { secondsFor } from '../figures.js';

/** Writes a copy of a cached file and syncs it: past the page cache, if the file system can. */
export async function diskSeconds(file: string): Promise<number> {
  const copy = `${file}.copy`;
  const write = (...flags: string[]): Promise<number> =>
    secondsFor(() =>
      promisify(execFile)('dd', [`if=${file}`, `of=${copy}`, 'bs=2M', 'conv=fsync', ...flags]),
    );
  try {
    return await write('oflag=direct').catch(() => write());
  } finally {
    await rm(copy, { force: true });
  }
}
