import { Injectable } from '@nestjs/common';
import { decodeEvent, decodeMetadata, type EventOf, sealedAs } from '#libs/contracts';
import { existing } from '#libs/kernel';
import { EventStore, type StoredEvent } from '#libs/ports';
import { Keyring } from '#libs/runtime/secrets';

export interface Source {
  sourceStream: string;
  sourceRevision: number;
}

/** Reads the event, on another service's stream, that holds a call's body. */
@Injectable()
export class CallBodies {
  constructor(
    private readonly store: EventStore,
    private readonly keyring: Keyring,
  ) {}

  async open(source: Source): Promise<string> {
    const event = decodeEvent(await this.read(source)) as EventOf<
      'WebhookRaised' | 'CallbackRequested'
    >;
    return this.keyring.open(event.sealedBody, sealedAs('call-body', event));
  }

  async raisedAt(source: Source): Promise<number> {
    return Date.parse(decodeMetadata((await this.read(source)).metadata).recordedAt);
  }

  private async read({ sourceStream, sourceRevision }: Source): Promise<StoredEvent> {
    return existing((await this.store.read(sourceStream, sourceRevision))[0]);
  }
}
