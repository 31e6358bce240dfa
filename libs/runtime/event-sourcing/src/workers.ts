import { setMaxListeners } from 'node:events';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { decodeMetadata, NewerFormat, streamName } from '#libs/contracts';
import { Clock, Logger, pause, withContext } from '#libs/kernel';
import { EventStore, Timers, ViewStore } from '#libs/ports';
import { inSpan, isTracing } from '#libs/runtime/telemetry';
import { JobRunner } from './jobs/job-runner.js';
import type { Job, JobOrigin } from './jobs/job.js';
import { ageOf } from './lag.js';
import { PipelineMetrics } from './pipeline-metrics.js';
import type { Document } from './projections/document.js';
import type { ReadModelDefinition } from './projections/event-index.js';
import type { Projection } from './projections/projection.js';
import type { ReadModel } from './projections/read-model.js';
import { type Loop, ReadModels } from './projections/read-models.js';
import { supervise } from './supervise.js';

/** An expiry that comes days later is no part of the sale's trace. */
const LONGEST_TRACE_SECONDS = 120;

/** The process's background work. Services register theirs while they are constructed. */
@Injectable()
export class Workers implements OnApplicationShutdown {
  private readonly loops = new Map<string, Loop>();
  private readonly stopping = new AbortController();
  private running: Promise<void>[] = [];

  constructor(
    private readonly readModels: ReadModels,
    private readonly store: EventStore,
    private readonly views: ViewStore,
    private readonly timers: Timers,
    private readonly clock: Clock,
    private readonly logger: Logger,
    private readonly metrics?: PipelineMetrics,
  ) {
    // Every loop listens for the shutdown.
    setMaxListeners(0, this.stopping.signal);
  }

  /** The projection has to be among those that `start` is given. */
  readModel<State extends object, Event>(
    projection: Projection<State, Event>,
  ): ReadModel<State, Event> {
    return this.readModels.own(projection);
  }

  /** Reads a projection, whichever service runs it, once exactly that version is built. */
  readModelOf<State extends object, Event>(
    projection: Pick<Projection<State, Event>, 'name' | 'version' | 'fold'>,
  ): ReadModel<State, Event> {
    return this.readModels.foreign({ ...projection, previous: undefined });
  }

  runJobs<Handed = never>(job: Job<Handed>): JobRunner<Handed> {
    const activeQueue = (): string => this.readModels.queueOf(job.queue);
    const count = this.metrics?.watchJobs(job.queue, activeQueue, () => runner.busy);
    const run: Job<Handed>['run'] = async (id, signal, releaseSlot, origin) => {
      const work = (): Promise<number | undefined> => job.run(id, signal, releaseSlot, origin);
      try {
        const againAt = await (isTracing() ? this.traced(job, id, origin, work) : work());
        count?.('done');
        return againAt;
      } catch (error) {
        if (!signal.aborted && !(error instanceof NewerFormat)) count?.('failed');
        throw error;
      }
    };
    const runner: JobRunner<Handed> = new JobRunner(
      { ...job, run },
      this.timers,
      this.clock,
      this.logger,
      activeQueue,
    );
    this.loops.set(`jobs:${job.queue}`, (signal) => runner.run(signal));
    return runner;
  }

  private async traced(
    { service, queue }: Pick<Job, 'service' | 'queue'>,
    id: string,
    origin: JobOrigin<unknown>,
    work: () => Promise<number | undefined>,
  ): Promise<number | undefined> {
    const stream = streamName(this.readModels.categoryOf(queue), id);
    const traceparent = origin.traceparent ?? (await this.traceOfTimer(queue, id, stream));
    return withContext({ actor: `service:${service}`, traceparent }, () =>
      inSpan({ name: `job ${queue}`, attributes: { 'itpay.stream': stream } }, work),
    );
  }

  /** A timer has no context, so its job joins the trace of the event that set it. */
  private async traceOfTimer(
    queue: string,
    id: string,
    stream: string,
  ): Promise<string | undefined> {
    const [document] = (await this.views.get(this.readModels.queueOf(queue), [id])) as (
      Document<unknown> | undefined
    )[];
    const [cause] = document?.state ? await this.store.read(stream, document.revision, 1) : [];
    const isRecent = cause && ageOf(cause.metadata, this.clock.now()) < LONGEST_TRACE_SECONDS;
    return isRecent ? decodeMetadata(cause.metadata).traceparent : undefined;
  }

  keepRunning(name: string, loop: Loop): void {
    this.loops.set(name, loop);
  }

  /** Runs the task at start and then at that interval. */
  repeat(name: string, intervalMs: number, task: Loop): void {
    this.loops.set(`chore:${name}`, async (signal) => {
      await task(signal);
      await pause(intervalMs, signal);
    });
  }

  /** Runs the projections, and the jobs and loops that the services have added. */
  start(projections: ReadModelDefinition[], removedProjections: string[] = []): void {
    for (const [name, loop] of this.readModels.loopsFor(projections, removedProjections)) {
      this.loops.set(name, loop);
    }
    for (const projection of projections) this.metrics?.watchProjection(projection);
    const { signal } = this.stopping;
    this.running = [...this.loops].map(([name, loop]) =>
      supervise(name, () => loop(signal), this.logger, signal),
    );
  }

  async onApplicationShutdown(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.running);
  }
}
