import type { EventIn, FieldsOf, Fold } from '#libs/contracts';

export type AccountEvent = EventIn<'channels'>;

export interface Account extends Omit<FieldsOf<'ChannelAccountSaved'>, 'savedAt'> {
  createdAt: string;
  updatedAt: string;
  removedAt?: string;
}

/** A merchant's live accounts, oldest first. Removed ones stay, for the payments that they took. */
export interface Accounts {
  merchantId: string;
  accounts: Account[];
}

function evolve(before: Accounts | undefined, event: AccountEvent): Accounts {
  const { merchantId, accountId } = event;
  const known = before?.accounts.find((account) => account.accountId === accountId);
  const others = before?.accounts.filter((account) => account !== known) ?? [];
  if (event.type === 'ChannelAccountRemoved') {
    const stamps = { removedAt: event.removedAt, updatedAt: event.removedAt };
    return { merchantId, accounts: known ? [...others, { ...known, ...stamps }] : others };
  }
  const { type, savedAt, ...terms } = event;
  const account = { ...terms, createdAt: known?.createdAt ?? savedAt, updatedAt: savedAt };
  return { merchantId, accounts: [...others, account] };
}

export const ACCOUNTS: Fold<Accounts, AccountEvent> = { category: 'channels', evolve };

/** The one that takes new payments. */
export function activeAccount(all: Accounts | undefined, channel: string): Account | undefined {
  return all?.accounts.find((account) => account.channel === channel && !account.removedAt);
}
