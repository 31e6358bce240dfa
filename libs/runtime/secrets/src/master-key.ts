import { hkdfSync, randomBytes } from 'node:crypto';

const KEY_BYTES = 32;
const KEY_ID_BYTES = 6;
const HEX_KEY = /^[0-9a-f]{64}$/i;
const BASE64_KEY = /^(?:[A-Za-z0-9+/]{43}|[\w-]{43})=?$/;

export function generateMasterKey(): string {
  return randomBytes(KEY_BYTES).toString('hex');
}

/**
 * One master key, used only to derive others. The labels are part of the stored format: changing
 * one makes every sealed value unreadable. `#` fields keep the bytes out of logs and JSON.
 */
export class MasterKey {
  readonly id: string;
  readonly #material: Buffer;
  readonly #subkeys = new Map<string, Buffer>();

  private constructor(material: Buffer) {
    this.#material = material;
    this.id = this.#subkey('itpay/key-id').toString('hex', 0, KEY_ID_BYTES);
  }

  static decode(text: string): MasterKey | undefined {
    if (HEX_KEY.test(text)) return new MasterKey(Buffer.from(text, 'hex'));
    if (BASE64_KEY.test(text)) return new MasterKey(Buffer.from(text, 'base64'));
    return undefined;
  }

  sealingKey(): Buffer {
    return this.#subkey('itpay/seal');
  }

  /** Purposes have a prefix of their own, so none of them can name the sealing key. */
  keyFor(purpose: string): Buffer {
    return this.#subkey(`itpay/purpose/${purpose}`);
  }

  #subkey(label: string): Buffer {
    let subkey = this.#subkeys.get(label);
    if (!subkey) {
      subkey = Buffer.from(hkdfSync('sha256', this.#material, '', label, KEY_BYTES));
      this.#subkeys.set(label, subkey);
    }
    // A copy, so that a caller who wipes its key does not wipe everybody's.
    return Buffer.from(subkey);
  }
}
