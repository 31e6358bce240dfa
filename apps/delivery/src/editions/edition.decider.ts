import type { Delivery } from '#libs/contracts';
import { Refusal, timestamp } from '#libs/kernel';
import type { Counts, Edition, EditionEvent, Failure } from './edition.state.js';

export interface Batch extends Counts {
  /** The edition's position before the batch, and after it. */
  from: number;
  to: number;
  isLast: boolean;
  failure?: Failure;
}

/** A batch that was run twice, after a crash or on two replicas, is counted once. */
export function advance(edition: Edition, batch: Batch, now: number): EditionEvent[] {
  const { from, to: position, offered, skipped, failed, isLast, failure } = batch;
  if (edition.endedAt || edition.position !== from) return [];
  const at = timestamp(now);
  const events: EditionEvent[] = [];
  if (position > from)
    events.push({ type: 'EditionAdvanced', position, offered, skipped, failed, advancedAt: at });
  if (isLast) {
    const cause = { failureCode: failure?.code, failureMessage: failure?.message };
    events.push({ type: 'EditionEnded', ...cause, endedAt: at });
  }
  return events;
}

export function cancel({ status }: Edition, now: number): EditionEvent[] {
  if (status === 'cancelled') return [];
  if (status === 'running') return [{ type: 'EditionCancelled', cancelledAt: timestamp(now) }];
  throw new Refusal('invalid_state', `The edition has ${status}, so it cannot be cancelled.`, {
    status,
  });
}

/** Whether the buyer with these deliveries is to get the file with that checksum. */
export function isOwed(deliveries: Delivery[], checksum: string): boolean {
  const current = deliveries.filter(({ replacement }) => !replacement);
  const hasIt = current.some((one) => one.checksum === checksum && one.status !== 'failed');
  // A merchant who has delivered anew since a revocation has not turned the buyer away.
  const isMadeGood = (at: string): boolean =>
    deliveries.some(({ createdAt, reissue }) => !reissue && createdAt > at);
  return !hasIt && current.every(({ revocation }) => !revocation || isMadeGood(revocation.at));
}
