import { expect, it } from 'vitest';
import { HistoryMissing } from '#libs/ports';
import { CALL_FOLD } from '../calls/call.decider.js';
import { Backlogs } from './backlogs.js';
import { ENDPOINTS_FOLD } from './endpoint.decider.js';

const owner = { merchantId: 'm_1', livemode: false };

/** Calls that are held for `we_1`, queued at those times. The damaged ones stay listed for ever. */
function backlogOf(times: number[], { damaged = 0, endpoints = [] as object[] } = {}) {
  const held: any[] = times.map((at, n) => ({
    callId: String(n),
    queuedAt: new Date(at).toISOString(),
    heldAt: 'then',
  }));
  let set: any = { latest: owner, backlogs: [{ endpointId: 'we_1', dueAt: 'now' }] };
  let job: any;
  const repository = {
    load: async () => set,
    update: async (_, decide) => (set = decide(set).reduce(ENDPOINTS_FOLD.evolve, set)),
  };
  const stillHeld = () => held.filter(({ heldAt }) => heldAt);
  const calls = {
    list: {
      page: async (_, { minScore, limit }) => ({
        items: stillHeld()
          .filter(({ queuedAt }) => Date.parse(queuedAt) >= minScore)
          .slice(0, limit),
      }),
    },
    async change(id, decide) {
      if (Number(id) < damaged) throw new HistoryMissing(id, 'truncated');
      held[id] = decide(held[id], 0).reduce(CALL_FOLD.evolve, held[id]);
    },
  };
  const backlogs = new Backlogs(
    { repository: () => repository } as any,
    { runJobs: (given) => (job = given) } as any,
    calls as any,
    { extraEndpoints: async () => endpoints } as any,
    { now: () => 0 },
  );
  const run = () => job.run('m_1.test', new AbortController().signal);
  return { backlogs, stillHeld, run, due: () => set.backlogs };
}

it('releases many pages of calls, even of one millisecond', async () => {
  const { run, stillHeld, due } = backlogOf(Array(170).fill(5));
  await run();
  expect([stillHeld(), due()]).toEqual([[], []]);
});

it('steps over more damaged calls than a page holds', async () => {
  const { run, stillHeld, due } = backlogOf([...Array(170).keys()], { damaged: 60 });
  await run();
  expect([stillHeld().length, due()]).toEqual([60, []]);
});

it.each([
  ['paused', [{ endpointId: 'we_1', pausedAt: 'then' }], 1],
  ['resumed', [{ endpointId: 'we_1' }], 0],
  ['deleted', [], 0],
])(
  'checks a hold that may have come late, for an endpoint that is %s',
  async (_, endpoints, left) => {
    const { backlogs, stillHeld } = backlogOf([5], { endpoints });
    await backlogs.releaseIfResumed({ ...owner, endpointId: 'we_1', callId: '0' } as any, 0);
    expect(stillHeld()).toHaveLength(left);
  },
);
