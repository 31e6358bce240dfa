import { type EventIn, type EventOf, type FieldsOf, foldOf } from '#libs/contracts';
import { existing, timestamp } from '#libs/kernel';
import type { Problem } from './problem.js';

export type RepairEvent = EventIn<'repair'>;
export type RepairRefusal = FieldsOf<'RepairFinished'>['refusals'][number];

export interface Repair extends FieldsOf<'RepairRequested'> {
  /** Set once the owning service has acted on every problem. */
  outcome?: FieldsOf<'RepairFinished'>;
}

export const REPAIR_FOLD = foldOf('repair', evolve);

function evolve(repair: Repair | undefined, event: RepairEvent): Repair {
  switch (event.type) {
    case 'RepairRequested': {
      const { type, ...request } = event;
      return request;
    }
    case 'RepairFinished': {
      const { type, ...outcome } = event;
      return { ...existing(repair), outcome };
    }
    case 'MailRequested':
      return existing(repair);
  }
}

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
