import { randomBytes } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat, writeFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { messageOf, OperatorError } from '#libs/kernel';
import { type Digest, digestOf } from '../digest.js';

export interface GoodsFile extends Digest {
  path: string;
  name: string;
}

export async function describeFile(given: string): Promise<GoodsFile> {
  // `npm run` moves to the package's folder, and leaves the caller's in INIT_CWD.
  const { npm_lifecycle_event: script, INIT_CWD: callersFolder = '' } = process.env;
  const path = resolve(script === 'demo' ? callersFolder : '', given);
  try {
    if (!(await stat(path)).isFile()) throw new Error('it is not a regular file');
    // Legal in a file's name on Unix, but not in a download's.
    const name = basename(path).replace(/[\p{Cc}\\]|^[\s.]+$/gu, '_');
    return { path, name, ...(await digestOf(createReadStream(path))) };
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    const cause = isMissing ? 'there is no such file' : messageOf(error);
    throw new OperatorError(`Cannot sell ${path}: ${cause}.`);
  }
}

export async function writeSample(folder: string): Promise<string> {
  const path = join(folder, 'sample.bin');
  await writeFile(path, randomBytes(1024 * 1024));
  return path;
}
