import { pause, SECOND_MS, together } from '#libs/kernel';
import { LOG_START } from '#libs/ports';
import { type Checkpoint, readCheckpoint } from './checkpoint.js';
import type { ReadModelDefinition } from './event-index.js';
import { leaseOf, type ProjectionRunner, type RunnerPorts } from './projection-runner.js';
import { storageOf } from './projection.js';

const LOOK_EVERY_MS = SECOND_MS;
/** A replica of the older release that stops leaves a gap before the next one takes its lease. */
const UNUSED_FOR_MS = 30 * SECOND_MS;
/** Only a replica of an older release that was cut off can bring a dropped version back. */
const LOOK_AGAIN_MS = 30 * SECOND_MS;

export function isBuilt({ position, rebuild }: Checkpoint): boolean {
  return position !== LOG_START && !rebuild;
}

/** Hands over from a projection's earlier versions to its present one. */
export class Versions {
  /** An earlier version's timers count for as long as any replica runs it. */
  activeQueue: string;
  private readonly current: string;

  constructor(
    private readonly projection: ReadModelDefinition,
    private readonly ports: RunnerPorts,
    private readonly previous: ProjectionRunner | undefined,
  ) {
    this.activeQueue = this.current = storageOf(projection);
  }

  async run(signal: AbortSignal): Promise<void> {
    const { name, version = 1 } = this.projection;
    if (this.previous) await this.serveFrom(this.previous, signal);
    for (let older = version - 1; older >= 1; older--) {
      const storage = storageOf({ name, version: older });
      await dropWhenUnused(storage, this.ports, signal, (isInUse) => {
        this.activeQueue = isInUse ? storage : this.current;
      });
    }
    this.activeQueue = this.current;
    await pause(LOOK_AGAIN_MS, signal);
  }

  /** Keeps the previous version current, if there is one stored, until the present one is built. */
  private async serveFrom(previous: ProjectionRunner, signal: AbortSignal): Promise<void> {
    const { views } = this.ports;
    const storage = storageOf(previous.projection);
    const isNeeded = async (): Promise<boolean> =>
      (await views.checkpoint(storage)) !== LOG_START &&
      !isBuilt(await readCheckpoint(views, this.current));
    if (!(await isNeeded())) return;
    this.activeQueue = storage;
    await together(signal, [
      (stop) => previous.run(stop),
      async (stop) => {
        while (!stop.aborted && (await isNeeded())) await pause(LOOK_EVERY_MS / 4, stop);
      },
    ]);
  }
}

/** Removes what a projection has stored, once no replica has run it for a while. */
export async function dropWhenUnused(
  storage: string,
  { views, leases, clock, logger }: RunnerPorts,
  signal: AbortSignal,
  onLook?: (isInUse: boolean) => void,
): Promise<void> {
  let usedAt = clock.now();
  while (!signal.aborted && (await views.checkpoint(storage)) !== LOG_START) {
    const isInUse = await leases.isHeld(leaseOf(storage), clock.now());
    onLook?.(isInUse);
    if (isInUse) usedAt = clock.now();
    if (clock.now() - usedAt < UNUSED_FOR_MS) {
      await pause(LOOK_EVERY_MS, signal);
    } else {
      await views.reset(storage);
      logger.info({ storage }, 'dropped a read model that no replica uses any more');
    }
  }
}
