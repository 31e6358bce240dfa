import { createReadStream } from 'node:fs';
import { OperatorError } from '#libs/kernel';
import { type PublicJwk, ReceiptVerificationError } from '#libs/protocol';
import type { Environment } from '#libs/runtime/settings';
import { describeFileError } from '../client/read-text.js';
import { digestOf } from '../digest.js';
import { printable, printJson, table } from '../terminal.js';
import { checkReceiptInput, type Receipt } from './checks.js';
import { type ReceiptInput, readReceiptInput } from './receipt-input.js';
import { keySource, type KeyOptions } from './trusted-keys.js';

export interface VerifyReceiptOptions extends KeyOptions {
  file?: string;
  json?: boolean;
}

interface Verdict {
  ok: boolean;
  /** Why not. */
  reason?: string;
  input: ReceiptInput['kind'];
  /** Where the trusted keys came from. */
  keys: string;
  /** Only if it is genuine. */
  receipt?: Receipt;
  file?: { path: string; checksum: string; matches: boolean };
}

/** Resolves false if the receipt is not genuine, or is for another file. */
export async function verifyReceipt(
  argument: string | undefined,
  options: VerifyReceiptOptions,
  environment: Environment,
): Promise<boolean> {
  const source = keySource(options, environment);
  const input = await readReceiptInput(argument);
  const found = await verdictOn(input, await source.load(), options.file);
  const verdict = { ...found, input: input.kind, keys: source.name };
  if (options.json) printJson(verdict);
  else console.log(describe(verdict));
  return verdict.ok;
}

async function verdictOn(
  input: ReceiptInput,
  keys: PublicJwk[],
  path: string | undefined,
): Promise<Omit<Verdict, 'input' | 'keys'>> {
  let receipt: Receipt;
  try {
    receipt = checkReceiptInput(input, keys);
  } catch (error) {
    if (error instanceof ReceiptVerificationError) return { ok: false, reason: error.message };
    throw error;
  }
  if (path === undefined) return { ok: true, receipt };
  const { checksum } = await digestOf(createReadStream(path)).catch((error: unknown) => {
    throw new OperatorError(`Cannot read ${path}: ${describeFileError(error)}.`);
  });
  const file = { path, checksum, matches: checksum === receipt.checksum };
  if (file.matches) return { ok: true, receipt, file };
  const reason = `The receipt is genuine, but not for ${path}, whose SHA-256 is ${checksum}.`;
  return { ok: false, reason, receipt, file };
}

/** Shows only what was signed, and says what was not checked. */
function describe({ reason, input, keys, receipt, file }: Verdict): string {
  const facts = receipt && [
    ['Delivery', receipt.delivery_id],
    ['Merchant', receipt.merchant_id],
    ['Mode', receipt.livemode ? 'live' : 'test, so no money was paid'],
    ['Delivered at', receipt.delivered_at],
    ['SHA-256', receipt.checksum],
    [
      'File',
      file
        ? `${file.path}, which ${file.matches ? 'matches' : 'differs'}`
        : 'none checked; give one with --file',
    ],
  ];
  const proven =
    input === 'evidence' ? 'the bundle, its events and its receipt are' : 'the receipt is';
  return [
    table([...(facts ?? []), ['Keys', keys]]),
    reason === undefined ? `OK: ${proven} genuine.` : `FAILED: ${printable(reason)}`,
  ].join('\n\n');
}
