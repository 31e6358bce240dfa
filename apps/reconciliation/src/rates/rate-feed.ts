import { Injectable } from '@nestjs/common';
import {
  backoffMs,
  HOUR_MS,
  Logger,
  messageOf,
  MINUTE_MS,
  pause,
  SECOND_MS,
  withContext,
} from '#libs/kernel';
import { Workers } from '#libs/runtime/event-sourcing';
import { OutboundClient, readWhole } from '#libs/runtime/outbound';
import { Settings } from '#libs/runtime/settings';
import { parseEcbFeed } from './ecb-format.js';
import { Rates } from './rates.js';

const FETCH_EVERY_MS = HOUR_MS;
const FIRST_RETRY_MS = 2 * SECOND_MS;
const LONGEST_RETRY_MS = 5 * MINUTE_MS;
const MAX_FEED_BYTES = 1024 * 1024;

/** Keeps the feed's table current. Every replica fetches, and only a change is appended. */
@Injectable()
export class RateFeed {
  constructor(
    { fxFeedUrl }: Settings,
    workers: Workers,
    private readonly outbound: OutboundClient,
    private readonly rates: Rates,
    private readonly logger: Logger,
  ) {
    if (fxFeedUrl === undefined) return;
    workers.keepRunning('fx-feed', (signal) =>
      withContext({ actor: 'service:reconciliation' }, () => this.follow(fxFeedUrl, signal)),
    );
  }

  private async follow(url: string, signal: AbortSignal): Promise<void> {
    for (let failures = 0; !signal.aborted;) {
      failures = (await this.refresh(url, signal)) ? 0 : failures + 1;
      await pause(
        failures === 0 ? FETCH_EVERY_MS : backoffMs(failures, FIRST_RETRY_MS, LONGEST_RETRY_MS),
        signal,
      );
    }
  }

  private async refresh(url: string, signal: AbortSignal): Promise<boolean> {
    try {
      await this.rates.publish({
        source: 'feed',
        ...parseEcbFeed(await this.download(url, signal)),
      });
      return true;
    } catch (error) {
      if (!signal.aborted)
        this.logger.warn(
          { cause: messageOf(error) },
          'rate feed not taken; it will be fetched again',
        );
      return false;
    }
  }

  private async download(url: string, signal: AbortSignal): Promise<Uint8Array> {
    const response = await this.outbound.request({
      url,
      method: 'GET',
      headers: { accept: 'application/xml, text/xml, */*', 'accept-encoding': 'identity' },
      maxRedirects: 3,
      idleTimeoutMs: 10 * SECOND_MS,
      totalTimeoutMs: 30 * SECOND_MS,
      signal,
    });
    try {
      if (response.status !== 200) throw new Error(`The feed answered ${response.status}`);
      const feed = await readWhole(response, MAX_FEED_BYTES);
      if (!feed) throw new Error('The feed is larger than 1 MiB');
      return feed;
    } finally {
      response.discard();
    }
  }
}
