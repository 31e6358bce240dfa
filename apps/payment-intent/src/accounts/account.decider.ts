import {
  activeAccount,
  type ChannelAccount,
  type ChannelAccountEvent,
  type ChannelAccounts,
  type FieldsOf,
  publicIdOfAccount,
} from '#libs/contracts';
import { notFound, Refusal, timestamp } from '#libs/kernel';

const MAX_ACCOUNTS = 200;

/** `accountId` is a new id, which is used only if the identity is new too. */
export type AccountTerms = Omit<FieldsOf<'ChannelAccountSaved'>, 'savedAt'>;

/** A channel has one account at a time. The same one is updated, and another takes its place. */
export function connect(
  all: ChannelAccounts | undefined,
  terms: AccountTerms,
  now: number,
): ChannelAccountEvent[] {
  const present = activeAccount(all, terms.channel);
  const saved = { type: 'ChannelAccountSaved', ...terms, savedAt: timestamp(now) } as const;
  if (present?.identity === terms.identity)
    return [{ ...saved, accountId: present.accountId, publicId: present.publicId }];
  if ((all?.accounts.length ?? 0) >= MAX_ACCOUNTS) {
    throw new Refusal('limit_reached', `A merchant can have had ${MAX_ACCOUNTS} channel accounts.`);
  }
  return present ? [{ ...removal(present, now), isReplaced: true }, saved] : [saved];
}

/** Another identity is stored as another account, so that earlier payments keep their own. */
export function update(
  all: ChannelAccounts | undefined,
  publicId: string,
  terms: AccountTerms,
  now: number,
): ChannelAccountEvent[] {
  const present = activeAccount(all, terms.channel);
  if (!present || publicIdOfAccount(present) !== publicId)
    throw notFound('channel account', publicId);
  return connect(all, { ...terms, publicId }, now);
}

/** The accounts that it replaced go with it, so that no credentials for the channel stay in use. */
export function remove(
  all: ChannelAccounts | undefined,
  accountId: string,
  now: number,
): ChannelAccountEvent[] {
  const accounts = all?.accounts ?? [];
  const account = accounts.find((one) => one.accountId === accountId);
  if (!account) throw notFound('channel account', accountId);
  if (account.removedAt) return [];
  const replaced = accounts.filter((one) => one.channel === account.channel && one.isReplaced);
  return [...replaced, account].map((one) => removal(one, now));
}

function removal(
  { merchantId, accountId }: ChannelAccount,
  now: number,
): Extract<ChannelAccountEvent, { type: 'ChannelAccountRemoved' }> {
  return { type: 'ChannelAccountRemoved', merchantId, accountId, removedAt: timestamp(now) };
}
