import { Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';
import type { DomainEvent, Fold } from '#libs/contracts';
import { Clock } from '#libs/kernel';
import { EventStore } from '#libs/ports';
import { Metrics } from '#libs/runtime/telemetry';
import { type Observer, Repository } from './repository.js';

/** Another service's stream: it may be read, never written. */
export interface StreamReader<State> {
  load(id: string): Promise<State | undefined>;
}

/** Makes the repositories through which services read and write streams. */
@Injectable()
export class Journal {
  private readonly refusals: Counter<'category'> | undefined;

  constructor(
    private readonly store: EventStore,
    private readonly clock: Clock,
    metrics?: Metrics,
  ) {
    this.refusals = metrics?.counter(
      'stream_refusals_total',
      'Loads and appends refused because the stream was deleted, truncated or altered',
      { category: [] },
    );
  }

  repository<State, Event extends DomainEvent>(
    fold: Fold<State, Event>,
    observe?: Observer<State, Event>,
  ): Repository<State, Event> {
    const labels = { category: fold.category };
    this.refusals?.inc(labels, 0);
    return new Repository(this.store, this.clock, fold, () => this.refusals?.inc(labels), observe);
  }

  reader<State, Event extends DomainEvent>(fold: Fold<State, Event>): StreamReader<State> {
    return this.repository(fold);
  }
}
