import { Injectable } from '@nestjs/common';
import { Clock } from '#libs/kernel';
import { Journal, type ReadModel, type Repository, Workers } from '#libs/runtime/event-sourcing';
import { createOnce } from '../create-once.js';
import { type Call, type CallEvent, type NewCall, queue } from './call.decider.js';
import { CALLS } from './calls.projection.js';

/** The streams of the calls, and their read model. */
@Injectable()
export class Calls {
  readonly list: ReadModel<Call, CallEvent>;
  readonly repository: Repository<Call, CallEvent>;

  constructor(
    journal: Journal,
    workers: Workers,
    private readonly clock: Clock,
  ) {
    this.repository = journal.repository(CALLS.fold);
    this.list = workers.readModel(CALLS);
  }

  find(id: string): Promise<Call | undefined> {
    return this.repository.load(id);
  }

  /** Undefined if the call exists already. */
  create(fields: NewCall): Promise<Call | undefined> {
    return createOnce(this.repository, fields.callId, (call) =>
      queue(call, fields, this.clock.now()),
    );
  }

  change(id: string, decide: (call: Call, now: number) => CallEvent[]): Promise<Call> {
    return this.repository.update(id, (call) => decide(call, this.clock.now()));
  }
}
