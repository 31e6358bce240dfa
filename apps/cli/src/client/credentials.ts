import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { OperatorError } from '#libs/kernel';
import type { Environment } from '#libs/runtime/settings';
import { environmentValue } from './options.js';
import { readText } from './read-text.js';

// No option takes a secret itself: arguments show in the process list and in the shell's history.

export async function testKey(file: string | undefined, environment: Environment): Promise<string> {
  const source = file === undefined ? 'ITPAY_API_KEY' : 'The file that --api-key-file names';
  const key =
    file === undefined
      ? environmentValue(environment, 'ITPAY_API_KEY')
      : await readText(file, 'the file that --api-key-file names');
  if (key === undefined) {
    throw new OperatorError('Put a test key (sk_test_…) in ITPAY_API_KEY, or use --api-key-file.');
  }
  if (/^sk_test_\w+$/.test(key)) return key;
  throw new OperatorError(
    key.startsWith('sk_liv')
      ? `${source} holds a live key. Only test events are forwarded: use a test key (sk_test_…).`
      : `${source} must hold a test key (sk_test_…), and nothing else.`,
  );
}

export async function adminToken(
  file: string | undefined,
  environment: Environment,
): Promise<string> {
  const given =
    file === undefined
      ? environmentValue(environment, 'ITPAY_ADMIN_TOKEN')
      : await readText(file, 'the file that --admin-token-file names');
  const stored = resolve(
    environmentValue(environment, 'ITPAY_DATA_DIR') ?? '.itpay',
    'admin.token',
  );
  if (given === undefined && !existsSync(stored)) {
    throw new OperatorError(
      `There is no admin token in ${stored}. Set ITPAY_ADMIN_TOKEN, or set ITPAY_DATA_DIR to the gateway's data folder.`,
    );
  }
  const token = given ?? (await readText(stored));
  if (/^[!-~]+$/.test(token)) return token;
  throw new OperatorError('The admin token must be one word of ASCII characters.');
}

export async function privateKeyFrom(
  file: string | undefined,
  environment: Environment,
): Promise<string | undefined> {
  return file === undefined
    ? environmentValue(environment, 'ITPAY_PRIVATE_KEY')
    : readText(file, 'the file that --key names');
}
