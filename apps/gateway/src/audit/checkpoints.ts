import { Injectable } from '@nestjs/common';
import { type Checkpoint, Checkpointer } from '#libs/audit';
import { SigningKeys } from '#libs/domain/directory';
import { Clock, Logger, pause, SECOND_MS } from '#libs/kernel';
import { EventStore } from '#libs/ports';
import { Workers } from '#libs/runtime/event-sourcing';
import { Settings } from '#libs/runtime/settings';

const AT_SHUTDOWN_WITHIN_MS = 3 * SECOND_MS;

/** Signs the log at start, at intervals, sooner if it grows fast, on request, and when the gateway stops. */
@Injectable()
export class Checkpoints {
  private readonly checkpointer: Checkpointer;

  constructor(
    store: EventStore,
    keys: SigningKeys,
    clock: Clock,
    settings: Settings,
    workers: Workers,
    private readonly logger: Logger,
  ) {
    this.checkpointer = new Checkpointer(store, keys, clock);
    workers.keepRunning('checkpoints', async (signal) => {
      // First, or a gateway that keeps crashing within the interval would never sign.
      await untilAborted(this.checkpointer.cover(signal), signal);
      await this.untilDue(settings.checkpointMs, signal);
    });
  }

  latest(): Promise<Checkpoint | undefined> {
    return this.checkpointer.latest();
  }

  async signNow(): Promise<Checkpoint | undefined> {
    await this.checkpointer.cover();
    return this.latest();
  }

  /** Leaves a stopped gateway's log signed to its end. If this fails, the next start signs it. */
  async signAtShutdown(): Promise<void> {
    const signal = AbortSignal.timeout(AT_SHUTDOWN_WITHIN_MS);
    await untilAborted(this.checkpointer.cover(signal), signal).catch((error: unknown) => {
      this.logger.warn({ err: error }, 'no checkpoint at shutdown');
    });
  }

  private async untilDue(atMostMs: number, shutdown: AbortSignal): Promise<void> {
    const over = new AbortController();
    const grown = this.checkpointer.untilDue(over.signal);
    await Promise.race([grown, pause(atMostMs, AbortSignal.any([shutdown, over.signal]))]).finally(
      () => over.abort(),
    );
  }
}

/** Reading the log waits out an outage, which must not hold up a shutdown. */
async function untilAborted(work: Promise<void>, signal: AbortSignal): Promise<void> {
  const { promise: aborted, resolve } = Promise.withResolvers<Event>();
  signal.addEventListener('abort', resolve);
  await Promise.race([work, aborted]).finally(() => signal.removeEventListener('abort', resolve));
}
