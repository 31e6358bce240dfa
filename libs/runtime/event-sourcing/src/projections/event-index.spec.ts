import { expect, it } from 'vitest';
import { Workers } from '../workers.js';
import type { EventIndex } from './event-index.js';
import { ALL, openTasks } from './projections.fixtures.js';
import { ReadModels } from './read-models.js';

const WANTED: EventIndex = {
  name: 'wanted',
  categories: ['servicename'],
  entriesOf: async ({ data }) => (data.serviceId === 'wanted' ? [{ index: 'all', score: 1 }] : []),
};

function run({ store, views, leases, timers, clock, logger, stopFirst }: any) {
  const readModels = new ReadModels({ store, views, leases, clock, logger }, []);
  const workers = new Workers(readModels, store, views, timers, clock, logger);
  workers.start([WANTED]);
  stopFirst(() => workers.onApplicationShutdown());
  return async () => {
    const { items } = await readModels.eventList(WANTED).page('all', ALL);
    return items.map(({ stream, revision }) => `${stream} ${revision}`);
  };
}

it('lists each event once, newest first, after a long history and after a wipe', async () => {
  const tasks = await openTasks();
  await tasks.write('a', ...Array.from({ length: 600 }, (_, at) => (at % 2 ? 'other' : 'wanted')));
  const list = run(tasks);
  await tasks.write('a', 'wanted');
  const expected = Array.from({ length: 301 }, (_, at) => `servicename-a ${600 - 2 * at}`);
  expect(await list()).toEqual(expected);
  await tasks.views.reset('wanted');
  await expect.poll(list).toEqual(expected);
});

it('goes on past an unreadable event, and lists the rest when a stream is deleted', async () => {
  const tasks = await openTasks();
  const list = run(tasks);
  await tasks.write('a', 'wanted');
  await tasks.writeRaw('b', { type: 'NoSuchEvent' });
  await tasks.write('c', 'wanted');
  expect(await list()).toEqual(['servicename-c 0', 'servicename-a 0']);
  tasks.hidden.add('servicename-a');
  expect(await list()).toEqual(['servicename-c 0']);
});
