import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writePrivateFile } from '#libs/adapters/embedded';
import { OperatorError } from '#libs/kernel';
import { generateMasterKey, Keyring } from '#libs/runtime/secrets';
import { type Environment, readSettings } from '#libs/runtime/settings';
import { loadKeyring, MASTER_KEY_FILE } from '../serve/stored-secrets.js';
import { assertInstalled } from '../storage/embedded.js';

/** Safe while the gateway runs, which reads the file only when it starts. */
export async function rotateMasterKey(environment: Environment): Promise<void> {
  const { dataDir, keyring } = readSettings(environment);
  if (keyring) {
    throw new OperatorError(
      'The master key is in ITPAY_MASTER_KEY, not in a file. List a new key first there: see docs/operator/keys.md.',
    );
  }
  assertInstalled(dataDir);
  const path = join(dataDir, MASTER_KEY_FILE);
  const { keyIds } = loadKeyring(path);
  const keys = `${generateMasterKey()},${readFileSync(path, 'utf8').trim()}\n`;
  await writePrivateFile(path, keys);
  console.log(
    `${path} now lists master key ${Keyring.parse(keys).currentKeyId} before ${keyIds.join(', ')}.\n` +
      'Back the file up, and restart the gateway to use the new key.',
  );
}
