import { type BatchHandler, Bus, type EventStore, type ViewStore } from '#libs/ports';

/** The event log itself as the bus. Each consumer's cursor is a checkpoint in the view store. */
export class LogBus extends Bus {
  constructor(
    private readonly eventStore: EventStore,
    private readonly views: ViewStore,
  ) {
    super();
  }

  async consume(consumer: string, handle: BatchHandler, signal: AbortSignal): Promise<void> {
    while (!signal.aborted) await this.follow(`consumer:${consumer}`, handle, signal);
  }

  /** Returns when aborted, or when another call for the same consumer has moved the cursor. */
  private async follow(reader: string, handle: BatchHandler, signal: AbortSignal): Promise<void> {
    let cursor = await this.views.checkpoint(reader);
    for await (const batch of this.eventStore.subscribe(cursor, signal)) {
      const reached = batch.at(-1)?.position ?? cursor;
      await handle(batch);
      if (!(await this.views.commit(reader, cursor, reached, []))) return;
      cursor = reached;
    }
  }
}
