import { type Downloaded, ItPayError, type Schemas } from '#libs/sdk';
import { describeSdkError } from '../client/sdk-error.js';
import { count } from '../operate/progress.js';
import { printable, printJson } from '../terminal.js';
import type { Failure, DownloadJob } from './job.js';

export type Goods =
  | (Downloaded & { already_saved?: true })
  | { items: Schemas['ItemView'][] }
  /** The seller's own server hands the goods over. */
  | { seller_url: string | null };

export function report(
  collected: Goods & { delivery_id?: string },
  { json }: Pick<DownloadJob, 'json'>,
): void {
  if (json) printJson(collected);
  else console.log(linesOf(collected).map(printable).join('\n'));
}

function linesOf(goods: Goods): string[] {
  if ('items' in goods) return goods.items.flatMap(itemLines);
  if ('seller_url' in goods) {
    const { seller_url: url } = goods;
    return [
      url
        ? `The seller delivers this at ${url}`
        : 'The seller has delivered this by its own means.',
    ];
  }
  const { path, size, checksum, already_saved } = goods;
  return [
    `${already_saved ? 'Already saved as' : 'Saved'} ${path} (${count(size, 'byte')})`,
    `SHA-256 ${checksum}`,
  ];
}

function itemLines({ name, status, deliverables, error }: Schemas['ItemView']): string[] {
  const lines = status === 'completed' ? deliverables : [`(${status}) ${error ?? ''}`];
  return [`${name}:`, ...lines.map((line) => `  ${line}`)];
}

export function describeFailure({ deliveryId, error }: Failure): string {
  const said =
    error instanceof ItPayError
      ? describeSdkError(error, hintFor(error))
      : printable(error.message);
  return deliveryId === undefined ? said : `${printable(deliveryId)}: ${said}`;
}

/** The SDK words its errors for programs, which have no flags. */
function hintFor({ code, message }: ItPayError): string | undefined {
  if (code === 'file_exists') return 'See --output and --overwrite.';
  if (code === 'decryption_failed')
    return 'Run it again with the right --key; nothing is fetched twice.';
  return message.startsWith('These goods are encrypted')
    ? 'See --key in `itpay download --help`.'
    : undefined;
}
