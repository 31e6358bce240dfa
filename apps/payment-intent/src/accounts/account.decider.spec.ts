import { it } from 'vitest';
import { CHANNEL_ACCOUNTS_FOLD } from '#libs/contracts';
import { deciderSpec } from '#testing/test-kit';
import { connect, remove, update } from './account.decider.js';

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

const replaced = { ...removed, isReplaced: true };
const successor = { ...saved, accountId: 'ch_2', publicId: 'ch_1', identity: '200' };
const updating = (fields) => (all) =>
  update(all, 'ch_1', { ...terms, accountId: 'ch_3', ...fields }, 0);

it('keeps the earlier account when an update changes the identity, and the public id too', () => {
  given(saved)
    .when(updating({ identity: '200' }))
    .thenEmits(
      { type: 'ChannelAccountRemoved', accountId: 'ch_1', isReplaced: true },
      { accountId: 'ch_3', publicId: 'ch_1', identity: '200' },
    );
  given(saved, replaced, successor)
    .when(updating({ identity: '200' }))
    .thenEmits({ accountId: 'ch_2', publicId: 'ch_1' });
});

it('refuses an update after removal, or after another account was connected', () => {
  given(saved, removed).when(updating({})).thenRefused('not_found');
  given(saved, replaced, { ...successor, publicId: undefined })
    .when(updating({}))
    .thenRefused('not_found');
});

it('removes the replaced accounts with the present one', () => {
  given(saved, replaced, successor)
    .when((all) => remove(all, 'ch_2', 0))
    .thenEmits({ accountId: 'ch_1' }, { accountId: 'ch_2' });
});
