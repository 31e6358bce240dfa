import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Schemas } from '#libs/sdk';

type Limit = number | 'default';

export interface TermOptions {
  fundsHeldBy?: Schemas['MerchantView']['funds_held_by'];
  feePercent?: string;
  deliveriesPerMinute?: Limit;
  storage?: Limit;
}

const PREFIXES = 'kmgt';

export function addTermOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--funds-held-by <who>', 'in whose channel account live payments land').choices([
        'merchant',
        'operator',
      ]),
    )
    .option('--fee-percent <percent>', 'your fee on each payment, such as 2.9, or `default`')
    .option('--deliveries-per-minute <count>', 'the limit on new deliveries, or `default`', count)
    .option('--storage <size>', 'the storage quota, such as 500MB or 5GiB, or `default`', size);
}

export function termsOf(options: TermOptions): Schemas['UpdateMerchantRequest'] {
  return {
    funds_held_by: options.fundsHeldBy,
    fee_percent: options.feePercent?.replace(/%$/, ''),
    limits: { deliveries_per_minute: options.deliveriesPerMinute, storage_bytes: options.storage },
  };
}

function count(text: string): Limit {
  if (text === 'default') return text;
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number, or `default`.');
}

function size(text: string): Limit {
  if (text === 'default') return text;
  const [, number, prefix, binary] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])(i)?)?b?$/i.exec(text) ?? [];
  if (!number)
    throw new InvalidArgumentError('Give bytes, a size such as 500MB or 5GiB, or `default`.');
  const power = prefix ? PREFIXES.indexOf(prefix.toLowerCase()) + 1 : 0;
  return Math.round(Number(number) * (binary ? 1024 : 1000) ** power);
}
