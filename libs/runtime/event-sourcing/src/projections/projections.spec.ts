import * as fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { Unavailable } from '#libs/kernel';
import { LOG_START } from '#libs/ports';
import { ChangeSet } from './change-set.js';
import { Fence, readCheckpoint } from './checkpoint.js';
import { removeFinished } from './maintenance.js';
import { ALL, openTasks, TASK_FOLD, TASKS } from './projections.fixtures.js';
import { readSums } from './sums.js';

const MINUTE = 60_000;

it('ends with the same indexes and sums however events are batched, repeated, skipped or their documents lost', async () => {
  const { write, store, views, clock, logger } = await openTasks();
  const ports = { store, views, clock, logger };
  const statuses = ['open', 'done', 'due'];
  const step = fc.record({
    id: fc.constantFrom('a', 'b', 'c'),
    text: fc.constantFrom('open', 'done', 'due 5'),
    fault: fc.constantFrom('none', 'none', 'hold', 'skip', 'repeat', 'lose', 'age'),
  });
  let runs = 0;
  const property = fc.asyncProperty(fc.array(step, { maxLength: 12 }), async (steps) => {
    const indexes = (task) => TASKS.indexes!(task).map((entry) => ({ ...entry, isSummed: true }));
    const projection: any = { ...TASKS, name: `run${++runs}`, keepFinishedMs: 0, indexes };
    const fence = await Fence.open(views, projection.name);
    const applied: any[] = [];
    const apply = async (events: any[]) => {
      const changes = new ChangeSet<any, any>(projection, ports);
      await changes.apply(events);
      await changes.commit(fence);
    };
    const states = new Map<string, any>();
    let batch: any[] = [];
    const last = ['a', 'b', 'c'].map((id) => ({ id, text: 'done', fault: 'none' }));
    for (const { id, text, fault } of [...steps, ...last]) {
      const key = `${id}${runs}`;
      const before = await store.head();
      await write(key, text);
      states.set(key, TASK_FOLD.evolve(states.get(key), { serviceId: text }));
      if (fault !== 'skip') batch.push(...(await store.readLog(before, ALL)));
      if (fault === 'hold') continue;
      await apply(batch);
      applied.push(...batch);
      batch = [];
      if (fault === 'repeat') await apply(applied);
      if (fault === 'lose') await fence.commit({}, [{ kind: 'remove', key }]);
      if (fault === 'age') clock.offset += 11 * MINUTE;
      await removeFinished(projection, ports, fence);
    }
    for (const status of statuses) {
      const expected = [...states]
        .filter(([, state]) => state.status === status)
        .sort(([a, one], [b, other]) => other.events - one.events || (a < b ? 1 : -1));
      const { members } = await views.page(projection.name, status, ALL);
      expect(members).toEqual(expected.map(([key]) => key));
      const sum = expected.reduce((total, [, { events }]) => total + events, 0);
      expect(await readSums(views, projection.name, [status])).toEqual([sum]);
    }
  });
  await fc.assert(property, { seed: 17, numRuns: 40 });
});

describe('replicas', () => {
  it('leave a projection to one of them, and another takes over when it stops', async () => {
    const { write, replica, store } = await openTasks();
    const first = replica();
    await expect.poll(() => store.subscribe).toHaveBeenCalled();
    const second = replica();
    await write('a', 'open');
    expect(await second.ids('open')).toEqual(['a']);
    expect(vi.mocked(store.subscribe).mock.calls[0]![2]).toEqual(['servicename']);
    await expect.poll(() => [first.isRunner(), second.isRunner()]).toEqual([true, false]);
    await first.stop();
    await expect.poll(second.isRunner).toBe(true);
  });

  it('answer a list while a dead one still has the lease', async () => {
    const { write, replica, leases } = await openTasks();
    await leases.hold('projection:tasks', 'dead', Date.now(), Date.now() + 60 * MINUTE);
    await write('a', 'open');
    expect(await replica().ids('open')).toEqual(['a']);
  });

  it('apply each event once when both believe that they have the lease', async () => {
    const { write, replica } = await openTasks();
    const leases = { hold: async () => true, release: async () => undefined };
    const [{ list }] = [1, 2].map(() => replica(TASKS, { ports: { leases } })) as [any];
    for (let events = 1; events <= 30; events++) {
      await write('a', 'open');
      expect(await list.page('open', ALL)).toMatchObject({ total: 1, items: [{ events }] });
    }
  });
});

