import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writePrivateFile } from '#libs/adapters/embedded';
import { existing, messageOf, OperatorError } from '#libs/kernel';
import { generateMasterKey, Keyring } from '#libs/runtime/secrets';
import type { Settings } from '#libs/runtime/settings';

export const ADMIN_TOKEN_FILE = 'admin.token';
export const MASTER_KEY_FILE = 'master.key';

/** The embedded shape keeps in its data folder whichever secrets the environment does not give. */
export async function loadSecrets(
  { cluster, dataDir, adminToken, keyring }: Settings,
  isNewInstallation: boolean,
): Promise<{ adminToken: string | undefined; keyring: Keyring }> {
  if (cluster) return { adminToken, keyring: existing(keyring) };
  const [keyFile, tokenFile] = [join(dataDir, MASTER_KEY_FILE), join(dataDir, ADMIN_TOKEN_FILE)];
  if (!keyring && isNewInstallation) await createIfMissing(keyFile, generateMasterKey());
  keyring ??= loadKeyring(keyFile);
  if (!adminToken) await createIfMissing(tokenFile, `adm_${randomBytes(24).toString('hex')}`);
  return { keyring, adminToken: adminToken ?? readFileSync(tokenFile, 'utf8').trim() };
}

export function loadKeyring(path: string): Keyring {
  if (!existsSync(path)) {
    throw new OperatorError(
      `The stored data needs its master key. Restore ${path}, or set ITPAY_MASTER_KEY.`,
    );
  }
  const text = readFileSync(path, 'utf8').trim();
  try {
    return Keyring.parse(text);
  } catch (error) {
    throw new OperatorError(`${path}: ${messageOf(error)}`);
  }
}

async function createIfMissing(path: string, secret: string): Promise<void> {
  if (!existsSync(path)) await writePrivateFile(path, `${secret}\n`);
}
