import { Injectable } from '@nestjs/common';
import { LIVE_RATES_ID, liveRate, RATES_FOLD, type RateTables } from '#libs/contracts';
import { Clock } from '#libs/kernel';
import { Journal, type StreamReader } from '#libs/runtime/event-sourcing';

/** Live exchange rates, read from the stream that reconciliation writes. */
@Injectable()
export class LiveRates {
  private readonly tables: StreamReader<RateTables>;

  constructor(
    journal: Journal,
    private readonly clock: Clock,
  ) {
    this.tables = journal.reader(RATES_FOLD);
  }

  /** A decimal in the form `convert` takes. Undefined if the rate is missing or too old. */
  async rate(from: string, to: string): Promise<string | undefined> {
    if (from === to) return '1';
    return liveRate((await this.tables.load(LIVE_RATES_ID)) ?? {}, from, to, this.clock.now());
  }
}
