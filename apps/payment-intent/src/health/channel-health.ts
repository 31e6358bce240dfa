import { Injectable } from '@nestjs/common';
import type { Counter, Histogram } from 'prom-client';
import { BadNotice, ChannelDirectory, ChannelRefusal, CHANNELS } from '#libs/channels';
import { activeAccount } from '#libs/contracts';
import { Clock, DAY_MS, Logger, type Scope, scopeKey, SECOND_MS, timestamp } from '#libs/kernel';
import { Journal, type Repository, Workers } from '#libs/runtime/event-sourcing';
import { Metrics, modeOf, MODES } from '#libs/runtime/telemetry';
import { Outages } from '../sandbox/outages.js';
import {
  ERROR_KINDS,
  type ErrorCount,
  errorsSince,
  evolve,
  HEALTH_FOLD,
  type HealthDay,
  type HealthEvent,
  type HealthStatus,
  statusOf,
} from './health.state.js';
import { errorsIn, withErrors, withRecovery } from './buffered-events.js';

/** Errors are buffered and written as counts, so that an outage or a flood of notices cannot fill the log. */
const FLUSH_EVERY_MS = 10 * SECOND_MS;
const OPERATIONS = ['create', 'query', 'close', 'refund', 'query_refund', 'notice'];
const MAX_MESSAGE_LENGTH = 300;

interface CallReport {
  operation: string;
  durationMs: number;
  error: Error | undefined;
}

interface Health extends HealthStatus {
  errors: Record<string, number>;
  lastError?: ErrorCount;
}

/** Counts how each call to a channel went: for the operator in metrics, and for the merchant in the log. */
@Injectable()
export class ChannelHealth {
  private readonly days: Repository<HealthDay, HealthEvent>;
  private readonly buffered = new Map<string, HealthEvent[]>();
  private readonly unanswered = new Set<string>();
  private readonly calls: Counter;
  private readonly durations: Histogram;

  constructor(
    journal: Journal,
    workers: Workers,
    metrics: Metrics,
    private readonly directory: ChannelDirectory,
    private readonly outages: Outages,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {
    this.days = journal.repository(HEALTH_FOLD);
    this.calls = metrics.counter(
      'channel_calls_total',
      'Calls to payment channels, and notices from them',
      { channel: CHANNELS, mode: MODES, operation: OPERATIONS, outcome: ['ok', ...ERROR_KINDS] },
    );
    this.durations = metrics.histogram(
      'channel_call_duration_seconds',
      'How long live channels take to answer',
      { channel: CHANNELS },
    );
    workers.repeat('channel-health', FLUSH_EVERY_MS, async () => {
      for (const key of [...this.buffered.keys()]) await this.flush(key);
    });
  }

  record(owner: Scope, channel: string, { operation, durationMs, error }: CallReport): void {
    const kind = error && kindOf(error);
    this.calls.inc({
      channel,
      mode: modeOf(owner),
      operation,
      outcome: kind ?? 'ok',
    });
    const isCall = operation !== 'notice';
    if (owner.livemode && isCall) this.durations.observe({ channel }, durationMs / SECOND_MS);

    const key = `${scopeKey(owner)}.${channel}`;
    if (isCall && kind !== 'unknown' && this.unanswered.delete(key))
      this.buffered.set(key, withRecovery(this.eventsFor(key), timestamp(this.clock.now())));
    if (!error || !kind) return;
    if (kind === 'unknown') this.unanswered.add(key);
    const before = this.eventsFor(key);
    const message = error.message.slice(0, MAX_MESSAGE_LENGTH).toWellFormed();
    const seenAt = timestamp(this.clock.now());
    this.buffered.set(key, withErrors(before, { kind, count: 1, operation, message, seenAt }));
    if (!errorsIn(before).some((errors) => errors.kind === kind))
      this.logger.warn(
        { merchant_id: owner.merchantId, channel, operation, kind, error: message },
        'channel error',
      );
  }

  /** Over the last 24 hours, including what this process has buffered. */
  async of(owner: Scope, channel: string): Promise<Health> {
    const key = `${scopeKey(owner)}.${channel}`;
    const now = this.clock.now();
    const [yesterday, stored] = await Promise.all(
      [now - DAY_MS, now].map((at) => this.days.load(dayId(key, at))),
    );
    const today = this.eventsFor(key).reduce<HealthDay | undefined>(evolve, stored);
    const days = [yesterday, today].filter((day) => day !== undefined);
    return {
      ...(await this.statusOf(owner, channel, days, now)),
      errors: errorsSince(days, now - DAY_MS),
      lastError: days.findLast(({ last }) => last)?.last,
    };
  }

  private async statusOf(
    owner: Scope,
    channel: string,
    days: HealthDay[],
    now: number,
  ): Promise<HealthStatus> {
    if (!owner.livemode) {
      return (await this.outages.isDown(owner, channel))
        ? { status: 'down', cause: 'The sandbox is rehearsing an outage.' }
        : { status: 'up' };
    }
    const account = activeAccount(await this.directory.accountsOf(owner.merchantId), channel);
    return account ? statusOf(account, days, now) : { status: 'not_configured' };
  }

  private eventsFor(key: string): HealthEvent[] {
    return this.buffered.get(key) ?? [];
  }

  /** Counts that cannot be written are lost; they are still in the metrics. */
  private async flush(key: string): Promise<void> {
    const events = this.eventsFor(key);
    this.buffered.delete(key);
    await this.days.execute(dayId(key, this.clock.now()), () => events);
  }
}

function dayId(key: string, at: number): string {
  return `${key}.${timestamp(at).slice(0, 10)}`;
}

function kindOf(error: Error): string {
  if (error instanceof BadNotice) return 'bad_notice';
  return error instanceof ChannelRefusal ? 'refused' : 'unknown';
}
