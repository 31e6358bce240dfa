import {
  type Delivery,
  type EventOf,
  type Personal,
  sealedAs,
  type SealedPersonal,
} from '#libs/contracts';
import { existing, type JsonObject, type Scope } from '#libs/kernel';
import { type Keyring, openBox, sealBox, type Sealer } from '#libs/runtime/secrets';

const SEALED_FORM = /^b1\.(bk_\w+)\.([\w-]+)$/;

/** The JSON in `sealed_personal`. A delivery's has the custom fields of each of its items. */
type Contents = Personal & { customFields?: (JsonObject | null | undefined)[] };

/** The buyer's key that a value is sealed under, unless a master key sealed it. */
export function buyerKeyIdIn(sealed: string): string | undefined {
  return sealed.startsWith('b1.') ? sealed.split('.', 2)[1] : undefined;
}

/** Seals and opens what is about one buyer. For nobody, or an erased buyer, the master key seals. */
export class BuyerKey implements Sealer {
  readonly #keyring: Keyring;
  readonly #material?: Uint8Array;

  constructor(
    keyring: Keyring,
    readonly id?: string,
    material?: Uint8Array,
  ) {
    this.#keyring = keyring;
    this.#material = material;
  }

  get isErased(): boolean {
    return this.id !== undefined && !this.#material;
  }

  seal(plaintext: string, context: string): string {
    if (!this.#material) return this.#keyring.seal(plaintext, context);
    return `b1.${existing(this.id)}.${sealBox(this.#material, plaintext, context)}`;
  }

  /** Also opens what a master key sealed. Undefined if the buyer has been erased. */
  open(sealed: string, context: string): string | undefined {
    const [, id, box] = SEALED_FORM.exec(sealed) ?? [];
    if (box === undefined) return this.#keyring.open(sealed, context);
    return this.#material && id === this.id ? openBox(this.#material, box, context) : undefined;
  }

  sealPersonal(owner: Scope, contents: Contents): SealedPersonal {
    const sealedPersonal = this.seal(JSON.stringify(contents), sealedAs('personal', owner));
    return { buyerKeyId: this.id, sealedPersonal };
  }

  /** The event with its metadata and custom fields sealed, unless the buyer has no key. */
  sealDelivery(created: EventOf<'DeliveryCreated'>): EventOf<'DeliveryCreated'> {
    if (!this.#material) return created;
    const { metadata, items, ...rest } = created;
    const customFields = items.map((item) => item.customFields);
    return {
      ...rest,
      ...this.sealPersonal(created, { metadata, customFields }),
      items: items.map((item) => ({ ...item, customFields: undefined })),
    };
  }

  /** A copy with the payer and the metadata in their places. It is for showing, never for storing. */
  reveal<Holder extends Scope & Personal & SealedPersonal>(holder: Holder): Holder {
    const contents = this.#contentsOf(holder);
    return contents ? { ...holder, payer: contents.payer, metadata: contents.metadata } : holder;
  }

  revealDelivery(delivery: Delivery): Delivery {
    const contents = this.#contentsOf(delivery);
    if (!contents) return delivery;
    const items = delivery.items.map((item, at) => ({
      ...item,
      customFields: contents.customFields?.[at] ?? undefined,
    }));
    return { ...delivery, metadata: contents.metadata ?? {}, items };
  }

  #contentsOf(holder: Scope & SealedPersonal): Contents | undefined {
    const { sealedPersonal } = holder;
    const json = sealedPersonal && this.open(sealedPersonal, sealedAs('personal', holder));
    return json ? (JSON.parse(json) as Contents) : undefined;
  }
}
