import { Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';
import { Clock } from '#libs/kernel';
import { Timers } from '#libs/ports';
import { Metrics, type ReadGauge } from '#libs/runtime/telemetry';
import { backlogAge } from './lag.js';
import type { ReadModelDefinition } from './projections/event-index.js';
import { ProjectionMetrics } from './projections/projection-metrics.js';
import { ReadModels } from './projections/read-models.js';

/** How far each stage between an append and its effects is behind. */
@Injectable()
export class PipelineMetrics {
  private readonly projections: ProjectionMetrics;
  private readonly backlog: ReadGauge<'queue'>;
  private readonly running: ReadGauge<'queue'>;
  private readonly jobs: Counter<'queue' | 'outcome'>;

  constructor(
    metrics: Metrics,
    private readonly timers: Timers,
    private readonly clock: Clock,
    readModels: ReadModels,
  ) {
    this.projections = new ProjectionMetrics(metrics, readModels);
    this.backlog = metrics.gauge(
      'job_backlog_age_seconds',
      'How overdue the oldest unstarted job is',
      ['queue'],
    );
    this.running = metrics.gauge('jobs_running', 'Jobs under way in this process', ['queue']);
    this.jobs = metrics.counter('jobs_total', 'Jobs run', { queue: [], outcome: [] });
  }

  watchProjection(projection: ReadModelDefinition): void {
    this.projections.watch(projection);
  }

  /** Returns what to call as each job ends. */
  watchJobs(
    queue: string,
    activeQueue: () => string,
    running: () => number,
  ): (outcome: 'done' | 'failed') => void {
    this.backlog.add({ queue }, () => backlogAge(this.timers, activeQueue(), this.clock.now()));
    this.running.add({ queue }, running);
    for (const outcome of ['done', 'failed']) this.jobs.inc({ queue, outcome }, 0);
    return (outcome) => this.jobs.inc({ queue, outcome });
  }
}
