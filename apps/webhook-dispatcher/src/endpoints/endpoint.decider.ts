import { type EventIn, type FieldsOf, foldOf, typesTakenBy } from '#libs/contracts';
import {
  deadline,
  exactTime,
  existing,
  isServiceId,
  notFound,
  Refusal,
  timestamp,
} from '#libs/kernel';

export const MAX_ENDPOINTS = 16;
export const SIGNATURE_SCHEMES = ['itpay', 'zamapay'] as const;

export type EndpointEvent = EventIn<'endpoints'>;
export type NewEndpoint = Omit<FieldsOf<'WebhookEndpointCreated'>, 'createdAt'>;
export type EndpointChanges = Partial<
  Omit<FieldsOf<'WebhookEndpointUpdated'>, 'endpointId' | 'updatedAt'>
>;

export interface Endpoint extends FieldsOf<'WebhookEndpointCreated'> {
  /** For each type that the filter takes, since when it has done so without a break. */
  takenSince: Partial<Record<string, number>>;
  outgoing?: { sealedSecret: string; until: string };
  /** Set while it is paused. */
  pausedAt?: string;
  resumedAt?: string;
  updatedAt: string;
}

/** The calls that were held for an endpoint which has since been resumed or deleted. */
export interface Backlog {
  endpointId: string;
  dueAt: string;
}

/** The endpoints of one merchant and mode. They share a stream, so that their number is exact. */
export interface EndpointSet {
  /** Newest first, without the deleted ones. */
  endpoints: Endpoint[];
  /** The one that the last event was about. */
  latest: Endpoint;
  /** Those that have yet to be released. */
  backlogs?: Backlog[];
}

export const ENDPOINTS_FOLD = foldOf('endpoints', evolve);

function evolve(set: EndpointSet | undefined, event: EndpointEvent): EndpointSet {
  const { endpointId } = event;
  const endpoints = set?.endpoints ?? [];
  if (event.type === 'WebhookEndpointCreated') {
    const { type, ...fields } = event;
    const takenSince = takenSinceAfter({}, event.enabledEvents, event.createdAt);
    const latest = { ...fields, takenSince, updatedAt: event.createdAt };
    return { ...set, endpoints: [latest, ...endpoints], latest };
  }
  const others = set?.backlogs?.filter((backlog) => backlog.endpointId !== endpointId) ?? [];
  const withBacklog = (dueAt: string): Backlog[] => [...others, { endpointId, dueAt }];
  if (event.type === 'WebhookBacklogReleased') return { ...existing(set), backlogs: others };
  const before = existing(findEndpoint(set, endpointId));
  const replaced = (latest: Endpoint): EndpointSet => ({
    ...set,
    endpoints: endpoints.with(endpoints.indexOf(before), latest),
    latest,
  });
  switch (event.type) {
    case 'WebhookEndpointUpdated': {
      const { type, ...settings } = event;
      const takenSince = takenSinceAfter(before.takenSince, event.enabledEvents, event.updatedAt);
      return replaced({ ...before, ...settings, takenSince });
    }
    case 'WebhookEndpointSecretRotated': {
      const outgoing = { sealedSecret: before.sealedSecret, until: event.overlapEndsAt };
      const { sealedSecret, rotatedAt: updatedAt } = event;
      return replaced({ ...before, sealedSecret, outgoing, updatedAt });
    }
    case 'WebhookEndpointPaused': {
      const { pausedAt } = event;
      return { ...replaced({ ...before, pausedAt, updatedAt: pausedAt }), backlogs: others };
    }
    case 'WebhookEndpointResumed': {
      const { resumedAt } = event;
      const resumed = { ...before, pausedAt: undefined, resumedAt, updatedAt: resumedAt };
      return { ...replaced(resumed), backlogs: withBacklog(resumedAt) };
    }
    case 'WebhookEndpointDeleted':
      return {
        ...set,
        endpoints: endpoints.filter((other) => other !== before),
        latest: before,
        ...(before.pausedAt && { backlogs: withBacklog(event.deletedAt) }),
      };
  }
}

