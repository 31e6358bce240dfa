import { Injectable } from '@nestjs/common';
import {
  LIVE_RATES_ID,
  type PublishedRates,
  RATE_SOURCES,
  RATES_FOLD,
  type RateTables,
} from '#libs/contracts';
import { Clock, existing } from '#libs/kernel';
import { Journal, type Repository } from '#libs/runtime/event-sourcing';
import { publish, type PublishRates } from './rates.decider.js';

@Injectable()
export class Rates {
  private readonly repository: Repository<RateTables, PublishedRates>;

  constructor(
    journal: Journal,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(RATES_FOLD);
  }

  /** In order of precedence. */
  async tables(): Promise<PublishedRates[]> {
    const tables = await this.repository.load(LIVE_RATES_ID);
    return RATE_SOURCES.flatMap((source) => tables?.[source] ?? []);
  }

  async publish(command: PublishRates): Promise<PublishedRates> {
    const tables = await this.repository.execute(LIVE_RATES_ID, (before) =>
      publish(before, command, this.clock.now()),
    );
    return existing(tables?.[command.source]);
  }
}
