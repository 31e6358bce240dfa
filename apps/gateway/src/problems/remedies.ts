import { type ProblemKind, REMEDIES, type Remedy } from '#libs/contracts';

/** A merchant can do nothing about the gateway's own faults, and late jobs start by themselves. */
export function remediesFor(kind: ProblemKind): readonly Remedy[] {
  if (kind === 'overdue_jobs') return [];
  return kind === 'parked_event' || kind === 'quarantined_stream' ? ['retry', 'dismiss'] : REMEDIES;
}
