import { expect, it } from 'vitest';
import { deciderSpec } from '#testing/test-kit';
import { activeAccount, CHANNEL_ACCOUNTS_FOLD } from './channel-accounts.state.js';

const given = deciderSpec(CHANNEL_ACCOUNTS_FOLD.evolve);
const [MONDAY, TUESDAY] = ['2026-05-25T09:00:00Z', '2026-05-26T09:00:00Z'];
const saved = (accountId, channel, savedAt = MONDAY) => ({
  type: 'ChannelAccountSaved',
  accountId,
  channel,
  savedAt,
});

it('keeps when an account was first saved, and lists the last one changed last', () => {
  const all = given(saved('a', 'alipay'), saved('b', 'wechat'), saved('a', 'alipay', TUESDAY));
  expect(all.state().accounts).toMatchObject([
    { accountId: 'b' },
    { accountId: 'a', createdAt: MONDAY, updatedAt: TUESDAY },
  ]);
});

it('keeps a removed account, but gives it no new payments', () => {
  const removed = { type: 'ChannelAccountRemoved', accountId: 'a', removedAt: TUESDAY };
  const all = given(saved('a', 'alipay'), saved('b', 'wechat'), removed).state();
  expect(all.accounts).toHaveLength(2);
  expect(activeAccount(all, 'alipay')).toBeUndefined();
  expect(activeAccount(all, 'wechat')).toMatchObject({ accountId: 'b' });
});
