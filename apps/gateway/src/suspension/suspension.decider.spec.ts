import { describe, it } from 'vitest';
import { MERCHANT_FOLD } from '#libs/contracts';
import { deciderSpec } from '#testing/test-kit';
import { changeStatus } from './suspension.decider.js';

const given = deciderSpec(MERCHANT_FOLD.evolve);
const created = { type: 'MerchantCreated', merchantId: 'm_1' };
const suspended = { type: 'MerchantSuspended', reason: 'Overdue' };
const closed = { type: 'MerchantClosed' };
const to = (status, reason?) => (merchant) => changeStatus(merchant, status, reason, 0);

describe("a merchant's status", () => {
  it.each([
    ['suspends an active one', [], to('suspended', 'Overdue'), [suspended]],
    ['closes an active one', [], to('closed'), [closed]],
    ['closes a suspended one', [suspended], to('closed'), [closed]],
    ['resumes a suspended one', [suspended], to('active'), [{ type: 'MerchantResumed' }]],
    [
      'replaces the reason',
      [suspended],
      to('suspended', 'Fraud'),
      [{ ...suspended, reason: 'Fraud' }],
    ],
    ['ignores a repeat', [suspended], to('suspended', 'Overdue'), []],
    ['keeps the reason if none is given', [suspended], to('suspended'), []],
    ['has nothing to resume', [], to('active', 'Why not'), []],
    ['closes only once', [closed], to('closed', 'Again'), []],
  ])('%s', (_, history, decide, events) => {
    given(created, ...history)
      .when(decide)
      .thenEmits(...events);
  });

  it.each(['active', 'suspended'])('never goes from closed to %s', (status) => {
    given(created, closed).when(to(status)).thenRefused('invalid_state');
  });
});
