import { Injectable } from '@nestjs/common';
import { Clock, currentContext, newId } from '#libs/kernel';
import { Journal, type Projector, type Repository, Workers } from '#libs/runtime/event-sourcing';
import { type Call, type CallEvent, type NewCall, queue } from './call.decider.js';
import { CALLS } from './calls.projection.js';
import { Destinations } from './destinations.js';

/** The streams of the calls, and their read model. */
@Injectable()
export class Calls {
  readonly list: Projector<Call, CallEvent>;
  private readonly repository: Repository<Call, CallEvent>;

  constructor(
    journal: Journal,
    workers: Workers,
    private readonly destinations: Destinations,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(CALLS.fold);
    this.list = workers.readModel(CALLS);
  }

  find(id: string): Promise<Call | undefined> {
    return this.repository.load(id);
  }

  async queue(wanted: Omit<NewCall, 'endpointDigest' | 'requestId'>): Promise<void> {
    const fields = {
      ...wanted,
      endpointDigest: this.destinations.digest(wanted, wanted.sealedUrl),
      requestId: currentContext()?.correlationId ?? newId('req'),
    };
    await this.repository.execute(fields.callId, (call) => queue(call, fields, this.clock.now()));
  }

  change(id: string, decide: (call: Call, now: number) => CallEvent[]): Promise<Call> {
    return this.repository.update(id, (call) => decide(call, this.clock.now()));
  }
}
