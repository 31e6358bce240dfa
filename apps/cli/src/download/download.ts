import { OperatorError } from '#libs/kernel';
import type { Environment } from '#libs/runtime/settings';
import { download, type DownloadOptions as SdkOptions, ItPayError, linkStatus } from '#libs/sdk';
import { privateKeyFrom } from '../client/credentials.js';
import { readText, STANDARD_INPUT } from '../client/read-text.js';
import { INTERRUPTED, interruptSignal } from '../run-command.js';
import { warn } from '../terminal.js';
import { collectPurchase, payerOf } from './checkout.js';
import type { DownloadOptions, Failure, DownloadJob } from './job.js';
import { withProgressBar } from './progress-bar.js';
import { describeFailure, report } from './report.js';

const WRONG_BYTES = ['checksum_mismatch', 'decryption_failed'];

/** Resolves false if the goods are not what they should be. */
export async function downloadGoods(
  argument: string,
  options: DownloadOptions,
  environment: Environment,
): Promise<boolean> {
  if (options.output === '-') {
    throw new OperatorError(
      '--output must be a file or a folder: goods are checked before they are handed over.',
    );
  }
  const link = parseLink(argument === STANDARD_INPUT ? await readText(argument) : argument);
  const privateKey = await privateKeyFrom(options.key, environment);
  const job: DownloadJob = { ...options, privateKey, signal: interruptSignal() };

  const failures = await collect(link, job).catch((error: unknown): Failure[] => {
    if (job.signal.aborted) {
      process.exitCode = INTERRUPTED;
      throw new OperatorError('Interrupted. The same command goes on from what has arrived.');
    }
    if (error instanceof ItPayError) return [{ error }];
    throw error;
  });
  if (failures.length === 0) return true;
  const message = failures.map(describeFailure).join('\nitpay: ');
  const isWrong = failures.some(
    ({ error }) => error instanceof ItPayError && WRONG_BYTES.includes(error.code),
  );
  if (!isWrong) throw new OperatorError(message);
  warn(`itpay: ${message}`);
  return false;
}

/** Mail puts brackets around a link, wraps it, and escapes its ampersands. */
function parseLink(text: string): URL {
  const url = URL.parse(text.replace(/\s|^\s*[<"']|[>"']\s*$/g, '').replaceAll('&amp;', '&'));
  if (url && /^https?:$/.test(url.protocol)) return url;
  throw new OperatorError(
    'The link must be an http or https URL: a download link, its page, or a checkout page.',
  );
}

async function collect(link: URL, job: DownloadJob): Promise<Failure[]> {
  const payer = payerOf(link);
  if (payer) return collectPurchase(payer, job);
  if (job.delivery !== undefined)
    throw new OperatorError('--delivery is only for a checkout page.');
  const { output: to, checksum, overwrite, signal } = job;
  const decrypt = await decryptionOf(link, job);
  const saved = await withProgressBar((onProgress) =>
    download(link.href, { to, checksum, decrypt, overwrite, signal, onProgress }),
  );
  report({ delivery_id: /del_\w+/.exec(link.pathname)?.[0] ?? '', ...saved }, job);
  return [];
}

/** The gateway is asked how the goods were encrypted, unless the options say. */
async function decryptionOf(link: URL, job: DownloadJob): Promise<SdkOptions['decrypt']> {
  const { key, privateKey, ephemeralKey, salt, signal } = job;
  if ((key ?? ephemeralKey ?? salt) === undefined) return undefined;
  if (privateKey === undefined)
    throw new OperatorError('To decrypt, give --key or set ITPAY_PRIVATE_KEY.');
  if (ephemeralKey !== undefined) return { privateKey, ephemeralPublicKey: ephemeralKey, salt };
  const { encryption } = (await linkStatus(link.href, { signal })).delivery;
  const ephemeralPublicKey = encryption?.ephemeral_public_key;
  return ephemeralPublicKey ? { privateKey, ephemeralPublicKey, salt: encryption.salt } : undefined;
}
