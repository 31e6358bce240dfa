import { Injectable } from '@nestjs/common';
import { Clock, existing, notFound, timestamp } from '#libs/kernel';
import { EventStore, HistoryMissing, type StoredEvent } from '#libs/ports';
import { Journal } from '../streams/journal.js';
import type { Repository } from '../streams/repository.js';
import {
  dismissParked,
  markHandled,
  park,
  parkAgain,
  type Parked,
  PARKED_FOLD,
  type ParkingEvent,
  requestRetry,
} from './parked-event.decider.js';

/** Keeps the events that a consumer could not handle, with the reason, in the event store. */
@Injectable()
export class ParkedEvents {
  private readonly repository: Repository<Parked, ParkingEvent>;

  constructor(
    journal: Journal,
    private readonly store: EventStore,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(PARKED_FOLD);
  }

  async park(
    consumer: string,
    event: StoredEvent,
    reason: string,
    merchantId?: string,
  ): Promise<void> {
    const id = `${consumer}.${event.id}`;
    const { stream: eventStream, revision: eventRevision, type: eventType } = event;
    const parkedAt = timestamp(this.clock.now());
    const source = { eventStream, eventRevision, eventType, merchantId };
    await this.repository.execute(id, (parked) =>
      park(parked, { id, consumer, ...source, reason, parkedAt }),
    );
  }

  /** For a retry that has failed. */
  async parkAgain(id: string, reason: string): Promise<void> {
    await this.repository.update(id, (parked) => parkAgain(parked, reason, this.clock.now()));
  }

  /** The request is an event, so it reaches whichever replica of the consumer is running. */
  async requestRetry(id: string): Promise<Parked> {
    const parked = /^[\w.-]{1,100}$/.test(id) ? await this.repository.load(id) : undefined;
    if (!parked) throw notFound('parked event', id);
    return this.repository.update(id, (latest) => requestRetry(latest, this.clock.now()));
  }

  /** It leaves the list unhandled, and can still be retried by its id. */
  async dismiss(id: string, repairId: string): Promise<void> {
    await this.repository.update(id, (parked) => dismissParked(parked, repairId, this.clock.now()));
  }

  /** Undefined if the retry has been made already. */
  async awaitingRetry(id: string): Promise<StoredEvent | undefined> {
    const { status, eventStream, eventRevision } = existing(await this.repository.load(id));
    if (status !== 'retrying') return undefined;
    const [event] = await this.store.read(eventStream, eventRevision, 1);
    if (event?.revision !== eventRevision) throw new HistoryMissing(eventStream, 'truncated');
    return event;
  }

  async markHandled(id: string): Promise<void> {
    await this.repository.update(id, (parked) => markHandled(parked, this.clock.now()));
  }
}
