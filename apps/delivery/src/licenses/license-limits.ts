import { Injectable } from '@nestjs/common';
import { Clock, DAY_MS, HOUR_MS, ifUnavailable, MINUTE_MS } from '#libs/kernel';
import { type RateLimit, RateLimiter, type RateVerdict } from '#libs/ports';
import { assertAllowed, networkOf } from '#libs/runtime/http';
import { Settings } from '#libs/runtime/settings';

/** How long the gateway remembers that a network has had its answer about a key. */
const REMEMBER_RIGHT: RateLimit = { limit: 1, windowMs: 7 * DAY_MS };
const REMEMBER_WRONG: RateLimit = { limit: 1, windowMs: HOUR_MS };
/** The share of the public rate limit that may be wrong keys. */
const GUESSES_SHARE = 1 / 4;

/** A key has too many bits to guess, so an outage of the limiter need not stop anybody's app. */
const allowInOutage = ifUnavailable<RateVerdict>({ allowed: true });

/**
 * Only distinct wrong keys count, so an office's valid ones cost nothing. Over the limit, a right key
 * is refused like a wrong one, unless that network has already been told about it.
 */
@Injectable()
export class LicenseLimits {
  constructor(
    private readonly limiter: RateLimiter,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  async guardLookup<Found>(
    ip: string,
    licenseId: string,
    find: () => Promise<Found | undefined>,
  ): Promise<Found | undefined> {
    const guesses = `license-guesses:${networkOf(ip)}`;
    const answered = `${guesses}:${licenseId}`;
    if (!(await this.ask('peek', answered, REMEMBER_RIGHT)).allowed) return find();

    const limit = Math.ceil(this.settings.publicRequestsPerMinute * GUESSES_SHARE);
    const rule = { limit, windowMs: MINUTE_MS, of: 'unknown licence keys' };
    assertAllowed(await this.ask('peek', guesses, rule), rule);
    const found = await find();
    // A right key is asked about again, since the guesses sent with it may have reached the limit.
    assertAllowed(await this.ask(found ? 'peek' : 'take', guesses, rule), rule);
    await this.ask('take', answered, found ? REMEMBER_RIGHT : REMEMBER_WRONG);
    return found;
  }

  /** Bounds what the holder of one key can add to the log. A refused activation does not count. */
  async guardActivation<Result>(
    licenseId: string,
    activate: () => Promise<Result>,
  ): Promise<Result> {
    const key = `license-activations:${licenseId}`;
    const limit = this.settings.publicRequestsPerMinute;
    const rule = { limit, windowMs: MINUTE_MS, of: 'activations of one licence' };
    assertAllowed(await this.ask('peek', key, rule), rule);
    const result = await activate();
    await this.ask('take', key, rule);
    return result;
  }

  private ask(how: 'peek' | 'take', key: string, rule: RateLimit): Promise<RateVerdict> {
    return this.limiter[how](key, rule, this.clock.now()).catch(allowInOutage);
  }
}
