import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const ENCRYPTER = fileURLToPath(new URL('./noble.encrypter.js', import.meta.url));

/** In a process of its own, so that no later round pays for collecting its gigabytes. */
export async function nobleSeconds(file: string): Promise<number> {
  return Number((await promisify(execFile)(process.execPath, [ENCRYPTER, file])).stdout);
}
