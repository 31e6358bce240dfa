import type { EventIndex } from '#libs/runtime/event-sourcing';
import { type Entry, entryFor } from './entry.js';
import { LISTED_CATEGORIES } from './rules/index.js';

export interface Filter {
  merchantId?: string;
  /** Only with `merchantId`. It also takes what concerns both modes. */
  livemode?: boolean;
  actorId?: string;
  objectId?: string;
}

export function indexFor({ merchantId, livemode, actorId, objectId }: Filter): string {
  return [merchantId, livemode, actorId, objectId].join('|');
}

/** Every filter that finds the entry, so that any list is one page of one index. */
export function indexesOf({ merchantId, livemode, actor, objectId }: Entry): string[] {
  const modes = livemode === undefined ? [undefined, true, false] : [undefined, livemode];
  const owners: Filter[] = [
    {},
    ...(merchantId ? modes.map((mode) => ({ merchantId, livemode: mode })) : []),
  ];
  const narrowings: Filter[] = [{}, { actorId: actor.id }];
  if (objectId) narrowings.push({ objectId }, { actorId: actor.id, objectId });
  return owners.flatMap((owner) => narrowings.map((more) => indexFor({ ...owner, ...more })));
}

export const ACTIVITY: EventIndex = {
  name: 'activity',
  categories: LISTED_CATEGORIES,
  async entriesOf(event, store) {
    const entry = await entryFor(event, store);
    return entry ? indexesOf(entry).map((index) => ({ index, score: entry.at })) : [];
  },
};
