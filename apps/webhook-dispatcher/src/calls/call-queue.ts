import { Injectable } from '@nestjs/common';
import { currentContext, existing, isId, newId } from '#libs/kernel';
import { type JobRunner, Workers } from '#libs/runtime/event-sourcing';
import { MailWorker } from '../mail/mail-worker.js';
import { CallWorker, type HandedCall } from './call-worker.js';
import { dueAt, type NewCall } from './call.decider.js';
import { Calls } from './calls.js';
import { CALLS, laneOf } from './calls.projection.js';
import { Destinations } from './destinations.js';

/** To one endpoint, from one process. */
const CALLS_AT_ONCE = 16;

/** Queues calls, and has each attempted when it is due. */
@Injectable()
export class CallQueue {
  private readonly runner: JobRunner<HandedCall>;

  constructor(
    workers: Workers,
    worker: CallWorker,
    mailWorker: MailWorker,
    private readonly calls: Calls,
    private readonly destinations: Destinations,
  ) {
    this.runner = workers.runJobs<HandedCall>({
      service: 'webhook-dispatcher',
      queue: CALLS.name,
      concurrency: 1024,
      laneConcurrency: CALLS_AT_ONCE,
      run: (id, signal, releaseSlot, origin) =>
        isId('mail', id)
          ? mailWorker.attemptIfDue(id, signal, origin)
          : worker.attemptIfDue(id, releaseSlot, origin),
    });
  }

  /** Safe to repeat. */
  async add(
    wanted: Omit<NewCall, 'endpointDigest' | 'requestId'>,
    event: Omit<HandedCall, 'call'>,
  ): Promise<void> {
    const call = await this.calls.create({
      ...wanted,
      endpointDigest: wanted.mailKind
        ? ''
        : this.destinations.open(wanted, wanted.sealedUrl).digest,
      requestId: currentContext()?.correlationId ?? newId('req'),
    });
    if (!call) return;
    const work = { id: call.callId, lane: laneOf(call), dueAt: existing(dueAt(call)) };
    this.runner.handOver({ ...work, handed: { ...event, call } });
  }
}
