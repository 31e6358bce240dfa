import { Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';
import { Clock, DAY_MS, MINUTE_MS } from '#libs/kernel';
import { RateLimiter } from '#libs/ports';
import { assertAllowed } from '#libs/runtime/http';
import { Metrics } from '#libs/runtime/telemetry';

const SIGN_IN = { windowMs: 15 * MINUTE_MS, of: 'attempts to sign in' };
const LIMITS = {
  network: { ...SIGN_IN, limit: 60 },
  pair: { ...SIGN_IN, limit: 10 },
  // The loosest, so that one attacker cannot lock the account's owner out.
  account: { ...SIGN_IN, limit: 100 },
  link: { ...SIGN_IN, limit: 20 },
  confirmation: { ...SIGN_IN, limit: 10, of: 'attempts at your password' },
  // Each sends mail, and new recovery codes would pay for the next without end.
  factor: { ...SIGN_IN, limit: 10, of: 'changes to your second factor' },
  reset: { ...SIGN_IN, limit: 20, of: 'requests for a password reset' },
  // These two send mail, to addresses that nobody has verified.
  invitation: { windowMs: DAY_MS, limit: 200, of: 'invitations' },
  role: { windowMs: DAY_MS, limit: 200, of: 'changes of role' },
};

const FAILURES = ['wrong_password', 'wrong_code', 'invalid_link', 'limited'] as const;

/** Limits and counts the attempts at members' secrets. Wrong codes have a limit of their own, on the stream. */
@Injectable()
export class Attempts {
  private readonly failures: Counter<'reason'>;

  constructor(
    metrics: Metrics,
    private readonly rateLimiter: RateLimiter,
    private readonly clock: Clock,
  ) {
    this.failures = metrics.counter(
      'member_sign_in_failures_total',
      "Refused attempts at a member's password, code or link",
      { reason: FAILURES },
    );
  }

  async take(kind: keyof typeof LIMITS, key: string): Promise<void> {
    const rule = LIMITS[kind];
    const verdict = await this.rateLimiter.take(`signin:${kind}:${key}`, rule, this.clock.now());
    if (!verdict.allowed && rule.windowMs === SIGN_IN.windowMs) this.failed('limited');
    assertAllowed(verdict, rule);
  }

  failed(reason: (typeof FAILURES)[number]): void {
    this.failures.inc({ reason });
  }
}
