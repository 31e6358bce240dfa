import { OperatorError } from '#libs/kernel';
import type { Environment } from '#libs/runtime/settings';
import { decryptFile, ItPayError } from '#libs/sdk';
import { privateKeyFrom } from '../client/credentials.js';
import { describeSdkError } from '../client/sdk-error.js';
import { INTERRUPTED, interruptSignal } from '../run-command.js';
import { warn } from '../terminal.js';
import { report } from './report.js';

export interface DecryptOptions {
  ephemeralKey: string;
  key?: string;
  salt?: string;
  delivery?: string;
  output?: string;
  overwrite?: boolean;
  json?: boolean;
}

const HINTS: Record<string, string> = {
  file_exists: 'See --output and --overwrite.',
  decryption_failed: 'Nothing was saved.',
  invalid_argument: 'See `itpay decrypt --help`.',
};

/** Resolves false if the file is not what those keys encrypted. */
export async function decrypt(
  file: string,
  options: DecryptOptions,
  environment: Environment,
): Promise<boolean> {
  const { ephemeralKey: ephemeralPublicKey, salt, delivery: deliveryId, output: to } = options;
  if (file === '-' || to === '-') {
    throw new OperatorError('Name files, not -: the result is checked before it is handed over.');
  }
  const privateKey = await privateKeyFrom(options.key, environment);
  if (privateKey === undefined) throw new OperatorError('Give --key or set ITPAY_PRIVATE_KEY.');
  const keys = { privateKey, ephemeralPublicKey, salt, deliveryId };
  const signal = interruptSignal();
  try {
    report(await decryptFile(file, { ...keys, to, overwrite: options.overwrite, signal }), options);
    return true;
  } catch (error) {
    if (signal.aborted) {
      process.exitCode = INTERRUPTED;
      throw new OperatorError('Interrupted. Nothing was saved.');
    }
    if (!(error instanceof ItPayError)) throw error;
    const message = describeSdkError(error, HINTS[error.code]);
    if (error.code !== 'decryption_failed') throw new OperatorError(message);
    warn(`itpay: ${message}`);
    return false;
  }
}
