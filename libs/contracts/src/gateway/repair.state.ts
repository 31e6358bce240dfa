import { existing } from '#libs/kernel';
import type { EventIn, FieldsOf } from '../catalogue.js';
import { foldOf } from '../fold.js';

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
