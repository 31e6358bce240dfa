import type { Schemas } from '#libs/sdk/api-types';
import { call } from '../gateway/api.js';

export type Seats = Schemas['LicenseSeatsView'];
export type Seat = Schemas['ActivationView'];

function post<Reply>(action: string, body: object): Promise<Reply> {
  return call(`licenses/${action}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  });
}

export function getSeats(key: string): Promise<Seats> {
  return post('seats', { key });
}

export function freeSeat(key: string, { id }: Seat): Promise<unknown> {
  return post('deactivate', { key, activation_id: id });
}

export function getFile(key: string, instance?: string): Promise<Schemas['LicenseFileView']> {
  return post('file', { key, instance });
}
