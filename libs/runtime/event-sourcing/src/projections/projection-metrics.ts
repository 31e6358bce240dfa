import type { Metrics, ReadGauge } from '#libs/runtime/telemetry';
import { lagBehind } from '../lag.js';
import { readCheckpoint, type Rebuild } from './checkpoint.js';
import { DEFERRED_INDEX, QUARANTINE_INDEX } from './document.js';
import { categoriesOf, type ReadModelDefinition } from './event-index.js';
import { storageOf } from './projection.js';
import type { ReadModels } from './read-models.js';

type Gauge = ReadGauge<'projection'>;

/** Every replica reports each of its service's projections, whether it runs it or not. */
export class ProjectionMetrics {
  private readonly lag: Gauge;
  private readonly progress: Gauge;
  private readonly quarantined: Gauge;
  private readonly deferred: Gauge;
  private readonly runner: Gauge;

  constructor(
    metrics: Metrics,
    private readonly readModels: ReadModels,
  ) {
    const gauge = (name: string, help: string): Gauge => metrics.gauge(name, help, ['projection']);
    this.lag = gauge('projection_lag_seconds', 'Age of the oldest event that a read model lacks');
    this.progress = gauge(
      'projection_rebuild_progress_ratio',
      "The share of the log's time that a rebuild has read; 1 if there is none",
    );
    this.quarantined = gauge('quarantined_streams', 'Streams that a read model cannot fold');
    this.deferred = gauge('deferred_streams', 'Streams that wait for a replica of a newer release');
    this.runner = gauge('projection_runner', '1 in the replica that runs the projection');
  }

  watch(definition: ReadModelDefinition): void {
    const { store, views, clock } = this.readModels.ports;
    const storage = storageOf(definition);
    const labels = { projection: definition.name };
    const count = async (index: string): Promise<number> =>
      (await views.page(storage, index, { offset: 0, limit: 0 })).total;
    this.lag.add(labels, async () => {
      const { position } = await readCheckpoint(views, storage);
      return lagBehind(store, position, clock.now(), categoriesOf(definition));
    });
    this.progress.add(labels, async () =>
      progressOf((await readCheckpoint(views, storage)).rebuild),
    );
    this.quarantined.add(labels, () => count(QUARANTINE_INDEX));
    this.deferred.add(labels, () => count(DEFERRED_INDEX));
    this.runner.add(labels, () => Number(this.readModels.runnerOf(definition)?.isRunning ?? false));
  }
}

/** Positions cannot be counted, so this goes by when the events were recorded. */
export function progressOf(rebuild: Rebuild | undefined): number {
  if (!rebuild) return 1;
  const { firstEventAt, lastEventAt, startedAt } = rebuild;
  const share = (lastEventAt - firstEventAt) / Math.max(1, startedAt - firstEventAt);
  return Math.min(0.99, Math.max(0, share));
}
