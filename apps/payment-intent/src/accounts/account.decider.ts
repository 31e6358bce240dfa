import {
  activeAccount,
  type ChannelAccountEvent,
  type ChannelAccounts,
  type FieldsOf,
} from '#libs/contracts';
import { notFound, Refusal, timestamp } from '#libs/kernel';

const MAX_ACCOUNTS = 200;

export type AccountTerms = Omit<FieldsOf<'ChannelAccountSaved'>, 'savedAt'>;

/** A channel has one account at a time. The same one is updated, and another takes its place. */
export function connect(
  all: ChannelAccounts | undefined,
  terms: AccountTerms,
  now: number,
): ChannelAccountEvent[] {
  const present = activeAccount(all, terms.channel);
  const saved = { type: 'ChannelAccountSaved', ...terms, savedAt: timestamp(now) } as const;
  if (present?.identity === terms.identity) return [{ ...saved, accountId: present.accountId }];
  if ((all?.accounts.length ?? 0) >= MAX_ACCOUNTS) {
    throw new Refusal('limit_reached', `A merchant can have had ${MAX_ACCOUNTS} channel accounts.`);
  }
  return present ? [...remove(all, present.accountId, now), saved] : [saved];
}

export function update(
  all: ChannelAccounts | undefined,
  terms: AccountTerms,
  now: number,
): ChannelAccountEvent[] {
  const present = activeAccount(all, terms.channel);
  if (present?.accountId !== terms.accountId) throw notFound('channel account', terms.accountId);
  if (present.identity !== terms.identity) {
    const message = `These credentials are for ${terms.identity}, and the account is ${present.identity}. Replace it with POST /v1/channels.`;
    throw new Refusal('invalid_credentials', message, { field: 'credentials' });
  }
  return [{ type: 'ChannelAccountSaved', ...terms, savedAt: timestamp(now) }];
}

export function remove(
  all: ChannelAccounts | undefined,
  accountId: string,
  now: number,
): ChannelAccountEvent[] {
  const account = all?.accounts.find((one) => one.accountId === accountId);
  if (!account) throw notFound('channel account', accountId);
  if (account.removedAt) return [];
  return [
    {
      type: 'ChannelAccountRemoved',
      merchantId: account.merchantId,
      accountId,
      removedAt: timestamp(now),
    },
  ];
}
