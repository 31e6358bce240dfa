import { it } from 'vitest';
import { CHANNEL_ACCOUNTS_FOLD } from '#libs/contracts';
import { deciderSpec } from '#testing/test-kit';
import { recordVerdict } from './verification.decider.js';

const given = deciderSpec(CHANNEL_ACCOUNTS_FOLD.evolve);
const ids = { merchantId: 'm_1', accountId: 'ch_1' };
const saved: any = { type: 'ChannelAccountSaved', ...ids, channel: 'alipay' };
const refusedAt = (operation): any => ({ type: 'ChannelAccountRefused', ...ids, operation });
const call = (operation, refusedBecause?) => (all) =>
  recordVerdict(all.accounts[0], { operation, refusedBecause }, 0);
const VERIFIED = { type: 'ChannelAccountVerified' } as const;

it('records a change, and no call that only confirms what is known', () => {
  given(saved).when(call('create')).thenNothing();
  given({ ...saved, unverifiedBecause: 'Timed out.' })
    .when(call('query'))
    .thenEmits(VERIFIED);
  given(saved)
    .when(call('query', 'No.'))
    .thenEmits({ type: 'ChannelAccountRefused', message: 'No.' });
  given(saved, refusedAt('query')).when(call('create', 'No.')).thenNothing();
  given(saved, refusedAt('query')).when(call('query')).thenEmits(VERIFIED);
});

it('does not let a query clear a refusal to create orders', () => {
  given(saved, refusedAt('create')).when(call('query')).thenNothing();
  given(saved, refusedAt('create')).when(call('create')).thenEmits(VERIFIED);
});

it('does not count a refused refund against an account that can sell', () => {
  given(saved).when(call('refund', 'No.')).thenNothing();
});
