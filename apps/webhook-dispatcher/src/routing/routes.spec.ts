import { beforeEach, expect, it } from 'vitest';
import { Routes } from './routes.js';

const RAISED_AT = 1000;
const source = { sourceStream: 'books-1', sourceRevision: 3 };

let services: Record<string, { status: string; sealedEndpoint: string }>;
let endpoints: object[];
let stored: Map<string, object>;
let queued: Set<string>;

beforeEach(() => {
  services = { a: { status: 'active', sealedEndpoint: 'https://a.test/' } };
  [endpoints, stored, queued] = [[], new Map(), new Set()];
});

const endpoint = (endpointId: string, since: number) => ({
  endpointId,
  takenSince: { any: since },
});

/** Handles the event as the consumer does, and resolves with the ids of its calls. */
async function route(serviceId: string) {
  const execute = async (id, decide) => {
    for (const event of decide(stored.get(id))) stored.set(id, event);
    return stored.get(id);
  };
  const items = Object.keys(services).map((id) => ({ serviceId: id }));
  const routes = new Routes(
    { repository: () => ({ execute }) } as any,
    { readModel: () => ({ page: async () => ({ items, total: items.length }) }) } as any,
    { find: async (id) => (queued.has(id) ? {} : undefined) } as any,
    { raisedAt: async () => RAISED_AT } as any,
    { all: async () => endpoints } as any,
    { find: async (_, id) => services[id] } as any,
    { open: (sealed) => sealed } as any,
  );
  const event: any = { eventId: 'evt', eventType: 'any', serviceId };
  const callIds = (await routes.targetsOf(event, source)).map(({ callId }) => callId);
  for (const id of callIds) queued.add(id);
  return callIds;
}

it('stores nothing for an event that goes to its own service alone', async () => {
  endpoints = [endpoint('late', RAISED_AT + 1)];
  expect([await route('a'), stored.size]).toEqual([['evt'], 0]);
});

it("sends the account's event to each distinct URL in use, and to the extra endpoints", async () => {
  services.twin = { status: 'active', sealedEndpoint: 'https://A.test' };
  for (const status of ['draft', 'paused', 'deleted']) {
    services[status] = { status, sealedEndpoint: `https://${status}.test/` };
  }
  endpoints = [endpoint('we', RAISED_AT)];
  expect(await route('')).toEqual(['evt.a', 'evt.paused', 'evt.we']);
});

it('adds no one when the bus repeats an event', async () => {
  await route('');
  services.b = { status: 'active', sealedEndpoint: 'https://b.test/' };
  expect(await route('')).toEqual(['evt.a']);
});

it('adds no endpoint that was stored only after the event had gone out', async () => {
  await route('a');
  endpoints = [endpoint('slow', RAISED_AT - 1)];
  expect(await route('a')).toEqual([]);
});
