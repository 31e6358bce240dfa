import { Injectable } from '@nestjs/common';
import type { Counter, Histogram } from 'prom-client';
import { type Delivery, DELIVERY_FOLD } from '#libs/contracts';
import { Clock, existing, Logger, SECOND_MS } from '#libs/kernel';
import { Journal, type JobOrigin, type StreamReader } from '#libs/runtime/event-sourcing';
import { Settings } from '#libs/runtime/settings';
import { Metrics } from '#libs/runtime/telemetry';
import { breakerName, Breakers } from '../breaker/breakers.js';
import { nextCheckAt } from '../breaker/next-check.js';
import { CallBodies, type CallBody, type Carrier } from './call-bodies.js';
import { CallSender } from './call-sender.js';
import {
  type Call,
  cancel,
  dueAt,
  hold,
  isTest,
  type Outcome,
  recordAttempt,
  recordResend,
} from './call.decider.js';
import { Calls } from './calls.js';
import { type Destination, Destinations } from './destinations.js';

/** However long a call has waited for a slot, its URL and secrets are no older than this. */
const DESTINATION_FOR_MS = 500;
const BUYER_ERASED: Outcome = {
  succeeded: false,
  error: 'The buyer was erased before the call was made.',
  durationMs: 0,
};

/** What a call's first attempt need not read again. */
export interface HandedCall {
  call: Call;
  event: Carrier;
  /** When the event reached this process, by `performance.now()`. */
  receivedAt: number;
}

/** Sends each queued call until it succeeds or its schedule runs out. */
@Injectable()
export class CallWorker {
  private readonly deliveries: StreamReader<Delivery>;
  private readonly attempts: Counter<'kind' | 'outcome'>;
  private readonly durations: Histogram<'kind'>;

  constructor(
    journal: Journal,
    metrics: Metrics,
    private readonly calls: Calls,
    private readonly destinations: Destinations,
    private readonly bodies: CallBodies,
    private readonly sender: CallSender,
    private readonly breakers: Breakers,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {
    const kind = ['webhook', 'callback'];
    this.attempts = metrics.counter(
      'webhook_attempts_total',
      "Attempts to call merchants; `dropped` is a call's last",
      { kind, outcome: ['succeeded', 'failed', 'dropped'] },
    );
    this.durations = metrics.histogram(
      'webhook_attempt_duration_seconds',
      'How long merchants take to answer',
      { kind },
    );
    this.deliveries = journal.reader(DELIVERY_FOLD);
  }

  /** Ignores shutdown: an attempt is short, and breaking it off would mean sending it twice. */
  async attemptIfDue(
    id: string,
    releaseSlot: () => void,
    { handed, takenAt }: JobOrigin<HandedCall>,
  ): Promise<number | undefined> {
    const call = handed?.call ?? existing(await this.calls.find(id));
    if (this.clock.now() < (dueAt(call) ?? Infinity)) return dueAt(call);
    const { deliveryId } = call;
    const since = Math.max(handed?.receivedAt ?? takenAt, performance.now() - DESTINATION_FOR_MS);
    const destination = await this.destinations.of(call, since);
    if (!destination || (deliveryId && (await this.deliveries.load(deliveryId))?.revocation)) {
      return dueAt(await this.calls.change(id, cancel));
    }
    const body = (): Promise<CallBody> =>
      handed ? this.bodies.bodyOf(handed.event) : this.bodies.open(call);
    if (!deliveryId) return this.attemptWebhook(call, destination, body, releaseSlot);
    // A buyer is waiting for a callback, so no breaker holds it back.
    const { json, key } = await body();
    // Dropped, not cancelled, so that its delivery fails and the merchant hears of it.
    if (json === undefined) return dueAt(await this.record(call, BUYER_ERASED, []));
    const outcome = await this.sender.sendCallback(call, destination, { json, key });
    const { dynamicRetryMs, callbackRetryMs } = this.settings;
    return dueAt(await this.record(call, outcome, call.itemKey ? dynamicRetryMs : callbackRetryMs));
  }

  private async attemptWebhook(
    call: Call,
    destination: Destination,
    body: () => Promise<CallBody>,
    releaseSlot: () => void,
  ): Promise<number | undefined> {
    // A test is how the merchant learns whether the endpoint works again, so nothing holds it back.
    if (destination.pausedAt && !isTest(call)) {
      return dueAt(await this.calls.change(call.callId, hold));
    }
    const endpoint = breakerName(call, destination);
    const breaker = await this.breakers.admit(endpoint);
    const waits = breaker.state === 'open' && !call.resendsDue?.length && !isTest(call);
    const againAt = waits
      ? nextCheckAt(call, this.settings, this.clock.now(), destination.resumedAt)
      : undefined;
    if (againAt !== undefined) return againAt;

    const { json, key } = await body();
    if (json === undefined) return dueAt(await this.calls.change(call.callId, cancel));
    const outcome = await this.sender.sendWebhook(call, destination, { json, key });
    // A failure keeps its slot until the breaker has counted it.
    if (outcome.succeeded) releaseSlot();
    // A call that can wait no longer has had its last attempt.
    const isLast = waits || isTest(call);
    const after = await this.record(call, outcome, isLast ? [] : this.settings.webhookRetryMs);
    await this.breakers.record(endpoint, breaker, outcome);
    return dueAt(after);
  }

  private async record(call: Call, outcome: Outcome, retryMs: number[]): Promise<Call> {
    const replayId = call.resendsDue?.[0]?.replayId;
    const after = await this.calls.change(call.callId, (latest, now) =>
      replayId
        ? recordResend(latest, replayId, outcome, now)
        : recordAttempt(latest, call.attempts + 1, outcome, retryMs, now),
    );
    this.report(after, outcome, replayId);
    return after;
  }

  private report(call: Call, outcome: Outcome, replayId: string | undefined): void {
    const fields = {
      request_id: call.requestId,
      merchant_id: call.merchantId,
      call_id: call.callId,
      replay_id: replayId,
      event_type: call.eventType,
      attempt: call.attempts,
      status: outcome.statusCode,
      retry_at: call.nextAttemptAt,
    };
    const failure = call.status === 'dropped' && !replayId && !isTest(call) ? 'dropped' : 'failed';
    const kind = call.deliveryId ? 'callback' : 'webhook';
    this.attempts.inc({ kind, outcome: outcome.succeeded ? 'succeeded' : failure });
    this.durations.observe({ kind }, outcome.durationMs / SECOND_MS);
    if (outcome.succeeded) this.logger.info(fields, 'call succeeded');
    else this.logger.warn({ ...fields, error: outcome.error }, `call ${failure}`);
  }
}
