import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { REPOSITORY } from '../harness/process.js';

/** `buf breaking` ends with this when it has findings, and with 1 when it could not compare. */
const HAS_FINDINGS = 100;

function buf(cwd: string, ...args: string[]) {
  const command = join(REPOSITORY, 'node_modules/.bin/buf');
  return spawnSync(process.execPath, [command, ...args], { cwd, encoding: 'utf8' });
}

export function writeEventsImage(path: string) {
  const { status, stderr } = buf(REPOSITORY, 'build', '--exclude-source-info', '--output', path);
  if (status !== 0) throw new Error(`buf build failed: ${stderr}`);
}

/** What the schemas below `root` break of that image, by the rules in its `buf.yaml`. */
export function breakingEventChanges(image: string, root = REPOSITORY): string[] {
  const { status, stdout, stderr } = buf(root, 'breaking', '--against', image);
  if (status !== 0 && status !== HAS_FINDINGS) throw new Error(`buf breaking failed: ${stderr}`);
  return stdout.split('\n').filter(Boolean);
}
