import { type Problem, withProblems } from '#libs/domain/problems';
import {
  isUnhandled,
  type Parked,
  PARKED_FOLD,
  type ParkingEvent,
  type Projection,
} from '#libs/runtime/event-sourcing';

export const UNHANDLED_INDEX = 'unhandled';

const FIRST_VERSION: Projection<Parked, ParkingEvent> = {
  name: 'parked-events',
  fold: PARKED_FOLD,
  indexes: (parked) =>
    isUnhandled(parked) ? [{ index: UNHANDLED_INDEX, score: Date.parse(parked.parkedAt) }] : [],
};

export const PARKED_EVENTS: Projection<Parked, ParkingEvent> = withProblems(
  { ...FIRST_VERSION, version: 2, previous: FIRST_VERSION },
  { kinds: ['parked_event'], of: parkedProblem },
);

function parkedProblem(parked: Parked): Problem | undefined {
  if (!isUnhandled(parked)) return undefined;
  return {
    kind: 'parked_event',
    merchantId: parked.merchantId,
    objectId: parked.eventStream,
    subject: `${parked.eventType} → ${parked.consumer}`,
    reason: parked.reason,
    since: parked.parkedAt,
    isRetrying: parked.status === 'retrying',
  };
}
