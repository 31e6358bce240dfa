import { it } from 'vitest';
import { CHANNEL_ACCOUNTS_FOLD } from '#libs/contracts';
import { deciderSpec } from '#testing/test-kit';
import { connect, update } from './account.decider.js';

const given = deciderSpec(CHANNEL_ACCOUNTS_FOLD.evolve);
const terms: any = { merchantId: 'm_1', accountId: 'ch_1', channel: 'wechat', identity: '100' };
const saved = { type: 'ChannelAccountSaved', ...terms };
const removed = {
  type: 'ChannelAccountRemoved',
  merchantId: 'm_1',
  accountId: 'ch_1',
  removedAt: '2026-05-27T09:00:00Z',
};
const connecting = (fields) => (all) => connect(all, { ...terms, accountId: 'ch_2', ...fields }, 0);

it('updates the same account, replaces another, and leaves other channels alone', () => {
  given(saved).when(connecting({})).thenEmits({ accountId: 'ch_1' });
  given(saved)
    .when(connecting({ identity: '200' }))
    .thenEmits({ type: 'ChannelAccountRemoved', accountId: 'ch_1' }, { accountId: 'ch_2' });
  given(saved)
    .when(connecting({ channel: 'alipay' }))
    .thenEmits({ accountId: 'ch_2' });
});

it("refuses an update with another account's credentials, or after removal", () => {
  given(saved)
    .when((all) => update(all, { ...terms, identity: '200' }, 0))
    .thenRefused('invalid_credentials');
  given(saved, removed)
    .when((all) => update(all, terms, 0))
    .thenRefused('not_found');
});
