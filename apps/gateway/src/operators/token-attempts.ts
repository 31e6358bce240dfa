import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Clock, ifUnavailable, MINUTE_MS } from '#libs/kernel';
import { RateLimiter } from '#libs/ports';
import { assertAllowed, enforceRateLimit, networkOf } from '#libs/runtime/http';
import { STRONG_TOKEN_LENGTH } from '#libs/runtime/settings';
import { Metrics } from '#libs/runtime/telemetry';

const RULE = { limit: 20, windowMs: 15 * MINUTE_MS, of: 'wrong tokens' };
const ONCE = { ...RULE, limit: 1 };
const SIGN_INS = { ...RULE, limit: 100, of: 'sign-ins to the console' };

/**
 * Limits the wrong tokens that one network may try, and the sessions that a right one may open. An
 * outage of the limiter must not keep out the operator who comes to mend it.
 */
@Injectable()
export class TokenAttempts {
  /** The networks that have sent the right admin token to this process. */
  private readonly known = new LRUCache<string, true>({ max: 1000 });
  private readonly refused: { inc(): void };

  constructor(
    private readonly limiter: RateLimiter,
    private readonly clock: Clock,
    metrics: Metrics,
  ) {
    this.refused = metrics.counter(
      'wrong_operator_tokens_total',
      'Wrong operator tokens tried',
      {},
    );
  }

  /**
   * Throws the API's 429 once the network is over the limit. A program that keeps sending one stale
   * token is not guessing, so each token counts once.
   */
  async countWrong(token: string, ip: string): Promise<void> {
    this.refused.inc();
    const network = networkOf(ip);
    await this.ask('peek', network);
    const key = `operator-token:${network}:${token}`;
    const first = await this.limiter
      .take(key, ONCE, this.clock.now())
      .catch(ifUnavailable(undefined));
    if (first?.allowed) await this.ask('take', network);
  }

  /**
   * A limit that let the right guess through would stop no guessing. So a short admin token is
   * refused too from a network that is over the limit, unless it has come from there before.
   */
  async admitAdmin(token: string, ip: string): Promise<void> {
    const network = networkOf(ip);
    if (token.length >= STRONG_TOKEN_LENGTH || this.known.get(network)) return;
    await this.ask('peek', network);
    this.known.set(network, true);
  }

  /** Each is an event and an entry of the activity log, which a token that may only read could fill. */
  async countSignIn(operatorId: string): Promise<void> {
    const key = `operator-sign-in:${operatorId}`;
    await enforceRateLimit(this.limiter, key, SIGN_INS, this.clock.now()).catch(
      ifUnavailable(undefined),
    );
  }

  private async ask(question: 'take' | 'peek', network: string): Promise<void> {
    const asked = this.limiter[question](`operator-token:${network}`, RULE, this.clock.now());
    const verdict = await asked.catch(ifUnavailable(undefined));
    if (verdict) assertAllowed(verdict, RULE);
  }
}
