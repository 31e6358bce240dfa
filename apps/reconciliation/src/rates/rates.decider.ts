import { isDeepStrictEqual } from 'node:util';
import Big from 'big.js';
import {
  MAX_RATE_AGE_DAYS,
  type PublishedRates,
  type RATE_SOURCES,
  ratesExpireAt,
  type RateTables,
} from '#libs/contracts';
import { DAY_MS, invalidField, timestamp } from '#libs/kernel';
import { isCurrency, isRate } from '#libs/money';

export interface Quotation {
  base: string;
  /** Currency and rate, as they were given. */
  quotes: [string, unknown][];
  /** YYYY-MM-DD. */
  asOf: string;
}

export interface PublishRates extends Quotation {
  source: (typeof RATE_SOURCES)[number];
}

/** Replaces the source's table. One bad rate refuses them all, since it casts doubt on the rest. */
export function publish(
  tables: RateTables | undefined,
  command: PublishRates,
  now: number,
): PublishedRates[] {
  const { source, base, asOf } = command;
  const rates = ratesOf(command);
  const current = tables?.[source];
  // Some time zones are a day ahead of UTC.
  if (Date.parse(asOf) > now + DAY_MS)
    throw invalidField('as_of', `must not be in the future, as ${asOf} is`);
  if (now >= ratesExpireAt(asOf)) {
    throw invalidField(
      'as_of',
      `must be within the last ${MAX_RATE_AGE_DAYS} days, and ${asOf} is not`,
    );
  }
  // A cache in front of the feed may serve an earlier file again.
  if (source === 'feed' && current && asOf < current.asOf) return [];
  if (current?.base === base && current.asOf === asOf && isDeepStrictEqual(current.rates, rates))
    return [];
  return [{ type: 'FxRatesPublished', source, base, rates, asOf, publishedAt: timestamp(now) }];
}

function ratesOf({ base, quotes }: Quotation): Record<string, string> {
  const rates = new Map<string, string>();
  for (const [name, given] of quotes) {
    const currency = name.toUpperCase();
    const field = `rates.${name.slice(0, 16).toWellFormed()}`;
    const rate = Number.isFinite(given) ? new Big(given as number).toFixed() : given;
    if (!isCurrency(currency))
      throw invalidField(field, 'must be named by an ISO 4217 currency code');
    if (rates.has(currency)) throw invalidField(field, 'must be given once');
    if (typeof rate !== 'string' || !isRate(rate)) {
      throw invalidField(
        field,
        'must be a decimal such as 7.0621, from 0.000000001 to below 1000000000',
      );
    }
    if (currency === base && !new Big(rate).eq(1))
      throw invalidField(field, 'must be 1, as it is the base');
    rates.set(currency, rate);
  }
  return Object.fromEntries(rates);
}
