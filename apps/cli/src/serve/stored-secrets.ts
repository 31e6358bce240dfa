import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { existing, messageOf, OperatorError } from '#libs/kernel';
import { generateMasterKey, Keyring } from '#libs/runtime/secrets';
import type { Settings } from '#libs/runtime/settings';
import { writePrivateFile } from '../durable-files.js';

export const ADMIN_TOKEN_FILE = 'admin.token';
export const MASTER_KEY_FILE = 'master.key';

/** The embedded shape keeps in its data folder whichever secrets the environment does not give. */
export function loadSecrets(
  { cluster, dataDir, adminToken, keyring }: Settings,
  isNewInstallation: boolean,
): { adminToken: string | undefined; keyring: Keyring } {
  if (cluster) return { adminToken, keyring: existing(keyring) };
  return {
    keyring: keyring ?? loadKeyring(join(dataDir, MASTER_KEY_FILE), isNewInstallation),
    adminToken:
      adminToken ??
      readOrCreate(join(dataDir, ADMIN_TOKEN_FILE), `adm_${randomBytes(24).toString('hex')}`),
  };
}

export function loadKeyring(path: string, isNewInstallation: boolean): Keyring {
  if (!isNewInstallation && !existsSync(path)) {
    throw new OperatorError(
      `The stored data needs its master key. Restore ${path}, or set ITPAY_MASTER_KEY.`,
    );
  }
  const text = readOrCreate(path, generateMasterKey());
  try {
    return Keyring.parse(text);
  } catch (error) {
    throw new OperatorError(`${path}: ${messageOf(error)}`);
  }
}

function readOrCreate(path: string, fresh: string): string {
  if (!existsSync(path)) writePrivateFile(path, `${fresh}\n`);
  return readFileSync(path, 'utf8').trim();
}
