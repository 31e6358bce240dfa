import { Clock, KeyedMutex, type Logger, OperatorError, pause, together } from '#libs/kernel';
import {
  progressOf,
  ProjectionRunner,
  readCheckpoint,
  type ReadModelDefinition,
  storageOf,
} from '#libs/runtime/event-sourcing';
import { type Environment, readSettings } from '#libs/runtime/settings';
import { createLogger } from '../serve/logger.js';
import { readModelsOf, SERVICES } from '../services.js';
import { assertInstalled } from '../storage/embedded.js';
import { assertHasEvents } from '../storage/namespace-checks.js';
import { openStorage, type Storage } from '../storage/storage.js';
import { progressReporter } from './progress.js';

const POLL_EVERY_MS = 20;
const READ_MODELS = Object.values(SERVICES).flatMap(readModelsOf);

export async function rebuildProjections(names: string[], environment: Environment): Promise<void> {
  const unknown = names.find((name) => !READ_MODELS.some((projection) => projection.name === name));
  if (unknown) {
    const known = READ_MODELS.map(({ name }) => name).join(', ');
    throw new OperatorError(`There is no projection "${unknown}". There are: ${known}.`);
  }
  const settings = readSettings(environment);
  if (!settings.cluster) assertInstalled(settings.dataDir);
  const logger = createLogger('warn');
  await using storage = await openStorage(settings, logger);
  if (settings.cluster) await assertHasEvents(storage.eventStore, settings.cluster.namespace);
  await storage.checkViews?.();
  for (const projection of READ_MODELS.filter(
    ({ name }) => names.length === 0 || names.includes(name),
  )) {
    await rebuild(projection, storage, logger);
  }
}

/** A running service that holds the projection's lease does the work, and this only waits for it. */
async function rebuild(
  projection: ReadModelDefinition,
  storage: Storage,
  logger: Logger,
): Promise<void> {
  const { eventStore: store, views, leases } = storage;
  const startedAt = performance.now();
  const head = await store.head();
  await views.reset(storageOf(projection));
  const ports = { store, views, leases, logger, clock: new Clock() };
  const runner = new ProjectionRunner(projection, ports, new KeyedMutex());
  const report = progressReporter();
  await together(new AbortController().signal, [
    (signal) => runner.run(signal),
    async (signal) => {
      while (!signal.aborted) {
        const { position, rebuild } = await readCheckpoint(views, storageOf(projection));
        if (position >= head && !rebuild) return;
        if (rebuild) report(() => `${projection.name}: ${Math.floor(100 * progressOf(rebuild))}%`);
        await pause(POLL_EVERY_MS, signal);
      }
    },
  ]);
  const seconds = ((performance.now() - startedAt) / 1000).toFixed(1);
  console.log(`Rebuilt ${projection.name} in ${seconds} s.`);
}
