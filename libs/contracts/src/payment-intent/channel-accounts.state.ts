import type { EventIn, FieldsOf } from '../catalogue.js';
import { foldOf } from '../fold.js';

export type ChannelAccountEvent = EventIn<'channels'>;

export interface ChannelAccount extends Omit<FieldsOf<'ChannelAccountSaved'>, 'savedAt'> {
  createdAt: string;
  updatedAt: string;
  removedAt?: string;
  /** It was removed only because another account took its place. */
  isReplaced?: boolean;
  /** Set while the channel refuses the stored credentials. */
  refusal?: { operation: string; message: string };
}

/** A merchant's live accounts, oldest first. Removed ones stay, for the payments that they took. */
export interface ChannelAccounts {
  merchantId: string;
  accounts: ChannelAccount[];
}

function evolve(before: ChannelAccounts | undefined, event: ChannelAccountEvent): ChannelAccounts {
  const { merchantId, accountId } = event;
  const known = before?.accounts.find((account) => account.accountId === accountId);
  const others = before?.accounts.filter((account) => account !== known) ?? [];
  const inPlace = (change: Partial<ChannelAccount>): ChannelAccounts => ({
    merchantId,
    accounts: (before?.accounts ?? []).map((one) => (one === known ? { ...one, ...change } : one)),
  });
  switch (event.type) {
    case 'ChannelAccountSaved': {
      const { type, savedAt, ...terms } = event;
      const account = { ...terms, createdAt: known?.createdAt ?? savedAt, updatedAt: savedAt };
      return { merchantId, accounts: [...others, account] };
    }
    case 'ChannelAccountRemoved': {
      const { removedAt, isReplaced } = event;
      const removal = { removedAt, updatedAt: removedAt, isReplaced };
      return { merchantId, accounts: known ? [...others, { ...known, ...removal }] : others };
    }
    case 'ChannelAccountVerified':
      return inPlace({ unverifiedBecause: undefined, refusal: undefined });
    case 'ChannelAccountRefused':
      return inPlace({ refusal: { operation: event.operation, message: event.message } });
  }
}

export const CHANNEL_ACCOUNTS_FOLD = foldOf('channels', evolve, { version: 1 });

/** The one that takes new payments. */
export function activeAccount(
  all: ChannelAccounts | undefined,
  channel: string,
): ChannelAccount | undefined {
  return all?.accounts.find((account) => account.channel === channel && !account.removedAt);
}

/** Whether the gateway may still refund through it and fetch its bills. */
export function isUsableAccount({ removedAt, isReplaced }: ChannelAccount): boolean {
  return !removedAt || isReplaced === true;
}

/** The id in the API, which stays when an update changes the account's id at the channel. */
export function publicIdOfAccount({ publicId, accountId }: ChannelAccount): string {
  return publicId ?? accountId;
}
