import { Injectable } from '@nestjs/common';
import { decodeEvent, type EventOf, sealedAs } from '#libs/contracts';
import { type JsonObject, Refusal, type Scope, scopeKey, SECOND_MS } from '#libs/kernel';
import { EventStore, type Position, type StoredEvent } from '#libs/ports';
import { Keyring } from '#libs/runtime/secrets';

const MAX_EVENTS = 100;
const MAX_LISTENERS = { each: 10, all: 200 };
/** How long one request may read other merchants' events before it answers with how far it got. */
const READ_FOR_MS = 5 * SECOND_MS;

export interface FeedPage {
  data: JsonObject[];
  cursor: string;
}

/** A merchant's webhook events, for a program that cannot be called and so has to ask. */
@Injectable()
export class EventFeed {
  private readonly listeners: string[] = [];

  constructor(
    private readonly store: EventStore,
    private readonly keyring: Keyring,
  ) {}

  async next(
    owner: Scope,
    cursor: string | undefined,
    waitMs: number,
    stop: AbortSignal,
  ): Promise<FeedPage> {
    const head = await this.store.head();
    if (cursor === undefined) return { data: [], cursor: this.cursorAt(owner, head) };
    let position = this.positionOf(owner, cursor);
    // Waiting there would silently skip every event until the log had grown that far again.
    if (position > head) {
      throw badCursor(
        'after lies beyond the end of the event log, which was restored or replaced. Start again without it.',
      );
    }
    const data: JsonObject[] = [];
    if (waitMs === 0 && position === head) return { data, cursor };

    const removeListener = this.addListener(scopeKey(owner));
    const done = new AbortController();
    const timer = setTimeout(() => done.abort(), waitMs || READ_FOR_MS);
    try {
      const signal = AbortSignal.any([done.signal, stop]);
      for await (const batch of this.store.subscribe(position, signal)) {
        for (const event of batch) {
          if (data.length === MAX_EVENTS) break;
          data.push(...this.bodyOf(owner, event));
          position = event.position;
        }
        if (data.length > 0 || (waitMs === 0 && position >= head)) break;
      }
    } finally {
      clearTimeout(timer);
      done.abort();
      removeListener();
    }
    return { data, cursor: this.cursorAt(owner, position) };
  }

  private bodyOf(owner: Scope, event: StoredEvent): JsonObject[] {
    const { merchantId, livemode } = event.data;
    if (
      event.type !== 'WebhookRaised' ||
      merchantId !== owner.merchantId ||
      livemode !== owner.livemode
    )
      return [];
    const { sealedBody } = decodeEvent(event) as EventOf<'WebhookRaised'>;
    return [JSON.parse(this.keyring.open(sealedBody, sealedAs('call-body', owner))) as JsonObject];
  }

  private addListener(key: string): () => void {
    const { listeners } = this;
    if (
      listeners.length >= MAX_LISTENERS.all ||
      listeners.filter((one) => one === key).length >= MAX_LISTENERS.each
    ) {
      throw new Refusal(
        'rate_limit_exceeded',
        'Too many requests are waiting for events.',
        undefined,
        5,
      );
    }
    listeners.push(key);
    return () => void listeners.splice(listeners.indexOf(key), 1);
  }

  /** Sealed, since a position tells how busy everyone else is. */
  private cursorAt(owner: Scope, position: Position): string {
    return this.keyring.seal(position, sealedAs('cursor', owner));
  }

  private positionOf(owner: Scope, cursor: string): Position {
    try {
      return this.keyring.open(cursor, sealedAs('cursor', owner));
    } catch {
      throw badCursor('after must be a cursor that this route gave in this mode.');
    }
  }
}

function badCursor(message: string): Refusal {
  return new Refusal('invalid_request', message, { field: 'after' });
}
