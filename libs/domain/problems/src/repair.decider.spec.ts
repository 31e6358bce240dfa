import { it } from 'vitest';
import { REPAIR_FOLD } from '#libs/contracts';
import { deciderSpec } from '#testing/test-kit';
import { finish } from './repair.decider.js';

const given = deciderSpec(REPAIR_FOLD.evolve);
const requested = { type: 'RepairRequested', repairId: 'rep_1', problemIds: ['a'] } as any;
const refusals = [{ problemId: 'a', code: 'invalid_state', message: 'Paused.' }];

it('records what was refused', () =>
  void given(requested)
    .when((repair) => finish(repair, refusals, 0))
    .thenEmits({ type: 'RepairFinished', refusals }));

it('keeps the first outcome when the bus brings the request again', () =>
  void given(requested, { type: 'RepairFinished', refusals, finishedAt: '' })
    .when((repair) => finish(repair, [], 0))
    .thenNothing());
