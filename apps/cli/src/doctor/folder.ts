import { access, constants, readdir, stat, statfs } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { failed, type Finding, ok, warning } from './finding.js';

const MIB = 1024 ** 2;
const GIB = 1024 ** 3;
/** Less than the databases' write-ahead logs grow to. */
const FULL_BYTES = 64 * MIB;
const LOW_BYTES = GIB;
const LOW_SHARE = 0.05;

/** The rights and the room that a folder has, or would have once a start has created it. */
export async function* inspectFolder(folder: string): AsyncGenerator<Finding, boolean> {
  const nearest = await nearestExisting(folder);
  if (!(await stat(nearest)).isDirectory()) {
    yield failed(`${nearest} is a file, and not a folder.`, 'Name a folder.');
    return false;
  }
  const isThere = nearest === folder;
  const names = isThere ? await readdir(folder).catch(() => []) : [];
  // A fresh volume has that one, and it is root's.
  const entries = names.filter((name) => name !== 'lost+found').map((name) => join(folder, name));
  for (const path of [nearest, ...entries]) {
    const code = await refusalOf(path);
    if (!code) continue;
    const user = `user ${process.getuid?.() ?? ''}`;
    yield failed(
      `${path} is not writable for ${user} (${code}).`,
      code === 'EROFS'
        ? 'Mount the volume for writing.'
        : `Run this as the gateway's user. If that is ${user}, give it the folder with chown -R, or with fsGroup on Kubernetes.`,
    );
    return false;
  }
  const { bavail, blocks, bsize } = await statfs(nearest);
  const free = bavail * bsize;
  const room = free < GIB ? `${Math.floor(free / MIB)} MiB` : `${(free / GIB).toFixed(1)} GiB`;
  const low = `The disk of ${folder} has only ${room} free.`;
  const remedy = 'Free some space, or enlarge the volume. A full disk stops sales.';
  if (free < FULL_BYTES) yield failed(low, remedy);
  else if (free < LOW_BYTES || bavail < blocks * LOW_SHARE) yield warning(low, remedy);
  else yield ok(`${folder} ${isThere ? 'is writable' : 'can be created'}, with ${room} free.`);
  return true;
}

async function nearestExisting(path: string): Promise<string> {
  const stats = await stat(path).catch(() => undefined);
  return stats ? path : nearestExisting(dirname(path));
}

/** A key file may be mounted read-only, and a running gateway's files come and go. */
async function refusalOf(path: string): Promise<string | undefined> {
  try {
    await access(path, constants.R_OK | (/\.(key|token)$/.test(path) ? 0 : constants.W_OK));
    return undefined;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return code === 'ENOENT' ? undefined : code;
  }
}
