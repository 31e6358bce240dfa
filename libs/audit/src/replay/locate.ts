import { CATALOGUE, type Category, streamId, streamName } from '#libs/contracts';
import { isServiceId, OperatorError } from '#libs/kernel';
import type { AuditedLog, FoundEvent } from '../log.js';

const CATEGORIES = Object.keys(CATALOGUE) as Category[];

export interface History {
  stream: string;
  events: FoundEvent[];
  /** Other streams of the same id, such as a delivery's preparation. */
  related: string[];
  /** The event store no longer shows the stream whole, so its events are what the log has left. */
  isDeleted?: true;
}

export function categoryOf(stream: string): Category | undefined {
  return CATEGORIES.find((category) => streamId(category, stream) !== undefined);
}

/** Finds the stream that has that name, here or on the server, or that holds the object with that id. */
export async function locate(log: AuditedLog, given: string, namespace?: string): Promise<History> {
  const name = withoutNamespace(given.trim(), namespace);
  const id = isServiceId(name) ? name.toLowerCase() : name;
  const history = await firstOf(log, likelyStreams(id));
  const isUnknownRefund =
    id.startsWith('re_') && !history?.events.some(({ data }) => data.refundId === id);
  if (history && !isUnknownRefund) return history;
  // An API key or a webhook endpoint has no stream of its own, and a soft-deleted one passes for absent.
  const holder = await firstToMention(log, id);
  if (holder) return (await firstOf(log, [holder])) ?? fromLog(log, holder, []);
  throw new OperatorError(`The log has no object or stream named "${id.slice(0, 200)}".`);
}

/** An export does not say which namespace it is of, so there any will do. */
function withoutNamespace(name: string, namespace: string | undefined): string {
  const [, prefix, stream = ''] = /^([\w-]+)\.(.+)$/.exec(name) ?? [];
  return prefix === (namespace ?? prefix) && categoryOf(stream) ? stream : name;
}

function likelyStreams(id: string): string[] {
  if (categoryOf(id)) return [id];
  if (!/^[\w.-]{1,200}$/.test(id)) return [];
  const own = CATEGORIES.map((category) => streamName(category, id));
  // A refund is part of its payment's stream, and its id begins as the payment's does.
  const payment = /^re_(\w{26})\d\d$/.exec(id)?.[1];
  return payment ? [streamName('payment', `pi_${payment}`), ...own] : own;
}

async function firstOf(log: AuditedLog, names: string[]): Promise<History | undefined> {
  const found = await log.streams(names);
  const [stream, ...related] = names.filter((name) => found.has(name));
  if (!stream) return undefined;
  const events = found.get(stream) ?? [];
  return events.length > 0 ? { stream, events, related } : fromLog(log, stream, related);
}

/** A server's log keeps a deleted stream's events until a scavenge. */
async function fromLog(log: AuditedLog, stream: string, related: string[]): Promise<History> {
  const events: FoundEvent[] = [];
  for await (const event of log.events()) if (event.stream === stream) events.push(event);
  return { stream, events, related, isDeleted: true };
}

async function firstToMention(log: AuditedLog, id: string): Promise<string | undefined> {
  const names = likelyStreams(id);
  const isId = /^[a-z]+_\w+$/.test(id);
  if (!isId && names.length === 0) return undefined;
  for await (const { stream, type, data } of log.events()) {
    if (names.includes(stream) && !id.startsWith('re_')) return stream;
    // A reservation names its object before that exists, if it ever does.
    if (isId && type !== 'IdempotencyKeyReserved' && Object.values(data).includes(id))
      return stream;
  }
  return undefined;
}
