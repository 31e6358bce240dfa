import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { REPOSITORY, testEnvironment } from '../harness/process.js';

/** The OpenAPI document of what is built, and a line for each name that a program may rely on. */
export async function describeBuild(): Promise<{ api: any; names: string[] }> {
  const script = fileURLToPath(new URL('./describe-build.js', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [script], {
    cwd: REPOSITORY,
    env: testEnvironment(),
    maxBuffer: 64 * 1024 * 1024,
  });
  return JSON.parse(stdout);
}

/** The lines of a release's list that the build no longer has. */
export function lostNames(list: string, names: string[]) {
  return list.split('\n').filter((name) => name && !names.includes(name));
}