function takenSinceAfter(
  before: Endpoint['takenSince'],
  filters: string[],
  at: string,
): Endpoint['takenSince'] {
  return Object.fromEntries(
    typesTakenBy(filters).map((type) => [type, before[type] ?? Date.parse(at)]),
  );
}

function findEndpoint(set: EndpointSet | undefined, id: string): Endpoint | undefined {
  return set?.endpoints.find(({ endpointId }) => endpointId === id);
}

export function endpointIn(set: EndpointSet | undefined, id: string): Endpoint {
  const endpoint = findEndpoint(set, id);
  if (endpoint) return endpoint;
  if (!isServiceId(id)) throw notFound('webhook endpoint', id);
  throw new Refusal(
    'not_found',
    "This route takes an extra endpoint's id, which starts with we_. A service's own endpoint can be read and sent a test event.",
  );
}

/** Goes by the event's own time, since the bus may bring an event late, or again. */
export function takes({ takenSince }: Endpoint, eventType: string, raisedAt: number): boolean {
  return (takenSince[eventType] ?? Infinity) <= raisedAt;
}

/** The old secret comes last, as the protocol's verifier keeps only the last signature. */
export function signingSecrets({ sealedSecret, outgoing }: Endpoint, now: number): string[] {
  const overlaps = outgoing && now < Date.parse(outgoing.until);
  return overlaps ? [sealedSecret, outgoing.sealedSecret] : [sealedSecret];
}

export function create(
  set: EndpointSet | undefined,
  endpoint: NewEndpoint,
  now: number,
): EndpointEvent[] {
  if ((set?.endpoints.length ?? 0) >= MAX_ENDPOINTS) {
    throw new Refusal(
      'limit_reached',
      `A merchant can have ${MAX_ENDPOINTS} webhook endpoints in each mode. Delete one first.`,
      { limit: MAX_ENDPOINTS },
    );
  }
  return [{ type: 'WebhookEndpointCreated', ...endpoint, createdAt: exactTime(now) }];
}

export function update(endpoint: Endpoint, changes: EndpointChanges, now: number): EndpointEvent[] {
  return [
    {
      type: 'WebhookEndpointUpdated',
      endpointId: endpoint.endpointId,
      sealedUrl: changes.sealedUrl ?? endpoint.sealedUrl,
      enabledEvents: changes.enabledEvents ?? endpoint.enabledEvents,
      description: changes.description ?? endpoint.description,
      signatureScheme: changes.signatureScheme ?? endpoint.signatureScheme,
      updatedAt: exactTime(now),
    },
  ];
}

export function rotateSecret(
  { endpointId }: Endpoint,
  sealedSecret: string,
  overlapSeconds: number,
  now: number,
): EndpointEvent[] {
  // A deadline is rounded up, and a leaked secret must not sign for even that long.
  const overlapEndsAt = overlapSeconds === 0 ? timestamp(now) : deadline(now, overlapSeconds);
  const rotatedAt = exactTime(now);
  return [
    { type: 'WebhookEndpointSecretRotated', endpointId, sealedSecret, overlapEndsAt, rotatedAt },
  ];
}

export function remove({ endpointId }: Endpoint, now: number): EndpointEvent[] {
  return [{ type: 'WebhookEndpointDeleted', endpointId, deletedAt: exactTime(now) }];
}

export function pause({ endpointId, pausedAt }: Endpoint, now: number): EndpointEvent[] {
  return pausedAt ? [] : [{ type: 'WebhookEndpointPaused', endpointId, pausedAt: exactTime(now) }];
}

export function resume({ endpointId, pausedAt }: Endpoint, now: number): EndpointEvent[] {
  if (!pausedAt) return [];
  return [{ type: 'WebhookEndpointResumed', endpointId, resumedAt: exactTime(now) }];
}

/** Does nothing if the endpoint has been paused again since, as more calls may have been held. */
export function markReleased(
  { backlogs = [] }: EndpointSet,
  { endpointId, dueAt }: Backlog,
  now: number,
): EndpointEvent[] {
  if (!backlogs.some((due) => due.endpointId === endpointId && due.dueAt === dueAt)) return [];
  return [{ type: 'WebhookBacklogReleased', endpointId, releasedAt: exactTime(now) }];
}
