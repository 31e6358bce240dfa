import { LRUCache } from 'lru-cache';
import type { Category } from '#libs/contracts';
import { DAY_MS, entryOf, existing, KeyedMutex, MINUTE_MS, pause } from '#libs/kernel';
import { readCheckpoint } from './checkpoint.js';
import {
  categoriesOf,
  type EventIndex,
  isProjection,
  type ReadModelDefinition,
} from './event-index.js';
import { EventList } from './event-list.js';
import { leaseOf, ProjectionRunner, type RunnerPorts } from './projection-runner.js';
import { type AnyProjection, type Projection, storageOf } from './projection.js';
import { Quarantines } from './quarantines.js';
import { ReadModel, type ReadModelHost } from './read-model.js';
import { dropWhenUnused, isBuilt, Versions } from './versions.js';

export type Loop = (signal: AbortSignal) => Promise<void>;

/** The projections of one process: their runners, their readers and their versions. */
export class ReadModels implements ReadModelHost {
  readonly quarantines: Quarantines;
  private readonly readers = new Map<AnyProjection, ReadModel<object, never>>();
  /** By storage, so that a reader of exactly one version finds its runner too. */
  private readonly runners = new Map<string, ProjectionRunner>();
  private readonly running = new Map<
    string,
    { projection: ReadModelDefinition; versions: Versions }
  >();
  private readonly historyTurns = new KeyedMutex();
  /** A buyer who keeps asking for a damaged stream must not cause a refold each time. */
  private readonly checked = new LRUCache<string, true>({ max: 1000, ttl: MINUTE_MS });

  constructor(
    readonly ports: RunnerPorts,
    /** Those of every service, since any process may meet a damaged stream. */
    readonly all: AnyProjection[],
  ) {
    this.quarantines = new Quarantines(all, ports);
  }

  /** The projection has to be among those that `loopsFor` is given. */
  own<State extends object, Event>(projection: Projection<State, Event>): ReadModel<State, Event> {
    const create = (): ReadModel<State, Event> => this.foreign(projection);
    return entryOf(this.readers, projection, create) as ReadModel<State, Event>;
  }

  foreign<State extends object, Event>(
    projection: Projection<State, Event>,
  ): ReadModel<State, Event> {
    return new ReadModel(projection, this.ports, this);
  }

  eventList(index: EventIndex): EventList {
    return new EventList(index, this.ports, this);
  }

  /** What has to keep running for those projections, and to drop those storages, by name. */
  loopsFor(projections: ReadModelDefinition[], dropped: string[]): [string, Loop][] {
    const unlisted = this.readers.keys().find((read) => !projections.includes(read));
    if (unlisted) throw new Error(`Add ${unlisted.name} to its service's projections`);
    const drops = dropped.map((storage): [string, Loop] => [
      `drop:${storage}`,
      async (signal) => {
        await dropWhenUnused(storage, this.ports, signal);
        await pause(DAY_MS, signal);
      },
    ]);
    const runs = projections.flatMap((projection) => {
      const { name, version = 1 } = projection;
      const previous = isProjection(projection) ? projection.previous : undefined;
      const runner = this.addRunner(projection);
      const versions = new Versions(projection, this.ports, previous && this.addRunner(previous));
      this.running.set(name, { projection, versions });
      const loops: [string, Loop][] = [[`projection:${name}`, (signal) => runner.run(signal)]];
      if (version > 1) loops.push([`versions:${name}`, (signal) => versions.run(signal)]);
      return loops;
    });
    return [...runs, ...drops];
  }

  /** The latest version of another service's read model, for a reader of its indexes. */
  named(name: string): ReadModel<object, unknown> {
    const projection = existing(this.all.find((one) => one.name === name));
    return this.foreign({ ...projection, previous: undefined });
  }

  /** Where the timers of the projection with that name are now. */
  queueOf(name: string): string {
    return this.running.get(name)?.versions.activeQueue ?? name;
  }

  categoryOf(name: string): Category {
    return existing(categoriesOf(existing(this.running.get(name)).projection)[0]);
  }

  runnerOf(projection: ReadModelDefinition): ProjectionRunner | undefined {
    return this.runners.get(storageOf(projection));
  }

  /** False while its service has no replica, since one always holds the lease. */
  async isRunning(projection: AnyProjection): Promise<boolean> {
    if (this.runnerOf(projection)) return true;
    const { leases, clock } = this.ports;
    return leases.isHeld(leaseOf(storageOf(projection)), clock.now());
  }

  /** Rejects with `Unavailable` while its present version has yet to fold the history. */
  async assertBuilt(projection: AnyProjection): Promise<void> {
    if (isBuilt(await readCheckpoint(this.ports.views, storageOf(projection)))) return;
    // On a new installation there may be no history, or very little.
    await this.foreign({ ...projection, previous: undefined }).statesOf([]);
  }

  checkStream(stream: string): Promise<void> {
    return this.quarantines.check(stream);
  }

  /** For a stream that a service has refused to load. */
  reportDamage(stream: string): void {
    if (this.checked.has(stream)) return;
    this.checked.set(stream, true);
    this.checkStream(stream).catch((error: unknown) => {
      this.checked.delete(stream);
      this.ports.logger.warn({ err: error, stream }, 'damaged stream not quarantined yet');
    });
  }

  private addRunner(projection: ReadModelDefinition): ProjectionRunner {
    const runner = new ProjectionRunner(projection, this.ports, this.historyTurns);
    this.runners.set(storageOf(projection), runner);
    return runner;
  }
}
