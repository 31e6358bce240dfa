import { randomUUID } from 'node:crypto';
import { type KeyedMutex, pause, SECOND_MS, together, Unavailable, WakeSignal } from '#libs/kernel';
import { type Leases, LOG_START, StoreReplaced } from '#libs/ports';
import type { ProjectionPorts } from './change-set.js';
import { CheckpointMoved, Fence } from './checkpoint.js';
import { isProjection, type ReadModelDefinition } from './event-index.js';
import { takeUpDeferred, withFence } from './maintenance.js';
import { storageOf } from './projection.js';
import { Term } from './term.js';

const LEASE_MS = 4 * SECOND_MS;
const RENEW_EVERY_MS = SECOND_MS;
/** A newly elected leader shows a shorter log until its index has caught up. */
const MAY_LAG_MS = 10 * SECOND_MS;

export interface RunnerPorts extends ProjectionPorts {
  leases: Leases;
}

export function leaseOf(storage: string): string {
  return `projection:${storage}`;
}

/**
 * Runs a projection while this replica holds its lease. The lease only saves work: a failover of
 * Redis can give it to two replicas, and the checkpoint then decides whose commit counts.
 */
export class ProjectionRunner {
  isRunning = false;
  private readonly storage: string;
  private readonly holder = randomUUID();
  private readonly listIsWaiting = new WakeSignal();
  private readonly standInWanted = new WakeSignal();
  private standInUntil = 0;
  private logIsShortSince: number | undefined;

  constructor(
    readonly projection: ReadModelDefinition,
    private readonly ports: RunnerPorts,
    private readonly historyTurns: KeyedMutex,
  ) {
    this.storage = storageOf(projection);
  }

  /** Has a waiting list's events applied now. */
  hurry(): void {
    if (this.isRunning) this.listIsWaiting.notify();
  }

  /** Runs without the lease, whose holder seems to have died, until the lease lapses. */
  standIn(): void {
    if (this.isRunning) return;
    this.standInUntil = performance.now() + LEASE_MS + RENEW_EVERY_MS;
    this.standInWanted.notify();
  }

  async run(signal: AbortSignal): Promise<void> {
    const { projection, ports } = this;
    const watch = ports.store.onReplaced(() => (this.logIsShortSince = -Infinity));
    try {
      while (!signal.aborted) {
        if (await this.mayRun()) {
          await this.runTerm(signal);
        } else {
          // The runner may be of an older release.
          if (isProjection(projection)) {
            await withFence(projection, ports, (fence) => takeUpDeferred(projection, ports, fence));
          }
          await this.standInWanted.wait(RENEW_EVERY_MS, signal);
        }
      }
    } finally {
      watch[Symbol.dispose]();
      // Also after a failure, since another replica may not have the same trouble.
      await ports.leases.release(leaseOf(this.storage), this.holder).catch(() => undefined);
    }
  }

  private async mayRun(): Promise<boolean> {
    const now = this.ports.clock.now();
    const holds = await this.ports.leases.hold(
      leaseOf(this.storage),
      this.holder,
      now,
      now + LEASE_MS,
    );
    return holds || performance.now() < this.standInUntil;
  }

  private async runTerm(signal: AbortSignal): Promise<void> {
    const { projection, ports, listIsWaiting, historyTurns } = this;
    this.isRunning = true;
    try {
      const fence = await this.openFence();
      const term = new Term(projection, ports, { listIsWaiting, historyTurns }, fence);
      await together(signal, [
        (stop) => term.run(stop),
        async (stop) => {
          do await pause(RENEW_EVERY_MS, stop);
          while (!stop.aborted && (await this.mayRun()));
        },
      ]);
    } catch (error) {
      if (!(error instanceof CheckpointMoved || error instanceof StoreReplaced)) throw error;
      this.standInUntil = 0;
    } finally {
      this.isRunning = false;
    }
  }

  /** Empties the read model unless its checkpoint says what is in it. */
  private async openFence(): Promise<Fence> {
    const { views, logger } = this.ports;
    const fence = await Fence.open(views, this.storage);
    if (await this.isOfAnotherLog(fence)) {
      const fields = { projection: this.projection.name };
      logger.warn(fields, 'the event store was restored or replaced; rebuilding read model');
    } else if (fence.checkpoint.position !== LOG_START) {
      return fence;
    }
    await fence.assertHeld();
    await views.reset(this.storage);
    return Fence.open(views, this.storage);
  }

  private async isOfAnotherLog({ checkpoint }: Fence): Promise<boolean> {
    const { store } = this.ports;
    const { position, eventId } = checkpoint.rebuild?.ahead ?? checkpoint;
    if (position !== LOG_START && (await store.head()) < position) {
      this.logIsShortSince ??= performance.now();
      if (performance.now() - this.logIsShortSince >= MAY_LAG_MS) return true;
      throw new Unavailable('end of the event log');
    }
    this.logIsShortSince = undefined;
    return eventId !== undefined && (await store.idAt(position)) !== eventId;
  }
}
