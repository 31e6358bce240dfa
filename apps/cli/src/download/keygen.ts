import { writeFile } from 'node:fs/promises';
import { OperatorError } from '#libs/kernel';
import { generateRecipientKeys } from '#libs/protocol';
import { describeFileError, STANDARD_INPUT } from '../client/read-text.js';
import { printJson, shellQuote, warn } from '../terminal.js';

export interface KeygenOptions {
  json?: boolean;
}

/** Standard output has the public key alone, so that a script can take it. */
export async function keygen(path: string, { json }: KeygenOptions): Promise<void> {
  if (path === STANDARD_INPUT) {
    throw new OperatorError('The private key is only ever written to a file. Name one.');
  }
  const { publicKey, privateKey } = generateRecipientKeys();
  try {
    await writeFile(path, `${privateKey}\n`, { flag: 'wx', mode: 0o600, flush: true });
  } catch (error) {
    throw new OperatorError(
      (error as NodeJS.ErrnoException).code === 'EEXIST'
        ? `${path} exists. A key is never overwritten; choose a new file.`
        : `Cannot write ${path}: ${describeFileError(error)}.`,
    );
  }
  if (json) {
    printJson({ public_key: publicKey, private_key_file: path });
    return;
  }
  warn(
    `The private key is in ${path}. Use it with: itpay download LINK --key ${shellQuote(path)}\n` +
      'Give the seller the public key:',
  );
  console.log(publicKey);
}
