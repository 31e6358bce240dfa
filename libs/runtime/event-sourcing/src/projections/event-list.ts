import { HistoryMissing, type PageRequest, type StoredEvent } from '#libs/ports';
import { type ReaderHost, whenCaughtUp } from './catch-up.js';
import type { ProjectionPorts } from './change-set.js';
import { readCheckpoint } from './checkpoint.js';
import { type EventIndex, placeOf } from './event-index.js';
import { storageOf } from './projection.js';
import type { Page } from './read-model.js';

/** Reads an event index, as `ReadModel` reads a projection. */
export class EventList {
  constructor(
    private readonly definition: EventIndex,
    private readonly ports: ProjectionPorts,
    private readonly host: ReaderHost,
  ) {}

  /** Leaves out an event that has been deleted from the store. */
  async page(index: string, request: PageRequest): Promise<Page<StoredEvent>> {
    const { definition, ports, host } = this;
    const storage = storageOf(definition);
    const { members, total } = await whenCaughtUp(
      { name: definition.name, ports, host },
      async () => ({ version: definition, checkpoint: await readCheckpoint(ports.views, storage) }),
      () => ports.views.page(storage, index, request),
    );
    const events = await Promise.all(members.map((member) => this.read(member)));
    return { items: events.flat(), total };
  }

  private async read(member: string): Promise<StoredEvent[]> {
    const { stream, revision } = placeOf(member);
    try {
      const events = await this.ports.store.read(stream, revision, 1);
      return events.filter((event) => event.revision === revision);
    } catch (error) {
      if (error instanceof HistoryMissing) return [];
      throw error;
    }
  }
}