describe('a finished document', () => {
  const KEPT = {
    ...TASKS,
    keepFinishedMs: 60 * MINUTE,
    indexes: (state: any) => [
      ...TASKS.indexes(state),
      { index: 'recent', score: 0, leavesWithDocument: true },
    ],
  };

  it('leaves the store, is still listed, and moves in the indexes with a late event', async () => {
    const { write, replica, views, clock } = await openTasks();
    const { ids, list } = replica(KEPT);
    await write('old', 'open', 'done');
    await write('waiting', `due ${Date.now() + 1000 * MINUTE}`);
    expect(await ids('recent')).toEqual(['waiting', 'old']);
    clock.offset = 61 * MINUTE;
    await expect.poll(() => views.get('tasks', ['old'])).toEqual([undefined]);
    expect((await list.page('done', ALL)).items).toMatchObject([{ status: 'done', events: 2 }]);
    expect(await list.statesOf(['old', 'none'])).toMatchObject([{ events: 2 }, undefined]);
    expect(await ids('recent')).toEqual(['waiting']);

    await write('old', 'refunded');
    expect([await ids('done'), await ids('refunded')]).toEqual([[], ['old']]);
  });

  it('is not brought back by a rebuild', async () => {
    const { write, replica, views, clock } = await openTasks();
    await write('old', 'open', 'done');
    clock.offset = 61 * MINUTE;
    const { ids } = replica(KEPT);
    expect([await ids('done'), await ids('recent')]).toEqual([['old'], []]);
    expect(await views.get('tasks', ['old'])).toEqual([undefined]);
  });
});

/** 600 finished tasks, and a store that holds back all but the first page of them. */
async function withHeldHistory() {
  const tasks = await openTasks();
  await Promise.all(Array.from({ length: 600 }, (_, at) => tasks.write(`t${at}`, 'done')));
  const held = Promise.withResolvers<undefined>();
  tasks.stopFirst(async () => held.resolve(undefined));
  const readLog = async (after: string, query: any) => {
    if (after !== LOG_START && query.limit > 1) await held.promise;
    return tasks.store.readLog(after, query);
  };
  const ports = { store: { ...tasks.store, readLog } };
  return { ...tasks, ports, release: () => held.resolve(undefined) };
}

describe('a rebuild', () => {
  it("runs new events' timers before it has read the history, and lists wait", async () => {
    const { write, replica, ports, release, views } = await withHeldHistory();
    const ran: string[] = [];
    const { list, ids } = replica(TASKS, { ports, run: async (id) => void ran.push(id) });
    await expect.poll(() => readCheckpoint(views, 'tasks')).toHaveProperty('rebuild');
    await write('new', 'due 1');
    await write('t599', 'due 1');
    await expect.poll(() => ran.toSorted()).toEqual(['new', 't599']);
    await expect(list.page('all', ALL)).rejects.toThrow(Unavailable);

    release();
    await expect.poll(() => ids('due')).toEqual(['t599', 'new']);
    expect(await ids('done')).toHaveLength(599);
    expect(await readCheckpoint(views, 'tasks')).not.toHaveProperty('rebuild');
  });

  it.each([
    [
      'has another event at its position',
      (position: string) => JSON.stringify({ position, eventId: 'other' }),
    ],
    ['is damaged', () => '{'],
    ['is lost', () => LOG_START],
  ])('begins unasked when the checkpoint %s', async (_, checkpointAt) => {
    const { write, replica, views, store } = await openTasks();
    await write('kept', 'open');
    const undone = { kind: 'index', index: 'open', member: 'undone', score: 1 } as const;
    await views.commit('tasks', LOG_START, checkpointAt(await store.head()), [undone]);
    replica();
    await expect
      .poll(async () => (await views.page('tasks', 'open', ALL)).members)
      .toEqual(['kept']);
  });
});

describe('a new version', () => {
  const SECOND = {
    ...TASKS,
    version: 2,
    indexes: (state: any) => [...TASKS.indexes(state), { index: 'new', score: 0 }],
  };

  it('builds while the previous one serves lists and timers, then takes over and drops it', async () => {
    const { write, replica, ports, release, views, clock } = await withHeldHistory();
    const old = replica();
    await expect.poll(() => old.ids('done')).toHaveLength(600);
    await old.stop();

    const ran: string[] = [];
    const run = async (id: string) => void ran.push(id);
    const { ids, readModels, exactList } = replica({ ...SECOND, previous: TASKS }, { ports, run });
    await expect.poll(() => readCheckpoint(views, 'tasks.v2')).toHaveProperty('rebuild');
    await write('during', 'due 1');
    expect([await ids('due'), await ids('new')]).toEqual([['during'], []]);
    await expect.poll(() => ran).toEqual(['during']);
    expect(readModels.queueOf('tasks')).toBe('tasks');
    const ofNewIndex = exactList.page('new', { offset: 0, limit: 1 });
    await expect(ofNewIndex).rejects.toThrow('list of tasks is unavailable');

    release();
    await expect.poll(() => ids('new')).toHaveLength(601);
    await expect.poll(() => readModels.queueOf('tasks')).toBe('tasks.v2');
    await write('after', 'due 1');
    await expect.poll(() => ran).toContain('after');
    await expect.poll(() => ((clock.offset += 1000), views.checkpoint('tasks'))).toBe(LOG_START);
  });

  it("leaves an older replica its version, and shares that version's timers until it has gone", async () => {
    const { write, replica } = await openTasks();
    const old = replica();
    await write('a', 'open');
    await old.ids('open');
    const newer = replica(SECOND);
    expect([await newer.ids('new'), await old.ids('open')]).toEqual([['a'], ['a']]);
    await expect.poll(() => newer.readModels.queueOf('tasks')).toBe('tasks');
    await old.stop();
    await expect.poll(() => newer.readModels.queueOf('tasks')).toBe('tasks.v2');
  });
});
