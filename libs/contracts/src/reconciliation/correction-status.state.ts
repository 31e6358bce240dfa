import { existing, type Scope, scopeOf } from '#libs/kernel';
import { foldOf } from '../fold.js';
import type { BooksEvent } from './books.state.js';

/** The stored document of the `corrections` read model. */
export interface CorrectionStatus extends Scope {
  /** Set while the books have a live day of release 0.1.0, and no correction. */
  dueAt?: number;
}

export const CORRECTION_STATUS_FOLD = foldOf('books', evolve);

function evolve(before: CorrectionStatus | undefined, event: BooksEvent): CorrectionStatus {
  const status = before ?? scopeOf(existing('merchantId' in event ? event : undefined));
  switch (event.type) {
    case 'DayOpened':
      // Release 0.1.0 did not set `openedAt`.
      return event.livemode && !event.openedAt
        ? { ...status, dueAt: Date.parse(event.date) }
        : status;
    case 'BalanceCorrected':
      return scopeOf(status);
    case 'SettlementPreferencesChanged':
    case 'DayClosed':
    case 'DayAdjusted':
    case 'RemittanceRecorded':
    case 'WithdrawalReserved':
    case 'WithdrawalReleased':
    case 'WebhookRaised':
      return status;
  }
}
