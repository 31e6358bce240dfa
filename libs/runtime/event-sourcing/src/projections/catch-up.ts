import { FORMAT } from '#libs/contracts';
import { pause, SECOND_MS, Unavailable } from '#libs/kernel';
import type { Position } from '#libs/ports';
import type { ProjectionPorts } from './change-set.js';
import { type Checkpoint, readCheckpoint } from './checkpoint.js';
import { categoriesOf, type ReadModelDefinition } from './event-index.js';
import type { ProjectionRunner } from './projection-runner.js';
import { storageOf } from './projection.js';

const CATCH_UP_WAIT_MS = 3 * SECOND_MS;
/** A runner that is alive commits many times within this. */
const STAND_IN_AFTER_MS = SECOND_MS;
/** After this, no newer replica is coming, as after a rollback, and lists go on without the streams. */
const NEWER_REPLICA_WAIT_MS = 10 * SECOND_MS;

export interface ReaderHost {
  /** Undefined if another service runs the read model. */
  runnerOf(definition: ReadModelDefinition): ProjectionRunner | undefined;
}

/**
 * Does the work once the version that serves has every write that was acknowledged before the call.
 * Rejects with `Unavailable` if it is too far behind.
 */
export async function whenCaughtUp<Version extends ReadModelDefinition, Result>(
  { name, ports, host }: { name: string; ports: ProjectionPorts; host: ReaderHost },
  serving: () => Promise<{ version: Version; checkpoint: Checkpoint }>,
  work: (version: Version, position: Position) => Promise<Result>,
): Promise<Result> {
  const { store, views, clock } = ports;
  const startedAt = performance.now();
  let head: Position | undefined;
  let awaited: { version: object; position: Position } | undefined;
  let progress = { position: '', at: startedAt };
  for (let waitMs = 2; performance.now() - startedAt < CATCH_UP_WAIT_MS;) {
    const { version, checkpoint } = await serving();
    const { position } = checkpoint;
    if (awaited?.version !== version || position >= awaited.position) {
      const [next] = await store.readLog(position, { categories: categoriesOf(version), limit: 1 });
      const isOwed = next && next.position <= (head ??= await store.head());
      awaited = isOwed ? { version, position: next.position } : undefined;
    }
    if (!awaited && !awaitsNewerReplica(checkpoint, clock.now())) {
      const result = await work(version, position);
      // Asked again, since the read model may have been wiped in between.
      if ((await readCheckpoint(views, storageOf(version))).position >= position) return result;
    }
    if (position !== progress.position) progress = { position, at: performance.now() };
    const runner = host.runnerOf(version);
    runner?.hurry();
    if (awaited && performance.now() - progress.at >= STAND_IN_AFTER_MS) runner?.standIn();
    await pause((waitMs = Math.min(2 * waitMs, 50)) / 2);
  }
  throw new Unavailable(`list of ${name}`);
}

function awaitsNewerReplica({ deferred }: Checkpoint, now: number): boolean {
  if (!deferred) return false;
  return deferred.format <= FORMAT || now - deferred.since < NEWER_REPLICA_WAIT_MS;
}
