import { Controller } from '@nestjs/common';
import { Payload } from '@nestjs/microservices';
import type { Repair } from '#libs/contracts';
import { dismiss, type Remedies, Repairs } from '#libs/domain/problems';
import { existing, Refusal } from '#libs/kernel';
import { OnEvent } from '#libs/runtime/event-sourcing';
import { CallBodies } from '../calls/call-bodies.js';
import { canResend, MAX_RESENDS, requestResend } from '../calls/call.decider.js';
import { Calls } from '../calls/calls.js';
import { Destinations } from '../calls/destinations.js';
import { callProblem } from './call-problem.js';

/** The operator's retry is the merchant's replay: one more attempt, past an open breaker. */
@Controller()
export class CallRepairsConsumer implements Remedies {
  constructor(
    private readonly repairs: Repairs,
    private readonly calls: Calls,
    private readonly destinations: Destinations,
    private readonly bodies: CallBodies,
  ) {}

  @OnEvent('webhook-dispatcher', 'RepairRequested')
  requested(@Payload() repair: Repair): Promise<void> {
    return this.repairs.carryOut(repair, { dropped_webhook: this, failing_webhook: this });
  }

  async retry(id: string, repairId: string): Promise<unknown> {
    const call = existing(await this.calls.find(id));
    if (!callProblem(call)) return;
    const destination = await this.destinations.of(call, performance.now());
    // With its endpoint deleted or its buyer erased, nobody waits for it any more.
    if (!destination || (await this.bodies.open(call)).json === undefined) {
      return this.dismiss(id, repairId);
    }
    if (destination.pausedAt) {
      throw new Refusal('invalid_state', 'The merchant has paused this endpoint.');
    }
    if (!canResend(call)) {
      throw new Refusal('limit_reached', `A call can be resent ${MAX_RESENDS} times.`);
    }
    return this.calls.change(id, (latest, now) =>
      callProblem(latest)?.isRetrying === false ? requestResend(latest, repairId, now) : [],
    );
  }

  dismiss(id: string, repairId: string): Promise<unknown> {
    return this.calls.change(id, (call, now) => dismiss(callProblem(call), repairId, now));
  }
}
