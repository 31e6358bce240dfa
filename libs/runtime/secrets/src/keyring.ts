import { LRUCache } from 'lru-cache';
import { openBox, sealBox, type Sealer } from './box.js';
import { MasterKey } from './master-key.js';

/** Secrets and URLs are this short, and are opened for every webhook. Bodies are opened once. */
const LONGEST_REMEMBERED = 400;
const SEALED_FORM = /^v1\.([0-9a-f]{12})\.([\w-]+)$/;
const EXPECTED_KEYS = 'expected comma-separated 32-byte keys, each in hex, base64 or base64url';

/** The master keys. The first seals; the others still open what they sealed before a rotation. */
export class Keyring implements Sealer {
  readonly keyIds: string[];
  readonly #keys: Map<string, MasterKey>;
  readonly #opened = new LRUCache<string, { context: string; plaintext: string }>({ max: 2000 });

  private constructor(
    readonly currentKeyId: string,
    keys: MasterKey[],
  ) {
    this.#keys = new Map(keys.map((key) => [key.id, key]));
    this.keyIds = [...this.#keys.keys()];
  }

  static parse(text: string): Keyring {
    const entries = text
      .split(',')
      .map((entry) => entry.trim())
      .filter((entry) => entry !== '');
    const keys = entries.map((entry, index) => {
      const key = MasterKey.decode(entry);
      if (key) return key;
      throw new Error(
        `${EXPECTED_KEYS}, but key ${index + 1} (${entry.length} characters) is none of these`,
      );
    });
    const [current] = keys;
    if (!current) throw new Error(`${EXPECTED_KEYS}, but found none`);
    return new Keyring(current.id, keys);
  }

  seal(plaintext: string, context: string, keyId: string = this.currentKeyId): string {
    const key = this.#key(keyId).sealingKey();
    return `v1.${keyId}.${sealBox(key, plaintext, context)}`;
  }

  open(sealed: string, context: string): string {
    if (sealed.length > LONGEST_REMEMBERED) return this.#decrypt(sealed, context);
    const known = this.#opened.get(sealed);
    if (known?.context === context) return known.plaintext;
    const plaintext = this.#decrypt(sealed, context);
    this.#opened.set(sealed, { context, plaintext });
    return plaintext;
  }

  #decrypt(sealed: string, context: string): string {
    const [, keyId, encodedBox] = SEALED_FORM.exec(sealed) ?? [];
    if (keyId === undefined || encodedBox === undefined) {
      throw new Error('A sealed value must have the form v1.<key id>.<base64url>.');
    }
    return openBox(this.#key(keyId).sealingKey(), encodedBox, context);
  }

  /** A 32-byte key for that purpose alone, the same each time. */
  derive(purpose: string, keyId: string = this.currentKeyId): Buffer {
    return this.#key(keyId).keyFor(purpose);
  }

  #key(keyId: string): MasterKey {
    const key = this.#keys.get(keyId);
    if (key) return key;
    throw new Error(
      `The master key with the id ${keyId} is needed, but the keyring holds only ` +
        `${this.keyIds.join(', ')}. List the earlier key after the current one.`,
    );
  }
}
