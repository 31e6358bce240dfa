import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { NOTHING_PERSONAL, type Personal, personalOf, type SealedPersonal } from '#libs/contracts';
import { KeyedMutex, type Scope, scopeKey, SECOND_MS, Unavailable } from '#libs/kernel';
import { BlobStore } from '#libs/ports';
import { Keyring } from '#libs/runtime/secrets';
import { BuyerKey, buyerKeyIdIn } from './buyer-key.js';
import { buyerNameOf, normalName } from './buyer-name.js';
import { buyerKeyBlob, KeyStore } from './key-store.js';
import { keyedTerm, searchedValues } from './search-terms.js';

/** How long a replica may go on using a key that another has destroyed. An erasure waits this out. */
export const KEY_CACHE_MS = 2 * SECOND_MS;

/** Each named buyer of each merchant has a key of their own, which lives outside the log. */
@Injectable()
export class BuyerKeys {
  /** For a sale that names nobody, and for views that leave out all that is personal. */
  readonly nobody: BuyerKey;
  private readonly store: KeyStore;
  private readonly cache = new LRUCache<string, Promise<BuyerKey>>({
    max: 2000,
    ttl: KEY_CACHE_MS,
  });
  private readonly mutex = new KeyedMutex();

  constructor(
    blobs: BlobStore,
    private readonly keyring: Keyring,
  ) {
    this.store = new KeyStore(blobs, keyring);
    this.nobody = new BuyerKey(keyring);
  }

  /**
   * The key of a payment, a subscription or a delivery. One that is missing, though nothing destroyed
   * it, is an outage: the work waits, and loses nothing, until the right store is back.
   */
  of(holder: Scope & { buyerKeyId?: string }): Promise<BuyerKey> {
    const { buyerKeyId: id } = holder;
    if (id === undefined) return Promise.resolve(this.nobody);
    const place = `${scopeKey(holder)}/${id}`;
    const known = this.cache.get(place);
    if (known) return known;
    const key = this.read(holder, id);
    this.cache.set(place, key);
    key.catch(() => this.cache.delete(place));
    return key;
  }

  /** Without the cache. A key that is absent, for whatever reason, counts as erased. */
  async find(owner: Scope, id: string): Promise<BuyerKey> {
    return new BuyerKey(this.keyring, id, (await this.store.read(owner, id))?.material);
  }

  /** The key that opens this value, whichever sealed it. */
  thatSealed({ merchantId, livemode }: Scope, sealed: string): Promise<BuyerKey> {
    return this.of({ merchantId, livemode, buyerKeyId: buyerKeyIdIn(sealed) });
  }

  async reveal<Holder extends Scope & Personal & SealedPersonal>(holder: Holder): Promise<Holder> {
    return (await this.of(holder)).reveal(holder);
  }

  /** The key of whoever is named, made if they have none. */
  forBuyer(owner: Scope, personal: Personal): Promise<BuyerKey> {
    const name = buyerNameOf(personal);
    if (name === undefined) return Promise.resolve(this.nobody);
    return this.mutex.run(`${scopeKey(owner)}/${name}`, async () => {
      for (const id of await this.store.idsOf(owner, name)) {
        // Not from the cache: what is sealed under a key that was just destroyed is lost.
        const stored = await this.store.read(owner, id);
        if (stored) return this.remember(owner, id, stored.material);
      }
      const { id, material } = await this.store.create(owner, name);
      return this.remember(owner, id, material);
    });
  }

  /** The payer and the metadata as an event stores them. What is sealed already stays as it is. */
  async seal(owner: Scope, given: Personal & SealedPersonal): Promise<Personal & SealedPersonal> {
    const key = await this.forBuyer(owner, given);
    if (key.id === undefined) return personalOf(given);
    // The name is found through its key, so that no hash of it outlives an erasure.
    const name = buyerNameOf(given);
    const terms = searchedValues(given)
      .filter((value) => value !== name)
      .map((value) => keyedTerm(this.keyring, owner, value));
    return {
      ...NOTHING_PERSONAL,
      ...key.sealPersonal(owner, { payer: given.payer, metadata: given.metadata }),
      searchTerms: terms.join(' ') || undefined,
    };
  }

  /** The ids of all of a buyer's keys. There is one more for each rotation of the master key. */
  idsOf(owner: Scope, name: string): Promise<string[]> {
    return this.store.idsOf(owner, normalName(name), this.keyring.keyIds);
  }

  async destroy(owner: Scope, id: string): Promise<void> {
    await this.store.destroy(owner, id);
    this.cache.delete(`${scopeKey(owner)}/${id}`);
  }

  private async read(owner: Scope, id: string): Promise<BuyerKey> {
    const key = await this.find(owner, id);
    if (!key.isErased || (await this.store.hasTombstone(owner, id))) return key;
    const cause = new Error(
      `${buyerKeyBlob(owner, id)} is missing, and no erasure destroyed it. ` +
        "Check that this is the right store of buyers' keys, and run `itpay audit verify`.",
    );
    throw new Unavailable("buyer's key", { cause });
  }

  private remember(owner: Scope, id: string, material: Uint8Array): BuyerKey {
    const key = new BuyerKey(this.keyring, id, material);
    this.cache.set(`${scopeKey(owner)}/${id}`, Promise.resolve(key));
    return key;
  }
}
