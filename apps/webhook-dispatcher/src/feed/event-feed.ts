import { Injectable } from '@nestjs/common';
import { CATALOGUE, decodeEvent, decodeMetadata, type EventOf, sealedAs } from '#libs/contracts';
import {
  type JsonObject,
  Logger,
  Refusal,
  type Scope,
  scopeKey,
  SECOND_MS,
  Unavailable,
} from '#libs/kernel';
import { EventStore, LOG_START, type Position, type StoredEvent, StoreReplaced } from '#libs/ports';
import { Keyring } from '#libs/runtime/secrets';
import { CallBodies } from '../calls/call-bodies.js';

const MAX_EVENTS = 100;
const PAGE_EVENTS = 256;
const MAX_LISTENERS = { each: 10, all: 200 };
/** How long one request may read other merchants' events before it answers with how far it got. */
const READ_FOR_MS = 5 * SECOND_MS;

const CATEGORIES = Object.entries(CATALOGUE)
  .filter(([, schemas]) => schemas.some(({ name }) => name === 'WebhookRaised'))
  .map(([category]) => category);

export interface FeedPage {
  data: JsonObject[];
  cursor: string;
}

/** It names its event, since a restored log uses the same positions again. Those of 0.1.0 do not. */
interface Cursor {
  position: Position;
  id?: string;
}

/** A merchant's webhook events, for a program that cannot be called and so has to ask. */
@Injectable()
export class EventFeed {
  private readonly listeners: string[] = [];

  constructor(
    private readonly store: EventStore,
    private readonly bodies: CallBodies,
    private readonly keyring: Keyring,
    private readonly logger: Logger,
  ) {}

  async next(
    owner: Scope,
    cursor: string | undefined,
    waitMs: number,
    stop: AbortSignal,
  ): Promise<FeedPage> {
    if (cursor === undefined) {
      return { data: [], cursor: await this.seal(owner, { position: await this.store.head() }) };
    }
    let reached = this.open(owner, cursor);
    const [head] = await Promise.all([this.store.head(), this.assertInLog(reached)]);
    const data: JsonObject[] = [];
    if (waitMs === 0 && reached.position >= head) return { data, cursor };

    const removeListener = this.addListener(scopeKey(owner));
    const done = new AbortController();
    const timer = setTimeout(() => done.abort(), waitMs || READ_FOR_MS);
    const signal = AbortSignal.any([done.signal, stop]);
    const isEmpty = (): boolean => data.length === 0;
    const take = async (events: StoredEvent[]): Promise<void> => {
      for (const event of events) {
        if (data.length === MAX_EVENTS) break;
        data.push(...(await this.bodyOf(owner, event)));
        reached = event;
      }
    };
    try {
      while (reached.position < head && isEmpty() && !signal.aborted) {
        const page = await this.store.readLog(reached.position, {
          categories: CATEGORIES,
          limit: PAGE_EVENTS,
        });
        await take(page);
        const hasAll = page.length < PAGE_EVENTS && data.length < MAX_EVENTS;
        if (hasAll && reached.position < head) reached = { position: head };
      }
      if (waitMs > 0 && isEmpty()) {
        for await (const batch of this.store.subscribe(reached.position, signal, CATEGORIES)) {
          await take(batch);
          if (!isEmpty()) break;
        }
      }
    } catch (error) {
      // The caller's next try tells whether its cursor has survived.
      throw error instanceof StoreReplaced
        ? new Unavailable('event store', { cause: error })
        : error;
    } finally {
      clearTimeout(timer);
      done.abort();
      removeListener();
    }
    return { data, cursor: await this.seal(owner, reached) };
  }

  /** Going on from there would silently skip the events that have taken the lost ones' places. */
  private async assertInLog({ position, id }: Cursor): Promise<void> {
    if (position === LOG_START) return;
    const found = await this.store.idAt(position);
    if (found !== undefined && found === (id ?? found)) return;
    throw badCursor(
      'after is no longer in the event log, which was restored or replaced. Start again without it.',
    );
  }

  private async bodyOf(owner: Scope, event: StoredEvent): Promise<JsonObject[]> {
    const { stream, revision, type, data } = event;
    const isOwn = data.merchantId === owner.merchantId && data.livemode === owner.livemode;
    if (type !== 'WebhookRaised' || !isOwn) return [];
    try {
      const raised = decodeEvent(event) as EventOf<'WebhookRaised'>;
      const recordedAt = Date.parse(decodeMetadata(event.metadata).recordedAt);
      const source = { sourceStream: stream, sourceRevision: revision };
      return [JSON.parse((await this.bodies.show(raised, source, recordedAt)).json) as JsonObject];
    } catch (error) {
      if (error instanceof Unavailable) throw error;
      this.logger.warn({ stream, revision }, 'unreadable event left out of the event feed');
      return [];
    }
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
  private async seal(owner: Scope, { position, id }: Cursor): Promise<string> {
    const named = id ?? (await this.store.idAt(position));
    return this.keyring.seal(named ? `${position} ${named}` : position, sealedAs('cursor', owner));
  }

  private open(owner: Scope, cursor: string): Cursor {
    try {
      const [position = LOG_START, id] = this.keyring
        .open(cursor, sealedAs('cursor', owner))
        .split(' ');
      return { position, id };
    } catch {
      throw badCursor('after must be a cursor that this route gave in this mode.');
    }
  }
}

function badCursor(message: string): Refusal {
  return new Refusal('invalid_request', message, { field: 'after' });
}
