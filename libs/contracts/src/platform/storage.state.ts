import type { EventIn, FieldsOf } from '../catalogue.js';
import { foldOf } from '../fold.js';

export type StorageEvent = EventIn<'storage'>;
export type Reservation = FieldsOf<'StorageReserved'>;

export interface Reservations {
  /** Oldest first. */
  open: Reservation[];
}

export const RESERVATIONS_FOLD = foldOf('storage', evolve, { version: 1 });

function evolve(
  { open }: Reservations | undefined = { open: [] },
  event: StorageEvent,
): Reservations {
  if (event.type === 'StorageReleased') {
    return { open: open.filter(({ reservationId }) => reservationId !== event.reservationId) };
  }
  const { type, ...reservation } = event;
  return { open: [...open.filter(({ expiresAt }) => expiresAt > event.reservedAt), reservation] };
}
