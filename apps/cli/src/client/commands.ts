import type { Command } from 'commander';
import type { DecryptOptions } from '../download/decrypt.js';
import type { DownloadOptions } from '../download/job.js';
import type { KeygenOptions } from '../download/keygen.js';
import type { ListenOptions } from '../listen/listen.js';
import type { VerifyReceiptOptions } from '../receipts/verify-receipt.js';
import { collect, exitOnUsage, run } from '../run-command.js';
import { GATEWAY_URL } from './options.js';

/** What merchants and buyers run. These speak HTTP, and need none of a gateway's data. */
export function addClientCommands(program: Command): void {
  const command = (name: string, summary: string): Command =>
    program.command(name).description(summary).exitOverride(exitOnUsage);

  command('listen', "send a merchant's test events to a local server, signed as webhooks")
    .option('-f, --forward-to <url>', 'such as localhost:3000/webhook (default: only print them)')
    .option('-e, --events <types>', 'only these, such as delivery.*,refund.failed', collect)
    .option('-H, --header <header>', 'add "Name: value" to each call; may be repeated', collect)
    .option('--skip-verify', 'accept any certificate from the local server')
    .option('--after <cursor>', 'go on from where an earlier run stopped')
    .option('--print-secret', 'print the webhook secret that signs the calls, and end')
    .option('--api-key-file <file>', 'holds a test key (default: ITPAY_API_KEY)')
    .option(...GATEWAY_URL)
    .option('--json', 'print one line of JSON for each event, with its whole body')
    .addHelpText(
      'after',
      `
Example:
  export ITPAY_API_KEY=sk_test_…
  itpay listen --forward-to localhost:3000/webhook --events 'delivery.*'

It keeps its place while the gateway or the local server is down. Ctrl-C ends it.
Exit codes: 0 ended by you, 2 could not go on.`,
    )
    .action((options: ListenOptions) =>
      run(async () => (await import('../listen/listen.js')).listen(options, process.env)),
    );

  command('download', 'fetch bought goods: resumes, decrypts and checks the checksum')
    .argument('<link>', 'a download link, its page or a checkout page; - reads standard input')
    .option('-o, --output <path>', "a file or a folder (default: the seller's name for it, here)")
    .option(
      '-k, --key <file>',
      'holds the private key to decrypt with (default: ITPAY_PRIVATE_KEY)',
    )
    .option(
      '--ephemeral-key <base64>',
      'for a bare link: the ephemeral_public_key (default: look it up)',
    )
    .option('--salt <base64>', "for a bare link: the delivery's salt, if it has one")
    .option('--delivery <id>', "for a checkout page: only this one of the payment's deliveries")
    .option('--checksum <sha256>', 'refuse goods that have another checksum')
    .option('--overwrite', 'replace a file that exists')
    .option('--json', 'print one line of JSON for each delivery')
    .addHelpText(
      'after',
      `
Examples:
  itpay download 'https://pay.example/v1/access/del_…?token=…&expires=…&sig=…'
  itpay download - --key itpay.key --output books/ < checkout-url.txt

Put quotes around a link. If a download stops, the same command resumes it.
Exit codes: 0 saved and checked, 1 the bytes are wrong, 2 not done, 130 interrupted.`,
    )
    .action((link: string, options: DownloadOptions) =>
      run(async () =>
        (await import('../download/download.js')).downloadGoods(link, options, process.env),
      ),
    );

  command('decrypt', 'open an encrypted file that is already saved')
    .argument('<file>', 'the file as it was downloaded, such as report.pdf.enc')
    .option('-k, --key <file>', 'holds your private key (default: ITPAY_PRIVATE_KEY)')
    .requiredOption('--ephemeral-key <base64>', "the delivery's ephemeral_public_key")
    .option('--salt <base64>', "the delivery's salt, if it has one")
    .option('--delivery <id>', "with --salt: the delivery's id")
    .option('-o, --output <path>', 'a file or a folder (default: the same path without .enc)')
    .option('--overwrite', 'replace a file that exists')
    .option('--json', 'print the result as JSON')
    .addHelpText(
      'after',
      `
The page that you downloaded the file from shows the whole command, ready to copy.
Exit codes: 0 saved, 1 the key or the bytes are wrong, 2 not done, 130 interrupted.`,
    )
    .action((file: string, options: DecryptOptions) =>
      run(async () => (await import('../download/decrypt.js')).decrypt(file, options, process.env)),
    );

  command('keygen', 'make an X25519 key pair for encrypted deliveries, and print the public key')
    .argument('[file]', 'a new file for the private key, readable by you alone', 'itpay.key')
    .option('--json', 'print the result as JSON')
    .addHelpText('after', '\nExit codes: 0 made, 2 not done. A file is never overwritten.')
    .action((file: string, options: KeygenOptions) =>
      run(async () => (await import('../download/keygen.js')).keygen(file, options)),
    );

  command('verify-receipt', "check a delivery's receipt against a gateway's public keys")
    .argument(
      '[receipt]',
      "a JWS, a delivery's JSON, a webhook's body or an evidence bundle: a file, or the text itself (default: standard input)",
    )
    .option('--url <url>', 'fetch the keys of this gateway (default: ITPAY_URL)')
    .option('--keys <jwks.json>', 'use these saved keys, offline; may be repeated', collect)
    .option('--file <file>', 'also check that the receipt is for this file')
    .option('--json', 'print the verdict as JSON')
    .addHelpText(
      'after',
      `
Examples:
  itpay verify-receipt delivery.json --url https://pay.example --file report.pdf
  itpay verify-receipt --keys jwks.json < evidence.json

Exit codes: 0 genuine, 1 not genuine or for another file, 2 not done.`,
    )
    .action((receipt: string | undefined, options: VerifyReceiptOptions) =>
      run(async () =>
        (await import('../receipts/verify-receipt.js')).verifyReceipt(
          receipt,
          options,
          process.env,
        ),
      ),
    );
}
