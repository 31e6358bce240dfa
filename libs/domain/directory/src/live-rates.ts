import { Injectable } from '@nestjs/common';
import type { EventIn, Fold } from '#libs/contracts';
import { Clock, DAY_MS } from '#libs/kernel';
import { crossRate } from '#libs/money';
import { Journal, type StreamReader } from '#libs/runtime/event-sourcing';

export const LIVE_RATES_ID = 'live';
export const MAX_RATE_AGE_DAYS = 7;

/** In order of precedence. */
export const RATE_SOURCES = ['operator', 'feed'] as const;

export type PublishedRates = EventIn<'rates'>;

/** The latest table from each source. */
export type RateTables = Partial<Record<string, PublishedRates>>;

export const RATE_TABLES: Fold<RateTables, PublishedRates> = {
  category: 'rates',
  evolve: (tables, published) => ({ ...tables, [published.source]: published }),
};

/** The first moment at which rates of that day are too old to use. */
export function ratesExpireAt(asOf: string): number {
  return Date.parse(asOf) + (MAX_RATE_AGE_DAYS + 1) * DAY_MS;
}

/** Both currencies come from one table: a rate made of two would be one that nobody quoted. */
export function liveRate(
  tables: RateTables,
  from: string,
  to: string,
  now: number,
): string | undefined {
  return RATE_SOURCES.flatMap((source) => tables[source] ?? [])
    .filter(({ asOf }) => now < ratesExpireAt(asOf))
    .map((table) => crossRate(table, from, to))
    .find((rate) => rate !== undefined);
}

/** Live exchange rates, read from the stream that reconciliation writes. */
@Injectable()
export class LiveRates {
  private readonly tables: StreamReader<RateTables>;

  constructor(
    journal: Journal,
    private readonly clock: Clock,
  ) {
    this.tables = journal.reader(RATE_TABLES);
  }

  /** A decimal in the form `convert` takes. Undefined if the rate is missing or too old. */
  async rate(from: string, to: string): Promise<string | undefined> {
    if (from === to) return '1';
    return liveRate((await this.tables.load(LIVE_RATES_ID)) ?? {}, from, to, this.clock.now());
  }
}
