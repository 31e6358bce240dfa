import { randomUUID } from 'node:crypto';
import { vi } from 'vitest';
import { type EventStore, HistoryMissing } from '#libs/ports';
import type { Job } from '../jobs/job-runner.js';
import { Journal } from '../streams/journal.js';
import { openPlatform } from '../workers.fixtures.js';
import { Workers } from '../workers.js';
import { ReadModels } from './read-models.js';

export const ALL = { offset: 0, limit: 10_000 };

/** Each event says `<status>` or `<status> <due time>`. The status `poison` makes the fold throw. */
export const TASK_FOLD = {
  category: 'servicename',
  evolve: (state: any, { serviceId }: any) => {
    const [status, due] = serviceId.split(' ');
    if (status === 'poison') throw new Error('No task is poison');
    const events = (state?.events ?? 0) + 1;
    return { merchantId: 'm_1', status, events, ...(due && { due: Number(due) }) };
  },
} as const;

export const TASKS = {
  name: 'tasks',
  fold: TASK_FOLD,
  indexes: ({ status, events }: any) => [
    { index: 'all', score: 0 },
    { index: status, score: events },
  ],
  timer: { lane: () => 'lane', dueAt: ({ due }: any) => due },
};

/** Real storage, on which a test can hide streams, move the clock and start replicas. */
export async function openTasks() {
  const platform = await openPlatform();
  const { eventStore, views, leases, timers, logger } = platform;
  const clock = { offset: 0, now: () => Date.now() + clock.offset };
  const hidden = new Set<string>();
  const store: EventStore = {
    append: (...args) => eventStore.append(...args),
    read: vi.fn((stream, ...args) =>
      hidden.has(stream)
        ? Promise.reject(new HistoryMissing(stream, 'truncated'))
        : eventStore.read(stream, ...args),
    ),
    subscribe: vi.fn((...args) => eventStore.subscribe(...args)),
    readLog: (...args) => eventStore.readLog(...args),
    idAt: (position) => eventStore.idAt(position),
    head: () => eventStore.head(),
    onReplaced: (listener) => eventStore.onReplaced(listener),
  };
  const anything = { category: 'servicename', evolve: () => ({}) } as const;
  const tasks = new Journal(eventStore, clock).repository(anything);
  const write = (id: string, ...texts: string[]) =>
    tasks.execute(id, () => texts.map((serviceId) => ({ type: 'ServiceNameClaimed', serviceId })));

  /** Appends behind the repository's back. */
  async function writeRaw(id: string, event: object) {
    const stream = `servicename-${id}`;
    const revision = (await eventStore.read(stream, 0)).length - 1;
    const raw = { id: randomUUID(), type: 'ServiceNameClaimed', data: {}, metadata: {}, ...event };
    await eventStore.append(stream, revision, [raw]);
  }

  function replica(projection: any = TASKS, options: { run?: Job['run']; ports?: object } = {}) {
    const ports = { store, views, leases, clock, logger, ...options.ports };
    const readModels = new ReadModels(ports, [projection]);
    const workers = new Workers(readModels, store, views, timers, clock, logger);
    const list = workers.readModel<any, any>(projection);
    const { run } = options;
    const limits = { concurrency: 4, laneConcurrency: 4 };
    if (run) workers.runJobs({ service: 'gateway', queue: projection.name, ...limits, run });
    workers.start([projection]);
    const stop = () => workers.onApplicationShutdown();
    platform.stopFirst(stop);
    return {
      list,
      stop,
      readModels,
      exactList: workers.readModelOf<any, any>(projection),
      ids: async (index: string) => (await list.pageOfParts(index, ALL)).items.map(({ id }) => id),
      isRunner: () => readModels.runnerOf(projection)!.isRunning,
    };
  }
  return { ...platform, store, clock, hidden, write, writeRaw, replica };
}
