import { decodeEvent, decodeMetadata, type DomainEvent, type EventMetadata } from '#libs/contracts';
import type { StoredEvent } from '#libs/ports';
import { eventHash } from './hash-chain.js';

/** What readers need of a stored event. Each part is worked out at first need, and nobody may change it. */
class Understood {
  #event: DomainEvent | undefined;
  #metadata: EventMetadata | undefined;
  #hash: string | undefined;

  constructor(private readonly stored: StoredEvent) {}

  get event(): DomainEvent {
    return (this.#event ??= decodeEvent(this.stored));
  }

  get metadata(): EventMetadata {
    return (this.#metadata ??= decodeMetadata(this.stored.metadata));
  }

  get hash(): string {
    return (this.#hash ??= eventHash(this.stored));
  }

  isOf({ stream, revision, id, type, data }: StoredEvent): boolean {
    const { stored } = this;
    return (
      data === stored.data &&
      id === stored.id &&
      type === stored.type &&
      stream === stored.stream &&
      revision === stored.revision
    );
  }
}

/** A class that extends this puts its private fields on the given object. */
// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- its constructor is its purpose
class Given {
  constructor(object: object) {
    return object;
  }
}

/**
 * Keeps an `Understood` on the metadata, an object that every reader's copy of an event shares. A private
 * field is as unseen there as an entry in a `WeakMap`, which costs the garbage collector far more.
 */
class Tagged extends Given {
  #understood: Understood | undefined;

  static of(stored: StoredEvent): Understood {
    const { metadata } = stored;
    const tagged = #understood in metadata ? metadata : new Tagged(metadata);
    if (!tagged.#understood?.isOf(stored)) tagged.#understood = new Understood(stored);
    return tagged.#understood;
  }
}

/** For an event just as a store takes or gives it. All its readers in this process share the work. */
export function understood(stored: StoredEvent): Understood {
  return Tagged.of(stored);
}
