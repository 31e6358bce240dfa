import { type EventIn, type FieldsOf, foldOf } from '#libs/contracts';
import { existing, timestamp } from '#libs/kernel';

export type ParkingEvent = EventIn<'parked'>;

export interface Parked extends FieldsOf<'EventParked'> {
  status: 'parked' | 'retrying' | 'handled' | 'dismissed';
}

export const PARKED_FOLD = foldOf('parked', evolve);

export function isUnhandled({ status }: Parked): boolean {
  return status === 'parked' || status === 'retrying';
}

function evolve(parked: Parked | undefined, event: ParkingEvent): Parked {
  switch (event.type) {
    case 'EventParked': {
      const { type, ...fields } = event;
      return { ...fields, status: 'parked' };
    }
    case 'ParkedEventRetryRequested':
      return { ...existing(parked), status: 'retrying' };
    case 'ParkedEventHandled':
      return { ...existing(parked), status: 'handled' };
    case 'ProblemDismissed':
      return { ...existing(parked), status: 'dismissed' };
  }
}

export function park(parked: Parked | undefined, fields: FieldsOf<'EventParked'>): ParkingEvent[] {
  const isKnown = parked?.status === 'parked' || parked?.status === 'dismissed';
  return isKnown ? [] : [{ type: 'EventParked', ...fields }];
}

export function parkAgain(
  { status, ...fields }: Parked,
  reason: string,
  now: number,
): ParkingEvent[] {
  if (status !== 'retrying') return [];
  return [{ type: 'EventParked', ...fields, reason, parkedAt: timestamp(now) }];
}

export function requestRetry({ id, status, consumer }: Parked, now: number): ParkingEvent[] {
  if (status !== 'parked' && status !== 'dismissed') return [];
  return [{ type: 'ParkedEventRetryRequested', id, consumer, requestedAt: timestamp(now) }];
}

export function dismissParked(parked: Parked, repairId: string, now: number): ParkingEvent[] {
  if (!isUnhandled(parked)) return [];
  return [{ type: 'ProblemDismissed', repairId, dismissedAt: timestamp(now) }];
}

export function markHandled({ status }: Parked, now: number): ParkingEvent[] {
  return status === 'handled' ? [] : [{ type: 'ParkedEventHandled', handledAt: timestamp(now) }];
}
