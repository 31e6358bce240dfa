import type { EventOf, Repair, RepairEvent, RepairRefusal } from '#libs/contracts';
import { timestamp } from '#libs/kernel';
import type { Problem } from './problem.js';

export function finish({ outcome }: Repair, refusals: RepairRefusal[], now: number): RepairEvent[] {
  return outcome ? [] : [{ type: 'RepairFinished', refusals, finishedAt: timestamp(now) }];
}

/** For the stuck object's own stream. Nothing, if it has been mended or dismissed meanwhile. */
export function dismiss(
  problem: Problem | undefined,
  repairId: string,
  now: number,
): EventOf<'ProblemDismissed'>[] {
  return problem ? [{ type: 'ProblemDismissed', repairId, dismissedAt: timestamp(now) }] : [];
}
