import { streamId } from '#libs/contracts';
import { type Scope, scopeKey } from '#libs/kernel';
import type { IndexEntry } from '#libs/runtime/event-sourcing';
import { type Call, isTest } from '../calls/call.decider.js';

export const LOG_STATUSES = [
  'pending',
  'retrying',
  'succeeded',
  'dropped',
  'cancelled',
  'paused',
] as const;
export const STATUS_FILTERS = [...LOG_STATUSES, 'failed'];

const OBJECT_CATEGORIES = ['payment', 'delivery', 'revocation', 'subscription', 'license'] as const;

export interface LogFilter {
  status?: string;
  type?: string;
  endpointId?: string;
}

export function logStatus({ status, attempts, heldAt }: Call): (typeof LOG_STATUSES)[number] {
  if (status === 'pending' && heldAt) return 'paused';
  return status === 'pending' && attempts > 0 ? 'retrying' : status;
}

/**
 * Every call has one of these. No index lists calls of any status, since it would double the entries
 * that a succeeded call leaves for ever.
 */
export const EITHER_STATUS = ['succeeded', 'unsucceeded'] as const;

/** The calls that pass the filter, by when they were queued. */
export function logIndex(
  owner: Scope,
  { status, type, endpointId }: LogFilter & { status: string },
): string {
  return `${scopeKey(owner)}:${status}:${type ?? 'any'}:${endpointId ?? 'any'}`;
}

/** The order of those indexes. */
export function newestFirst(a: Call, b: Call): number {
  return Date.parse(b.queuedAt) - Date.parse(a.queuedAt) || (a.callId < b.callId ? 1 : -1);
}

/** The dropped calls, by when they were dropped. */
export function droppedIndex(owner: Scope): string {
  return `${scopeKey(owner)}:by-drop`;
}

/** The calls that wait for the endpoint to be resumed. A held resend's call may have any status. */
export function heldIndex(owner: Scope, endpointId: string): string {
  return `${scopeKey(owner)}:held:${endpointId}`;
}

/** The calls about one payment, delivery, refund, subscription or licence. */
export function objectIndex(owner: Scope, objectId: string): string {
  return `${scopeKey(owner)}:${objectId}`;
}

/** The object on whose stream the event was raised, and the refund behind it. */
function objectIdsOf({ sourceStream, refundId }: Call): string[] {
  const own = OBJECT_CATEGORIES.map((category) => streamId(category, sourceStream));
  return [...new Set([...own, refundId])].filter((id) => id !== undefined);
}

/** One entry for each filter with a status that the call passes. A callback shows on its delivery instead. */
export function logIndexes(call: Call): IndexEntry[] {
  if (call.deliveryId) return [];
  const own = logStatus(call);
  const score = Date.parse(call.queuedAt);
  const names = [
    ...indexNames(call, own),
    ...objectIdsOf(call).map((id) => objectIndex(call, id)),
    ...(call.heldAt && call.endpointId ? [heldIndex(call, call.endpointId)] : []),
  ];
  const entries = names.map((index) => ({ index, score }));
  if (own !== 'dropped' || !call.droppedAt || isTest(call)) return entries;
  return [...entries, { index: droppedIndex(call), score: Date.parse(call.droppedAt) }];
}

function indexNames(call: Call, own: string): string[] {
  const statuses = [own];
  if (own !== 'succeeded') statuses.push('unsucceeded');
  if (own === 'retrying' || own === 'dropped') statuses.push('failed');
  return statuses.flatMap((status) =>
    (call.endpointId ? [undefined, call.endpointId] : [undefined]).flatMap((endpointId) =>
      [undefined, call.eventType].map((type) => logIndex(call, { status, type, endpointId })),
    ),
  );
}

export function passes(call: Call, filter: LogFilter): boolean {
  const wanted = logIndex(call, { ...filter, status: filter.status ?? logStatus(call) });
  return logIndexes(call).some(({ index }) => index === wanted);
}

export function isAbout(call: Call, objectIds: string[] | undefined): boolean {
  return !objectIds || objectIdsOf(call).some((id) => objectIds.includes(id));
}
