import { decodeMetadata } from '#libs/contracts';
import { every, OperatorError } from '#libs/kernel';
import { type AnyProjection, Projector } from '#libs/runtime/event-sourcing';
import { type Environment, readSettings } from '#libs/runtime/settings';
import { createLogger } from '../serve/logger.js';
import { SERVICES } from '../services.js';
import { assertInstalled } from '../storage/embedded.js';
import { assertHasEvents } from '../storage/namespace-checks.js';
import { openStorage, type Storage } from '../storage/storage.js';
import { count, progressReporter } from './progress.js';

export async function rebuildProjections(names: string[], environment: Environment): Promise<void> {
  const all = Object.values(SERVICES).flatMap(({ projections }) => projections);
  const unknown = names.find((name) => !all.some((projection) => projection.name === name));
  if (unknown) {
    const known = all.map(({ name }) => name).join(', ');
    throw new OperatorError(`There is no projection "${unknown}". There are: ${known}.`);
  }
  const settings = readSettings(environment);
  if (!settings.cluster) assertInstalled(settings.dataDir);
  await using storage = await openStorage(settings, createLogger('warn'));
  if (settings.cluster) await assertHasEvents(storage.eventStore, settings.cluster.namespace);
  await storage.checkViews?.();
  for (const projection of all.filter(({ name }) => names.length === 0 || names.includes(name))) {
    await rebuild(projection, storage);
  }
}

/** Running services see the reset and join in. The checkpoint keeps that safe. */
async function rebuild(projection: AnyProjection, { eventStore, views }: Storage): Promise<void> {
  const startedAt = performance.now();
  const head = await eventStore.head();
  await views.reset(projection.name);
  const projector = new Projector(projection, eventStore, views);
  const report = progressReporter();
  let events = 0;
  while (!(await projector.hasReached(head))) {
    const done = new AbortController();
    const watch = every(1000, async () => {
      if (await projector.hasReached(head).catch(() => true)) done.abort();
    });
    await projector
      .run(done.signal, (batch) => {
        events += batch.length;
        const last = batch.at(-1);
        if (!last || last.position >= head) done.abort();
        else {
          report(
            () =>
              `${projection.name}: ${count(events, 'event')}, up to ${decodeMetadata(last.metadata).recordedAt}`,
          );
        }
      })
      .finally(() => watch[Symbol.dispose]());
  }
  const seconds = ((performance.now() - startedAt) / 1000).toFixed(1);
  console.log(`Rebuilt ${projection.name}: read ${count(events, 'event')} in ${seconds} s.`);
}
