import { expect, it } from 'vitest';
import { PROBLEM_KINDS } from '#libs/contracts';
import { Unavailable } from '#libs/kernel';
import { Problems } from './problems.js';
import { MAX_QUARANTINED_SHOWN, ProblemSources } from './sources/problem-sources.js';

const AT = '2026-05-28T02:00:00Z';
const PAGE = { offset: 0, limit: 20 };
const UNINDEXED = ['quarantined_stream', 'overdue_jobs'];

/** One read model for each indexed kind, all empty, and one quarantined stream. */
function problemsWith({ rebuilding = '', quarantined = 1 }) {
  const all = PROBLEM_KINDS.filter((kind) => !UNINDEXED.includes(kind)).map((kind) => ({
    name: kind,
    timer: {},
    problems: { kinds: [kind] },
  }));
  const read = ({ name }: any) =>
    name === rebuilding
      ? Promise.reject(new Unavailable(name))
      : Promise.resolve({ items: [], total: 0 });
  const items = [{ stream: 'call-1', projection: 'calls', merchantId: 'm_1', at: AT }];
  const readModels: any = {
    all,
    foreign: (one: object) => ({ page: () => read(one), pageOfParts: () => read(one) }),
    assertBuilt: read,
    isRunning: () => Promise.resolve(true),
    quarantines: { page: () => Promise.resolve({ items, total: quarantined }) },
  };
  const lanes: any = { lateBy: () => Promise.resolve([]) };
  const metrics: any = { gauge: () => ({ add: () => undefined }) };
  return new Problems(metrics, new ProblemSources(readModels, lanes));
}

it('names no gap when every read model answers', async () => {
  expect(await problemsWith({}).page({}, PAGE)).toMatchObject({ total: 1, gaps: [] });
});

it('names what a rebuild hides, with its quarantine and its timers, and shows the rest', async () => {
  const problems = problemsWith({ rebuilding: 'failed_delivery' });
  const gaps = ['quarantined_stream', 'failed_delivery', 'overdue_jobs'].map((kind) => ({
    kind,
    reason: 'read_model_unavailable',
  }));
  expect(await problems.page({}, PAGE)).toMatchObject({ items: [{ id: 'call-1' }], gaps });
  expect(await problems.tallies()).toMatchObject({ tallies: [{ merchantId: 'm_1' }], gaps });
});

it("does not call a merchant sound whose streams may be behind another's thousands", async () => {
  const problems = problemsWith({ quarantined: MAX_QUARANTINED_SHOWN + 1 });
  expect(await problems.page({ merchantId: 'm_2' }, PAGE)).toEqual({
    items: [],
    total: 0,
    gaps: [{ kind: 'quarantined_stream', reason: 'too_many' }],
  });
});
