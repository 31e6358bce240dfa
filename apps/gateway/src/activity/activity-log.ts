import { Injectable } from '@nestjs/common';
import { entryOf, exactTime, Refusal } from '#libs/kernel';
import { EventStore } from '#libs/ports';
import { type EventList, ReadModels } from '#libs/runtime/event-sourcing';
import { type ListView, paginateAsync } from '#libs/runtime/http';
import type { ActivityQuery, ActivityView } from './activity.dto.js';
import { ACTIVITY, indexesOf, indexFor } from './activity.index.js';
import { type Entry, entryFor } from './entry.js';
import { type Name, Names } from './names.js';
import type { Owner } from './owner.js';

type NameOf = Names['of'];

@Injectable()
export class ActivityLog {
  private readonly events: EventList;

  constructor(
    readModels: ReadModels,
    private readonly store: EventStore,
    private readonly names: Names,
  ) {
    this.events = readModels.eventList(ACTIVITY);
  }

  async list(owner: Owner, query: ActivityQuery): Promise<ListView<ActivityView>> {
    const { since, until, offset, limit } = query;
    if (since !== undefined && until !== undefined && until <= since) {
      throw new Refusal('invalid_request', 'until must be later than since.', { field: 'until' });
    }
    const index = indexFor({ ...owner, actorId: query.actor_id, objectId: query.object_id });
    const maxScore = until === undefined ? undefined : until - 1;
    const { items, total } = await this.events.page(index, {
      offset,
      limit,
      minScore: since,
      maxScore,
    });
    const found = await Promise.all(items.map((event) => entryFor(event, this.store)));
    // The event says who may see it. The index only finds it.
    const entries = found.flatMap((entry) =>
      entry && indexesOf(entry).includes(index) ? [entry] : [],
    );
    const known = new Map<string, Promise<Name>>();
    const nameOf: NameOf = (type, id, of) =>
      entryOf(known, [type, id, of.merchantId, of.livemode].join(), () =>
        this.names.of(type, id, of),
      );
    return paginateAsync({ items: entries, total }, query, (entry) => present(entry, nameOf));
  }
}

async function present(entry: Entry, nameOf: NameOf): Promise<ActivityView> {
  const { actor, objectType, objectId } = entry;
  const [{ name = null, email = null }, object] = await Promise.all([
    nameOf(actor.type, actor.id, entry),
    objectId === undefined ? undefined : nameOf(objectType, objectId, entry),
  ]);
  return {
    id: entry.id,
    action: entry.action,
    actor: { ...actor, name, email },
    object: { type: objectType, id: objectId ?? null, name: object?.name ?? null },
    details: entry.details,
    merchant_id: entry.merchantId ?? null,
    livemode: entry.livemode ?? null,
    request_id: entry.requestId ?? null,
    created_at: exactTime(entry.at),
  };
}
