import type { Reservation, Reservations, StorageEvent } from '#libs/contracts';
import { MINUTE_MS, timestamp } from '#libs/kernel';

/** Far longer than an append that has timed out may still take to commit. */
export const RESERVATION_MS = MINUTE_MS;

export type NewReservation = Pick<Reservation, 'merchantId' | 'reservationId' | 'bytes'>;

export function reserve(reservation: NewReservation, now: number): StorageEvent[] {
  const times = { reservedAt: timestamp(now), expiresAt: timestamp(now + RESERVATION_MS) };
  return [{ type: 'StorageReserved', ...reservation, ...times }];
}

export function release({ open }: Reservations, reservationId: string): StorageEvent[] {
  const isOpen = open.some((reservation) => reservation.reservationId === reservationId);
  return isOpen ? [{ type: 'StorageReleased', reservationId }] : [];
}

/** Later reservations make way for this one, so it has to make way only for earlier ones. */
export function bytesAhead({ open }: Reservations, id: string, now: number): number {
  const place = open.findIndex(({ reservationId }) => reservationId === id);
  return (place < 0 ? open : open.slice(0, place))
    .filter(({ expiresAt }) => now < Date.parse(expiresAt))
    .reduce((total, { bytes }) => total + bytes, 0);
}
