import { decodeEvent } from '#libs/contracts';
import { type JsonObject, messageOf } from '#libs/kernel';
import { type AnyProjection, CHAIN_START } from '#libs/runtime/event-sourcing';
import { hashOf, whyUnreadable } from '../log.js';
import { type ReplayedBuyer, withBuyer } from './buyer.js';
import { categoryOf, type History } from './locate.js';

const SEALED = /^(v1\.[0-9a-f]{12}|b1\.bk_\w+)\.[\w-]+$/;

export interface Step {
  revision: number;
  id: string;
  type: string;
  data: JsonObject;
  metadata: JsonObject;
  hash: string;
  /** Null for a category that keeps no state, and from an event that cannot be folded onwards. */
  state: JsonObject | null;
  /** Absent unless the stream's buyer has a key. */
  buyer?: ReplayedBuyer['status'];
  problem?: string;
}

/** Each event recorded up to that time, with the state after it. Only the buyer's fields are unsealed. */
export function* replay(
  { stream, events }: History,
  folds: AnyProjection['fold'][],
  untilMs = Infinity,
  buyer?: ReplayedBuyer,
): Generator<Step> {
  let fold = folds.find(({ category }) => category === categoryOf(stream));
  let state: object | undefined;
  let previousHash = CHAIN_START;
  for (const event of events) {
    const { revision, id, type, data, metadata } = event;
    const { recordedAt } = metadata;
    if (typeof recordedAt === 'string' && Date.parse(recordedAt) > untilMs) return;
    const hash = hashOf(event);
    const unreadable = whyUnreadable(event);
    let problem: string | undefined;
    if (unreadable) {
      problem = `It cannot be read. ${unreadable}.`;
    } else if (metadata.previousHash !== previousHash) {
      problem = 'It does not follow from the event before it.';
    } else if (event.hash !== undefined && event.hash !== hash) {
      problem = 'Its line in the export gives another hash.';
    }
    try {
      state = fold?.evolve(state, decodeEvent(event) as never);
    } catch (error) {
      problem ??= `It cannot be folded: ${messageOf(error)}`;
      state = fold = undefined;
    }
    previousHash = hash;
    const show = (value: object): JsonObject => {
      try {
        return masked(withBuyer(value, buyer));
      } catch (error) {
        problem ??= `Its buyer's key does not open it: ${messageOf(error)}`;
        return masked(value);
      }
    };
    const shown = { data: show(data), metadata, hash, state: state ? show(state) : null };
    yield { revision, id, type, ...shown, buyer: buyer?.status, problem };
  }
}

/** Ciphertext tells a reader nothing, and would fill the screen. */
function masked(value: object): JsonObject {
  const mask = (_: string, field: unknown): unknown =>
    typeof field === 'string' && SEALED.test(field) ? '[sealed]' : field;
  return JSON.parse(JSON.stringify(value, mask)) as JsonObject;
}
