import { expect, it } from 'vitest';
import { RESERVATIONS_FOLD } from '#libs/contracts';
import { deciderSpec } from '#testing/test-kit';
import { bytesAhead, release, RESERVATION_MS, reserve } from './reservations.decider.js';

const given = deciderSpec(RESERVATIONS_FOLD.evolve);
const reserved = (reservationId: string, bytes: number, now = 0) =>
  reserve({ merchantId: 'm_1', reservationId, bytes }, now)[0]!;
const released = (reservationId: string) => ({ type: 'StorageReleased', reservationId });

it('has each reservation make way for the earlier ones that are still open', () => {
  const state = given(
    reserved('a', 1),
    reserved('b', 10),
    reserved('c', 100),
    reserved('d', 1000),
    released('b'),
  ).state();
  expect(['a', 'c', 'd'].map((id) => bytesAhead(state, id, 0))).toEqual([0, 1, 101]);
});

it('passes over the reservation of a process that died, and then forgets it', () => {
  const abandoned = [reserved('a', 1), reserved('b', 10, RESERVATION_MS - 1000)];
  expect(bytesAhead(given(...abandoned).state(), 'b', RESERVATION_MS - 1)).toBe(1);
  expect(bytesAhead(given(...abandoned).state(), 'b', RESERVATION_MS)).toBe(0);
  given(...abandoned, reserved('c', 1, RESERVATION_MS))
    .when((state) => release(state, 'a'))
    .thenNothing();
});
