import { setImmediate } from 'node:timers/promises';
import {
  type AllStreamResolvedEvent,
  type AllStreamSubscription,
  type RecordedEvent,
  START,
  streamNameFilter,
} from '@eventstore/db-client';
import { pause, SECOND_MS, type Unavailable } from '#libs/kernel';
import { LOG_START, type Position } from '#libs/ports';
import type { Client } from './client.js';
import { failureOf, unavailable } from './failures.js';
import { SEARCH_WINDOW } from './log-scan.js';
import { logPositionOf } from './positions.js';

/** Also what is buffered for a slow reader; beyond it, flow control holds the server back. */
export const BATCH_EVENTS = 256;

/** How many seconds a subscription may say nothing while the log is ahead of it. */
const SILENT_SECONDS = 3;

/** One subscription on the server, until it is dropped or one of the signals aborts. */
export class ServerSubscription {
  private readonly source: AllStreamSubscription;
  private readonly ending = new AbortController();
  private failure: Error | undefined;
  private isWaiting = false;
  private activity = 0;
  private hasCaughtUp = false;
  private wake: (() => void) | undefined;

  constructor(
    client: Client,
    prefix: string,
    after: Position,
    private readonly signals: AbortSignal[],
  ) {
    // The filter's checkpoints only show that the server is searching. They overtake buffered
    // events, so resuming from one could skip those.
    const filter = streamNameFilter({
      prefixes: [prefix],
      maxSearchWindow: SEARCH_WINDOW,
      checkpointReached: () => void (this.activity += 1),
    });
    const fromPosition = after === LOG_START ? START : logPositionOf(after);
    const buffering = { readableHighWaterMark: BATCH_EVENTS, objectMode: true };
    this.source = client.subscribeToAll({ fromPosition, filter, requiresLeader: true }, buffering);
    this.source
      .on('readable', () => this.wake?.())
      .on('error', (error) => this.fail(failureOf(error) === 'final' ? error : unavailable(error)))
      .on('end', () => this.fail(unavailable(new Error('The server ended the subscription'))))
      .on('caughtUp', () => {
        this.hasCaughtUp = true;
        this.wake?.();
      });
    for (const signal of signals) signal.addEventListener('abort', this.stop);
    if (signals.some(({ aborted }) => aborted)) this.stop();
  }

  /** What has arrived, as soon as anything has. Empty once, on reaching the end of the log. */
  async next(): Promise<RecordedEvent[]> {
    for (;;) {
      // Events that came in one packet are decoded one by one; this lets them share a batch.
      await setImmediate();
      if (this.failure) throw this.failure;
      const batch = this.takeBuffered();
      if (batch.length > 0) return batch;
      if (this.hasCaughtUp) {
        this.hasCaughtUp = false;
        return [];
      }
      this.isWaiting = true;
      await new Promise<void>((resolve) => (this.wake = resolve));
      this.isWaiting = false;
      this.activity += 1;
    }
  }

  /**
   * Fails the subscription, and resolves with that failure, if the server keeps it open and says nothing
   * while it has events to send. A deposed leader does so, and so does a proxy that buffers.
   */
  async failIfSilent(isBehind: () => Promise<boolean>): Promise<Unavailable | undefined> {
    for (let silentSeconds = 0; silentSeconds < SILENT_SECONDS;) {
      const { activity } = this;
      const isQuiet = (): boolean => !this.failure && this.isWaiting && activity === this.activity;
      await pause(SECOND_MS, this.ending.signal);
      const isSilent = isQuiet() && (await isBehind().catch(() => false)) && isQuiet();
      if (this.failure) return undefined;
      silentSeconds = isSilent ? silentSeconds + 1 : 0;
    }
    const silence = unavailable(new Error('A subscription has gone silent behind the log'));
    this.fail(silence);
    return silence;
  }

  readonly stop = (): void => {
    this.fail(unavailable(new Error('The connection was given up')));
  };

  private takeBuffered(): RecordedEvent[] {
    const batch: RecordedEvent[] = [];
    while (batch.length < BATCH_EVENTS) {
      const resolved = this.source.read() as AllStreamResolvedEvent | null;
      if (!resolved) break;
      if (resolved.event) batch.push(resolved.event);
    }
    return batch;
  }

  private fail(error: Error): void {
    if (this.failure) return;
    this.failure = error;
    this.ending.abort();
    for (const signal of this.signals) signal.removeEventListener('abort', this.stop);
    // It rejects only if the call never started, and then there is nothing to cancel.
    this.source.unsubscribe().catch(() => undefined);
    // Drained, so that the cancelled call reaches its end and the client forgets it.
    this.source.removeAllListeners('readable').resume();
    this.wake?.();
  }
}
