import { Injectable } from '@nestjs/common';
import { decodeEvent, decodeMetadata, type EventOf, sealedAs, streamId } from '#libs/contracts';
import { type BuyerKey, BuyerKeys, marksErasure } from '#libs/domain/buyers';
import { timestamp } from '#libs/kernel';
import { EventStore, HistoryMissing } from '#libs/ports';

export interface Source {
  sourceStream: string;
  sourceRevision: number;
}

export type Carrier = EventOf<
  'WebhookRaised' | 'CallbackRequested' | 'WebhookTestRequested' | 'MailRequested'
>;

export interface CallBody {
  /** Undefined once its buyer has been erased. */
  json?: string;
  /** What it was sealed under. Answers may quote the body, so they are sealed under that too. */
  key: BuyerKey;
}

export interface ShownBody {
  json: string;
  /** It opens the endpoints' answers. Undefined once the buyer has been erased. */
  key?: BuyerKey;
}

const ABOUT_BUYERS = ['payment', 'subscription', 'delivery'] as const;

/** Reads the event, on another service's stream, that holds a call's body. */
@Injectable()
export class CallBodies {
  constructor(
    private readonly store: EventStore,
    private readonly buyers: BuyerKeys,
  ) {}

  async open(source: Source): Promise<CallBody> {
    return this.unlessErased((await this.read(source)).event, source);
  }

  /** For an event that has only just been raised. */
  async bodyOf(event: Carrier): Promise<CallBody> {
    const key = await this.buyers.thatSealed(event, event.sealedBody);
    const kind = event.type === 'MailRequested' ? 'mail-body' : 'call-body';
    return { key, json: key.open(event.sealedBody, sealedAs(kind, event)) };
  }

  /** A webhook's body, for the merchant to read. Of an erased buyer's, only the heading is left. */
  async show(
    event: EventOf<'WebhookRaised'>,
    source: Source,
    recordedAt: number,
  ): Promise<ShownBody> {
    const { key, json } = await this.unlessErased(event, source);
    if (json !== undefined) return { key, json };
    const { eventId: id, eventType: type, livemode, sequence } = event;
    const created = timestamp(recordedAt);
    const heading = { id, type, livemode, sequence, created, created_at: created };
    return { json: JSON.stringify({ ...heading, data: { buyer_erased: true } }) };
  }

  async read(source: Source): Promise<{ event: Carrier; recordedAt: number }> {
    const [stored] = await this.store.read(source.sourceStream, source.sourceRevision, 1);
    if (stored?.revision !== source.sourceRevision) {
      throw new HistoryMissing(source.sourceStream, 'truncated');
    }
    const recordedAt = Date.parse(decodeMetadata(stored.metadata).recordedAt);
    return { event: decodeEvent(stored) as Carrier, recordedAt };
  }

  /** A master key sealed the bodies of the sales that release 0.1.0 made, so only their streams tell of an erasure. */
  private async unlessErased(event: Carrier, source: Source): Promise<CallBody> {
    const { sourceStream: stream, sourceRevision: revision } = source;
    const body = await this.bodyOf(event);
    const isOfSale = ABOUT_BUYERS.some((category) => streamId(category, stream));
    if (body.key.id !== undefined || !isOfSale) return body;
    const isErased = (await this.store.read(stream, revision + 1)).some(marksErasure);
    return isErased ? { key: body.key } : body;
  }
}
