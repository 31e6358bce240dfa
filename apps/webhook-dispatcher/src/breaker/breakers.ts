import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Clock, DAY_MS, Logger, type Scope, scopeKey, SECOND_MS, timestamp } from '#libs/kernel';
import { Leases } from '#libs/ports';
import { Settings } from '#libs/runtime/settings';

/** More than a lane sends at once, so that a single wave of timeouts does not open the breaker. */
export const FAILURES_TO_OPEN = 20;
/** Outlasts an attempt, and frees the lease of a probe whose process has died. */
const PROBE_MS = 10 * SECOND_MS;
const FORGET_AFTER_MS = DAY_MS;
/** How long an endpoint's breaker is taken to be closed, unless an attempt fails. */
const TRUST_MS = SECOND_MS;
const COUNTED_ENDPOINTS = 10_000;
const ANY_REPLICA = 'breaker';

export type BreakerState = { state: 'closed' | 'open' } | { state: 'probing'; holder: string };

export interface OpenBreaker {
  openedAt: string;
  /** The error of the last attempt. */
  cause?: string;
  /** From then on, the next call that is due is let through. */
  nextTryAt: string;
}

type Result = { succeeded: true } | { succeeded: false; error: string };

interface Check {
  isTripped: Promise<boolean>;
  until: number;
}

/** By its present URL, so that an endpoint which has moved starts with a closed breaker. */
export function breakerName(
  target: Scope & { endpointId?: string },
  { digest }: { digest: string },
): string {
  return `${scopeKey(target)}.${target.endpointId ?? 'manifest'}.${digest}`;
}

/**
 * A circuit breaker for each endpoint, kept in leases that all replicas see: `tripped` until a call
 * succeeds, `open` for the wait, and `probe` for the one call that follows it. The holder of `tripped`
 * is the time it opened, and that of `cause` the last error. Losing them only closes the breaker.
 * Each process counts its own run of failures, so a success writes nothing, and while an endpoint
 * keeps succeeding nothing is read either.
 */
@Injectable()
export class Breakers {
  private readonly failures = new LRUCache<string, number>({ max: COUNTED_ENDPOINTS });
  private readonly checks = new LRUCache<string, Check>({ max: COUNTED_ENDPOINTS });

  constructor(
    private readonly leases: Leases,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly logger: Logger,
  ) {}

  async admit(endpoint: string): Promise<BreakerState> {
    const now = this.clock.now();
    const { open, probe } = leasesOf(endpoint);
    if (!(await this.isTripped(endpoint, now))) return { state: 'closed' };
    if (await this.leases.isHeld(open, now)) return { state: 'open' };
    const holder = randomUUID();
    if (!(await this.leases.hold(probe, holder, now, now + PROBE_MS))) return { state: 'open' };
    // An earlier probe may have failed and reopened the breaker since the check above.
    if (!(await this.leases.isHeld(open, now))) return { state: 'probing', holder };
    await this.leases.release(probe, holder);
    return { state: 'open' };
  }

  /** Undefined while it is closed. */
  async find(endpoint: string): Promise<OpenBreaker | undefined> {
    const now = this.clock.now();
    const names = leasesOf(endpoint);
    const tripped = await this.leases.find(names.tripped, now);
    if (!tripped) return undefined;
    const lastOpenedAt = tripped.until - FORGET_AFTER_MS;
    return {
      openedAt: tripped.holder,
      cause: (await this.leases.find(names.cause, now))?.holder,
      nextTryAt: timestamp(lastOpenedAt + this.settings.webhookBreakerMs),
    };
  }

  /** Takes the result of any attempt, also of one that was made although the breaker was open. */
  async record(endpoint: string, breaker: BreakerState, result: Result): Promise<void> {
    if (!result.succeeded) this.checks.delete(endpoint);
    if (result.succeeded) {
      this.failures.delete(endpoint);
      const check = this.checks.get(endpoint);
      if (check) check.until = this.clock.now() + TRUST_MS;
      if (breaker.state !== 'closed') await this.close(endpoint);
    } else if (breaker.state === 'probing') {
      await this.open(endpoint, result.error);
    } else if (breaker.state === 'closed') {
      const run = (this.failures.get(endpoint) ?? 0) + 1;
      this.failures.set(endpoint, run);
      if (run >= FAILURES_TO_OPEN) await this.open(endpoint, result.error);
    } else {
      await this.noteCause(endpoint, result.error);
    }
    if (breaker.state === 'probing')
      await this.leases.release(leasesOf(endpoint).probe, breaker.holder);
  }

  /** Keeps only the answer that it is not. */
  private async isTripped(endpoint: string, now: number): Promise<boolean> {
    let check = this.checks.get(endpoint);
    if (!check || check.until <= now) {
      const isTripped = this.leases.isHeld(leasesOf(endpoint).tripped, now);
      this.checks.set(endpoint, (check = { isTripped, until: now + TRUST_MS }));
    }
    let isTripped = true;
    try {
      return (isTripped = await check.isTripped);
    } finally {
      if (isTripped) this.checks.delete(endpoint);
    }
  }

  private async open(endpoint: string, error: string): Promise<void> {
    this.failures.delete(endpoint);
    await this.noteCause(endpoint, error);
    const now = this.clock.now();
    const { tripped, open } = leasesOf(endpoint);
    await this.leases.hold(open, ANY_REPLICA, now, now + this.settings.webhookBreakerMs);
    const openedAt = (await this.leases.find(tripped, now))?.holder ?? timestamp(now);
    await this.leases.hold(tripped, openedAt, now, now + FORGET_AFTER_MS);
    this.checks.delete(endpoint);
    this.logger.warn({ endpoint }, 'breaker opened');
  }

  private async noteCause(endpoint: string, error: string): Promise<void> {
    const now = this.clock.now();
    const { cause } = leasesOf(endpoint);
    if (await this.leases.hold(cause, error, now, now + FORGET_AFTER_MS)) return;
    await this.clear(cause);
    await this.leases.hold(cause, error, now, now + FORGET_AFTER_MS);
  }

  private async close(endpoint: string): Promise<void> {
    await this.clear(leasesOf(endpoint).tripped);
    this.logger.info({ endpoint }, 'breaker closed');
  }

  private async clear(name: string): Promise<void> {
    const lease = await this.leases.find(name, this.clock.now());
    if (lease) await this.leases.release(name, lease.holder);
  }
}

function leasesOf(endpoint: string): Record<'tripped' | 'open' | 'probe' | 'cause', string> {
  const name = `breaker.${endpoint}`;
  return {
    tripped: `${name}.since`,
    open: `${name}.open`,
    probe: `${name}.probe`,
    cause: `${name}.cause`,
  };
}
