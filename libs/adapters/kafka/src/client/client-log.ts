import { type LogEntry, logLevel } from 'kafkajs';
import { type Logger, messageOf, MINUTE_MS } from '#libs/kernel';

const WARNINGS_PER_MINUTE = 10;

/** kafkajs reports these as errors, though each is a step of a normal start or rebalance. */
const ROUTINE = new RegExp(
  [
    'group is rebalancing',
    'generation id is not valid',
    'coordinator is not available',
    'coordinator is loading',
    'not the correct coordinator',
    'coordinator is not aware of this member',
    'needs to have a valid member id',
    'does not host this topic-partition',
    'not the leader for that topic-partition',
    'no leader for this topic-partition',
    'Topic creation errors',
  ].join('|'),
);

/**
 * Takes kafkajs's log. Nothing becomes an error, because a failure that matters also rejects a
 * call. During an outage each complaint is a warning once a minute, and otherwise a debug line.
 */
export class ClientLog {
  private readonly warned = new Set<string>();
  private minuteStartedAt = -Infinity;

  constructor(private readonly logger: Logger) {}

  write({ level, log }: LogEntry): void {
    // KAFKAJS_LOG_LEVEL can turn on lines that quote whole responses, those of SASL included.
    if (level > logLevel.WARN) return;
    const { message, error, broker, groupId } = log as Record<string, unknown>;
    const detail = [message, error].filter(Boolean).map(messageOf).join(': ');
    const write = !ROUTINE.test(detail) && this.shouldWarn(detail) ? 'warn' : 'debug';
    this.logger[write]({ detail, broker, group: groupId }, 'kafka client reported a problem');
  }

  private shouldWarn(detail: string): boolean {
    if (performance.now() - this.minuteStartedAt > MINUTE_MS) {
      this.minuteStartedAt = performance.now();
      this.warned.clear();
    }
    if (this.warned.has(detail) || this.warned.size >= WARNINGS_PER_MINUTE) return false;
    this.warned.add(detail);
    return true;
  }
}
