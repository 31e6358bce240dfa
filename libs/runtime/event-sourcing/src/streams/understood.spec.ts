import { expect, it } from 'vitest';
import { eventHash } from './hash-chain.js';
import { understood } from './understood.js';

const stored = () => ({
  stream: 'servicename-a',
  revision: 0,
  position: '1',
  id: 'id',
  type: 'ServiceNameClaimed',
  data: { serviceId: 'a' },
  metadata: { previousHash: '' },
});

it('is shared by the copies of an event, and leaves no mark on it', () => {
  const event = stored();

  expect(understood({ ...event, position: '2' }).event).toBe(understood(event).event);
  expect(Reflect.ownKeys(event.metadata)).toEqual(['previousHash']);
});

it.each([
  { data: { serviceId: 'b' } },
  { id: 'b' },
  { type: 'B' },
  { stream: 'b' },
  { revision: 1 },
])('does not take %j for the event whose metadata it has', (change) => {
  const event = stored();
  const other = { ...event, ...change };

  expect([event, other].map((one) => understood(one).hash)).toEqual([event, other].map(eventHash));
});
