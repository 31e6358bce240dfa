import type { ChannelAccount, ChannelAccountEvent } from '#libs/contracts';
import { timestamp } from '#libs/kernel';

/** The calls that taking a payment needs. An account may lack the right to refund, and still sell. */
const SELLING = ['create', 'query'];

/** What one call showed of an account's credentials. */
export interface Verdict {
  operation: string;
  /** Absent if the channel took them. */
  refusedBecause?: string;
}

/** Only a change is recorded, so the stream does not grow with the calls. */
export function recordVerdict(
  { merchantId, accountId, removedAt, refusal, unverifiedBecause }: ChannelAccount,
  { operation, refusedBecause: message }: Verdict,
  now: number,
): ChannelAccountEvent[] {
  if (removedAt || !SELLING.includes(operation)) return [];
  const [ids, at] = [{ merchantId, accountId }, timestamp(now)];
  if (message !== undefined) {
    if (refusal) return [];
    return [{ type: 'ChannelAccountRefused', ...ids, operation, message, refusedAt: at }];
  }
  // An account with no contract for QR payments can still query.
  const isNews = refusal
    ? operation === 'create' || refusal.operation === 'query'
    : unverifiedBecause !== undefined;
  return isNews ? [{ type: 'ChannelAccountVerified', ...ids, verifiedAt: at }] : [];
}
